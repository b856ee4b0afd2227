#pragma once

// Accumulating over a window that moves through a partition. Each document enters once and leaves
// at most once, so a pass takes linear time beside that of making the results.

#include <deque>
#include <functional>

#include "query/accumulator/table.hpp"
#include "query/window/bounds.hpp"

namespace shale::query::window {

class FramePass final : public Pass {
 public:
  struct Definition {
    Bounds bounds;
    Expression argument;
    // Must return an accumulator::Sliding if the bounds slide.
    std::function<AccumulatorPtr()> make;
    ContextPtr context;
  };

  FramePass(const Definition& definition, const Spool& partition);

  Value next(const Document& current) override;

 private:
  struct Entry {
    Place place;
    Value argument;
  };

  void look_ahead();
  void admit(Value argument);
  void evict();

  const Definition& definition_;
  AccumulatorPtr state_;
  int64_t index_ = 0;

  StreamPtr ahead_;
  // The first document that has not entered yet.
  std::optional<Document> upcoming_;
  Place upcoming_place_{-1};

  std::deque<Entry> entries_;  // those that will leave, oldest first
  size_t entry_bytes_ = 0;
  std::optional<Value> result_;  // until the window changes
};

// The function that feeds `argument` to what `make` returns, within the spec's window.
Function framed(const Spec& spec, Expression argument, std::function<AccumulatorPtr()> make);

}  // namespace shale::query::window
