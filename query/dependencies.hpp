#pragma once

#include <vector>

#include "query/path.hpp"

namespace shale::query {

// The parts of its input that something reads, so that a source may leave the rest out. A path
// stands for the value there with all that is below it, reached through arrays as a projection
// reaches it. A source may always supply more.
struct Dependencies {
  bool whole_document = false;
  std::vector<Path> paths;

  static Dependencies everything() { return {.whole_document = true}; }

  void add(const Path& path) {
    if (path.empty()) whole_document = true;
    paths.push_back(path);
  }
  void add(const Dependencies& other) {
    whole_document |= other.whole_document;
    paths.insert(paths.end(), other.paths.begin(), other.paths.end());
  }
};

}  // namespace shale::query
