#pragma once

// A document as numbered, well-formed pieces, and back. At each cut, one piece closes the open
// elements and the next opens them again. Processing instructions mark those tags:
//
//   <a><b><r/><?shale-split added="end-tags" cut="1" check="9d1c40e2"?></b></a>
//   <a><b><?shale-split added="start-tags" cut="1" check="9d1c40e2"?><r/></b></a>
//
// The check is a sum of all the text before the cut. It tells the pieces of different files apart,
// and is not recomputed, so a piece's records may be edited.

#include <cstdint>
#include <string>
#include <vector>

#include "transfer/io/output.hpp"
#include "transfer/xml/parse/reader.hpp"

namespace shale::transfer::xml {

struct SplitOptions {
  std::vector<std::string> records;
  uint64_t every = 1000;
  std::string folder = ".";
  ReadOptions reading;
};

// Returns the pieces' paths. It overwrites no file, and a failure leaves no piece.
std::vector<std::string> split(Input& input, const SplitOptions& options);

// Throws unless these are all the pieces of one document, in order.
void join(const std::vector<std::string>& pieces, Output& output);
// The numbered files in a folder, in order. Throws if there are none.
std::vector<std::string> pieces_in(const std::string& folder);

}  // namespace shale::transfer::xml
