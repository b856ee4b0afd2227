#pragma once

#include <utility>

#include "query/stream.hpp"

namespace shale::query {

// The stream that `start` returns, which is called when the first document is asked for and then
// destroyed. For stages that must consume their input, or reach a collection, before they answer.
template <typename Start>
StreamPtr deferred(Start start) {
  class Deferred final : public Stream {
   public:
    explicit Deferred(Start start) : start_(std::move(start)) {}

    std::optional<Document> next() override {
      if (start_) {
        stream_ = (*start_)();
        start_.reset();
      }
      return stream_->next();
    }

   private:
    std::optional<Start> start_;
    StreamPtr stream_;
  };
  return std::make_unique<Deferred>(std::move(start));
}

// A stream whose next() is `produce`, which keeps its state in its captures.
template <typename Produce>
StreamPtr generated(Produce produce) {
  class Generated final : public Stream {
   public:
    explicit Generated(Produce produce) : produce_(std::move(produce)) {}

    std::optional<Document> next() override { return produce_(); }

   private:
    Produce produce_;
  };
  return std::make_unique<Generated>(std::move(produce));
}

}  // namespace shale::query
