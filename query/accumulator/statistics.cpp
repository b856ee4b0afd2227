// $sum, $count, $avg, $stdDevPop and $stdDevSamp. They ignore all but numbers.

#include <cmath>

#include "query/accumulator/sliding_sum.hpp"
#include "query/accumulator/table.hpp"

namespace shale::query::accumulator {
namespace {

using document::to_double;

template <Value (numeric::Sum::*Result)() const>
class Summed final : public Accumulator {
 public:
  explicit Summed(const Setup& /*setup*/) {}

  void add(ValueView value) override { sum_.add(value); }
  Value result() override { return (sum_.*Result)(); }
  size_t bytes() const override { return sizeof *this; }

 private:
  numeric::Sum sum_;
};

template <Value (SlidingSum::*Result)() const>
class SlidingSummed final : public Sliding {
 public:
  explicit SlidingSummed(const Setup& /*setup*/) {}

  void add(ValueView value) override { sum_.add(value); }
  void remove(ValueView value) override { sum_.remove(value); }
  Value result() override { return (sum_.*Result)(); }
  size_t bytes() const override { return sizeof *this; }

 private:
  SlidingSum sum_;
};

// What the count is lessened by before it divides: Bessel's correction.
constexpr int population = 0;
constexpr int sample = 1;

// Welford's method.
template <int Correction>
class Deviation final : public Accumulator {
 public:
  explicit Deviation(const Setup& /*setup*/) {}

  void add(ValueView value) override {
    if (!value.is_number()) return;
    const double number = to_double(value);
    const double distance = number - mean_;
    ++count_;
    if (distance == 0) return;
    mean_ += distance / static_cast<double>(count_);
    squares_ += distance * (number - mean_);
  }

  Value result() override {
    if (count_ <= Correction) return Value::null();
    return std::sqrt(squares_ / static_cast<double>(count_ - Correction));
  }

  size_t bytes() const override { return sizeof *this; }

 private:
  int64_t count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

// Youngs and Cramer's update, which also runs backwards. Null while a value is not finite.
template <int Correction>
class SlidingDeviation final : public Sliding {
 public:
  explicit SlidingDeviation(const Setup& /*setup*/) {}

  void add(ValueView value) override { update(value, 1); }
  void remove(ValueView value) override { update(value, -1); }

  Value result() override {
    if (not_finite_ > 0 || count_ <= Correction) return Value::null();
    if (count_ == 1 || squares_.to_double() < 0) {
      squares_ = {};  // only rounding errors are left
      return 0;
    }
    return std::sqrt(squares_.to_double() / (count_ - Correction));
  }

  size_t bytes() const override { return sizeof *this; }

 private:
  void update(ValueView value, int change) {
    if (!value.is_number()) return;
    if (!is_finite(value)) {
      not_finite_ += change;
      return;
    }
    const double before = count_;
    const double distance = before * to_double(value) - sum_.to_double();
    count_ += change;
    sum_.add(to_double(value) * change);
    if (count_ == 0) {
      sum_ = squares_ = {};
    } else if (before > 0) {
      squares_.add(distance * distance * change / (count_ * before));
    }
  }

  double count_ = 0;
  int64_t not_finite_ = 0;
  numeric::CompensatedSum sum_;
  numeric::CompensatedSum squares_;
};

void parse_count(ValueView spec, AccumulatorCall& call) {
  if (!spec.is_object() || !spec.as_document().empty()) {
    fail(code::type_mismatch, "$count takes no arguments, i.e. $count:{{}}");
  }
  call.row = find_row("$sum");
  call.argument = Expression::constant(1);
}

}  // namespace

Family statistic_accumulators() {
  const auto sum = make<Summed<&numeric::Sum::total>>;
  const auto sliding_sum = make_sliding<SlidingSummed<&SlidingSum::total>>;
  return {
      {"$sum", sum, sliding_sum},
      {"$count", sum, sliding_sum, parse_count},
      {"$avg", make<Summed<&numeric::Sum::average>>,
       make_sliding<SlidingSummed<&SlidingSum::average>>},
      {"$stdDevPop", make<Deviation<population>>, make_sliding<SlidingDeviation<population>>},
      {"$stdDevSamp", make<Deviation<sample>>, make_sliding<SlidingDeviation<sample>>},
  };
}

}  // namespace shale::query::accumulator
