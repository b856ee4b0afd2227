#pragma once

#include <memory>
#include <string_view>

#include "document/vocabulary.hpp"

namespace shale::transfer::json {

// Reads Extended JSON (canonical, relaxed or legacy) and the shell's notation. It allows comments,
// a comma before a closing bracket, NaN and Infinity. An integer becomes the narrowest of int, long
// and decimal that holds it. Keeps its buffers from one text to the next.
class Parser {
 public:
  Parser();
  ~Parser();

  // Both throw BadRecord. `first_line` is the text's line in its file, which a message names if the
  // fault is on a later one.
  Value value(std::string_view text, uint64_t first_line = 1);
  Document document(std::string_view text, uint64_t first_line = 1);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace shale::transfer::json
