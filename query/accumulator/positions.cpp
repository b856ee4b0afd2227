// $first, $last, $firstN and $lastN: values picked by when they came. Missing counts as null.

#include <algorithm>
#include <list>

#include "query/accumulator/held_value.hpp"
#include "query/accumulator/signatures.hpp"
#include "query/accumulator/table.hpp"
#include "query/expression/operands.hpp"

namespace shale::query::accumulator {
namespace {

using expression::or_null;

enum class End { first, last };

template <End Side>
class One final : public Accumulator {
 public:
  explicit One(const Setup& /*setup*/) {}

  void add(ValueView value) override {
    if (Side == End::last || held_.view().is_missing()) held_.assign(or_null(value));
  }
  Value result() override { return or_null(held_.view()); }
  size_t bytes() const override { return sizeof *this + held_.capacity(); }

 private:
  HeldValue held_;
};

template <End Side>
class Several : public Sliding {
 public:
  explicit Several(const Setup& setup) : setup_(setup) {}

  void add(ValueView value) override {
    if (!setup_.slides && values_.size() == setup_.n) {
      if (Side == End::first) return;
      remove(values_.front());
    }
    bytes_ += kept_bytes(values_.emplace_back(or_null(value)));
    check_memory(setup_.call, bytes_);
  }

  void remove(ValueView /*value*/) override {
    bytes_ -= kept_bytes(values_.front());
    values_.pop_front();
  }

  Value result() override {
    const auto count = static_cast<std::ptrdiff_t>(std::min(setup_.n, values_.size()));
    auto value = Side == End::first ? values_.begin() : std::prev(values_.end(), count);
    ArrayBuilder array;
    for (std::ptrdiff_t i = 0; i < count; ++i) array.add(*value++);
    return array.finish();
  }

  size_t bytes() const override { return bytes_; }

 protected:
  std::list<Value> values_;  // a deque would cost every group half a kilobyte

 private:
  Setup setup_;
  size_t bytes_ = sizeof *this;
};

template <End Side>
class SlidingOne final : public Several<Side> {
 public:
  using Several<Side>::Several;

  Value result() override {
    if (this->values_.empty()) return Value::null();
    return Side == End::first ? this->values_.front() : this->values_.back();
  }
};

void parse_several(ValueView spec, AccumulatorCall& call) {
  parse_n_and_input(first_n_signature(), spec, call);
}

}  // namespace

Family position_accumulators() {
  using enum End;
  return {
      {"$first", make<One<first>>, make_sliding<SlidingOne<first>>},
      {"$last", make<One<last>>, make_sliding<SlidingOne<last>>},
      {"$firstN", make<Several<first>>, make_sliding<Several<first>>, parse_several},
      {"$lastN", make<Several<last>>, make_sliding<Several<last>>, parse_several},
  };
}

}  // namespace shale::query::accumulator
