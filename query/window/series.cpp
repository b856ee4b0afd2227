// Functions that smooth a series or fill its gaps: $expMovingAvg, $locf and $linearFill.

#include "document/compare.hpp"
#include "document/number.hpp"
#include "query/numeric/arithmetic.hpp"
#include "query/window/function.hpp"

namespace shale::query::window {
namespace {

using document::Decimal;

constexpr ErrorCode linear_fill_needs_one_sort_field{605001};
constexpr ErrorCode sort_value_repeated{6050106};

class MovingAveragePass final : public Pass {
 public:
  struct Definition {
    Expression input;
    Decimal alpha;  // the weight of the newest value
  };

  MovingAveragePass(const Definition& definition, const Spool& /*partition*/)
      : definition_(definition) {}

  Value next(const Document& current) override {
    const Value input = definition_.input.evaluate(current);
    if (input.is_number()) {
      const Decimal number = numeric::to_decimal(input);
      const Decimal& alpha = definition_.alpha;
      average_ = average_ ? number * alpha + *average_ * (Decimal(int64_t{1}) - alpha) : number;
      saw_decimal_ |= input.is(Type::decimal);
    }
    if (!average_) return Value::null();
    return saw_decimal_ ? Value(*average_) : Value(average_->to_double());
  }

 private:
  const Definition& definition_;
  std::optional<Decimal> average_;
  bool saw_decimal_ = false;
};

Decimal parse_alpha(DocView fields) {
  const Decimal one(int64_t{1});
  const auto n = document::exact_int64(fields["N"]);
  if (fields.count() == 2 && n && *n > 0) return (one + one) / (Decimal(*n) + one);
  if (fields.count() == 2 && fields["alpha"].is_number()) {
    const Decimal alpha = numeric::to_decimal(fields["alpha"]);
    if (alpha > Decimal() && alpha < one) return alpha;
  }
  fail(code::failed_to_parse,
       "$expMovingAvg requires either 'N', a positive integer, or 'alpha', between 0 and 1");
}

class CarryForwardPass final : public Pass {
 public:
  CarryForwardPass(const Expression& input, const Spool& /*partition*/) : input_(input) {}

  Value next(const Document& current) override {
    Value value = input_.evaluate(current);
    if (!value.is_nullish()) last_ = std::move(value);
    return last_;
  }

 private:
  const Expression& input_;
  Value last_ = Value::null();
};

class LinearFillPass final : public Pass {
 public:
  struct Definition {
    Expression x;
    Expression y;
  };

  LinearFillPass(const Definition& definition, const Spool& partition)
      : definition_(definition), ahead_(partition.read()) {
    find_next_known();
  }

  Value next(const Document& current) override {
    const Point point = read(current);
    if (!previous_x_.is_missing()) check_follows(point.x);
    previous_x_ = point.x;
    if (!point.y.is_nullish()) {
      known_before_ = point;
      find_next_known();
      return point.y;
    }
    return known_before_ && known_after_ ? interpolate(point.x) : Value::null();
  }

 private:
  struct Point {
    Value x;
    Value y;
  };

  Point read(const Document& document) const {
    Point point{definition_.x.evaluate(document), definition_.y.evaluate(document)};
    if (!point.y.is_nullish() && !point.y.is_number()) {
      fail(code::type_mismatch, "The input of $linearFill must be numeric or nullish, but found {}",
           type_name(point.y.type()));
    }
    if (!as_number(point.x).is_number()) {
      fail(code::type_mismatch, "The sortBy field must be numeric or a date, but found {}",
           type_name(point.x.type()));
    }
    return point;
  }

  void check_follows(const Value& x) const {
    if (x.is_number() != previous_x_.is_number()) {
      fail(code::type_mismatch, "The sortBy field must not mix numbers and dates");
    }
    if (document::equal(x, previous_x_)) {
      fail(sort_value_repeated, "There can be no repeated values in the sort field");
    }
  }

  void find_next_known() {
    while (const std::optional<Document> document = ahead_->next()) {
      known_after_ = read(*document);
      if (!known_after_->y.is_nullish()) return;
    }
    known_after_.reset();
  }

  Value interpolate(const Value& x) const {
    using namespace numeric;
    const auto& [x0, y0] = *known_before_;
    const auto& [x1, y1] = *known_after_;
    const Value slope = divide(subtract(y1, y0), subtract(as_number(x1), as_number(x0)));
    return add(multiply(slope, subtract(as_number(x), as_number(x0))), y0);
  }

  const Definition& definition_;
  StreamPtr ahead_;
  std::optional<Point> known_before_;
  std::optional<Point> known_after_;
  Value previous_x_;
};

}  // namespace

Function parse_moving_average(const Spec& spec) {
  const Decimal alpha = parse_alpha(named_arguments(spec, {"input", "N", "alpha"}));
  if (spec.order.empty()) fail(code::failed_to_parse, "$expMovingAvg requires a sortBy");
  const Expression input = required_expression(spec, "input");
  return make_function<MovingAveragePass>(MovingAveragePass::Definition{input, alpha}, input);
}

Function parse_carry_forward(const Spec& spec) {
  const Expression input = parse_expression(spec.argument, spec.context);
  return make_function<CarryForwardPass>(input, input);
}

Function parse_linear_fill(const Spec& spec) {
  const Expression input = parse_expression(spec.argument, spec.context);
  const Expression x = sole_sort_field(spec, linear_fill_needs_one_sort_field);
  return make_function<LinearFillPass>(LinearFillPass::Definition{x, input}, input);
}

}  // namespace shale::query::window
