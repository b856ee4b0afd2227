#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "document/vocabulary.hpp"

namespace shale::query {

// Documents, pulled one at a time: a collection's, a stage's, a cursor's. A stream is used by one
// thread at a time, and may rest between calls for as long as its cursor does.
class Stream {
 public:
  virtual ~Stream() = default;

  // Nothing at the end. Only a tailing stream has more after that.
  virtual std::optional<Document> next() = 0;
};

using StreamPtr = std::unique_ptr<Stream>;

StreamPtr stream_of(std::vector<Document> documents);

}  // namespace shale::query
