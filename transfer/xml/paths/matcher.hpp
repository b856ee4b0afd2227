#pragma once

#include <functional>
#include <string>
#include <vector>

#include "transfer/xml/paths/pattern_tree.hpp"

namespace shale::transfer::xml {

constexpr size_t longest_content = size_t{256} * 1024;

struct Match {
  size_t path;      // its position
  int64_t element;  // the number of the element, or of the one that has the attribute
  std::string_view name;
  std::string_view uri;
  // An attribute's value, or all the text in an element without the white space around it. It is
  // cut after `longest_content` bytes.
  std::string_view content;
};

// Finds what all the paths lead to in one document's events. An element is told at its end.
class Matcher {
 public:
  Matcher(const std::vector<Path>& paths, std::function<void(const Match&)> on_match);

  // `number` is what a match calls the element that the event starts.
  void take(const Event& event, int64_t number);

 private:
  // An open element that some paths lead to.
  struct Capture {
    size_t depth;
    std::vector<size_t> paths;
    int64_t element;
    std::string name;
    std::string uri;
    std::string content;
  };

  void start(const Event& event, int64_t number);
  void end();

  PatternTree tree_;
  std::function<void(const Match&)> on_match_;
  std::vector<PatternTree::States> states_;  // outside the root, and inside each open element
  std::vector<Capture> captures_;
};

}  // namespace shale::transfer::xml
