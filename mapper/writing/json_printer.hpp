#pragma once

#include <deque>
#include <map>
#include <string>

#include "document/vocabulary.hpp"

namespace shale::mapper {

// Writes the value of a JSON column. A document shows a number such as 0.10000000000000000001 as a
// double, and an update of one key rewrites the whole column. So a double that the column had at
// the same keys, in whichever element of an array, is written with the digits that it had. So is
// one that has moved to other keys.
class JsonPrinter {
 public:
  // The double, and the keys that lead to it.
  using Place = std::pair<double, std::string>;

  // The column's text before the write.
  void remember(std::string_view json);
  // All that will be printed. It comes after remember().
  void expect(ValueView value);
  // Throws, with a path that starts with `path`, at a value that would not read back from JSON.
  std::string print(ValueView value, const std::string& path);

 private:
  void count_doubles(ValueView value, const std::string& keys, std::map<Place, size_t>& counts);
  void append(ValueView value, const std::string& path, const std::string& keys, int depth);
  void append_container(ValueView value, const std::string& path, const std::string& keys,
                        int depth);
  void append_double(double number, const std::string& path, const std::string& keys);
  void append_string(std::string_view text, const std::string& path);

  std::map<Place, std::deque<std::string>> spellings_;
  // Of the doubles that are no longer at their keys.
  std::multimap<double, std::string> moved_;
  std::string out_;
};

}  // namespace shale::mapper
