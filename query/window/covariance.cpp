// $covariancePop and $covarianceSamp. They ignore all but arrays of two numbers.

#include "query/accumulator/sliding_sum.hpp"
#include "query/numeric/arithmetic.hpp"
#include "query/window/frame.hpp"

namespace shale::query::window {
namespace {

using accumulator::SlidingSum;

struct Pair {
  ValueView x;
  ValueView y;

  bool is_finite() const { return accumulator::is_finite(x) && accumulator::is_finite(y); }

  // What a pair that is not finite contributes: the sum of its infinities and NaNs. A decimal NaN
  // does not make it a decimal.
  Value infinite_term() const {
    double sum = 0;
    bool is_decimal = false;
    for (const ValueView number : {x, y}) {
      if (!accumulator::is_finite(number)) sum += document::to_double(number);
      is_decimal |= number.is(Type::decimal) && !document::is_nan(number);
    }
    return is_decimal ? Value(document::Decimal::from_double(sum)) : Value(sum);
  }
};

std::optional<Pair> as_pair(ValueView value) {
  if (!value.is_array() || value.as_document().count() != 2) return std::nullopt;
  const Pair pair{value.as_document().at(0), value.as_document().at(1)};
  return pair.x.is_number() && pair.y.is_number() ? std::optional(pair) : std::nullopt;
}

// Welford's co-moment: a pair adds (x - the mean of x without it) * (y - the mean of y with it).
class Covariance final : public accumulator::Sliding {
 public:
  explicit Covariance(bool of_sample) : of_sample_(of_sample) {}

  void add(ValueView value) override {
    const auto pair = as_pair(value);
    if (!pair) return;
    if (!pair->is_finite()) return moment_.add(pair->infinite_term());
    ys_.add(pair->y);
    if (xs_.count() > 0) moment_.add(term(*pair));
    xs_.add(pair->x);
  }

  void remove(ValueView value) override {
    const auto pair = as_pair(value);
    if (!pair) return;
    if (!pair->is_finite()) return moment_.remove(pair->infinite_term());
    xs_.remove(pair->x);
    if (xs_.count() == 0) {
      xs_ = ys_ = moment_ = {};
      return;
    }
    moment_.remove(term(*pair));
    ys_.remove(pair->y);
  }

  Value result() override {
    const int64_t divisor = xs_.count() - (of_sample_ ? 1 : 0);
    if (divisor <= 0) return Value::null();
    if (xs_.count() == 1) return 0.0;
    return numeric::divide(moment_.total(), Value(static_cast<double>(divisor)));
  }

  size_t bytes() const override { return sizeof *this; }

 private:
  Value term(Pair pair) const {
    return numeric::multiply(numeric::subtract(pair.x, xs_.average()),
                             numeric::subtract(pair.y, ys_.average()));
  }

  bool of_sample_;
  SlidingSum xs_;
  SlidingSum ys_;
  SlidingSum moment_;
};

}  // namespace

Function parse_covariance(const Spec& spec) {
  return framed(spec, parse_expression(spec.argument, spec.context),
                [of_sample = spec.name == "$covarianceSamp"] {
                  return std::make_unique<Covariance>(of_sample);
                });
}

}  // namespace shale::query::window
