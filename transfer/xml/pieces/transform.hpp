#pragma once

// Runs a record-wise stylesheet on a document of any size, a piece at a time, and writes the bytes
// that one run on the whole would give.
//
// Marks such as split's would not survive a stylesheet, so the results are joined by comparison. A
// piece starts with a *context*: its ancestors, what they hold before their first record, and a few
// records from before the cut. The context is also transformed alone. Where the two results first
// differ, the piece's own output starts; what the context's result has from there on is the frame
// that ends every result, and is taken back from the output so far:
//
//   output so far      <ul><li>1</li><li>2</li></ul>
//   context            <ul><li>2</li>|</ul>
//   context and piece  <ul><li>2</li>|<li>3</li><li>4</li></ul>
//
// Headers, footers, groups, separators and indentation all come out right this way, for any output
// method. If the output so far does not end in that frame, the stylesheet is not record-wise. That
// does not catch numbering or sorting, so at some cuts both pieces are also transformed as one.

#include <cstdint>
#include <string>
#include <vector>

#include "transfer/io/output.hpp"
#include "transfer/xml/pieces/stylesheet.hpp"

namespace shale::transfer::xml {

struct TransformOptions {
  std::vector<std::string> records;  // none for the root's children
  uint64_t every = 0;                // records in a piece; 0 for about a megabyte of them
  bool whole = false;                // one piece
  ReadOptions reading;
};

void transform(Input& input, Stylesheet& stylesheet, Output& output,
               const TransformOptions& options);

}  // namespace shale::transfer::xml
