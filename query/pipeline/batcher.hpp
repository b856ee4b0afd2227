#pragma once

#include <algorithm>
#include <vector>

#include "query/stream.hpp"

namespace shale::query {

// Takes a stream's documents in batches, for stages that make one request of storage for many.
// The first batch is about a cursor's first, and later ones grow.
class Batcher {
 public:
  explicit Batcher(Stream& input) : input_(&input) {}

  // Empty at the end.
  std::vector<Document> next() {
    std::vector<Document> batch;
    for (size_t bytes = 0; batch.size() < size_ && bytes < max_bytes;) {
      std::optional<Document> document = input_->next();
      if (!document) break;
      bytes += document->size();
      batch.push_back(std::move(*document));
    }
    size_ = std::min(size_ * 4, max_size);
    return batch;
  }

 private:
  static constexpr size_t max_size = 8192;
  static constexpr size_t max_bytes = size_t{8} * 1024 * 1024;

  Stream* input_;
  size_t size_ = 128;
};

}  // namespace shale::query
