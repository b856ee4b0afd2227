#include "query/accumulator/sliding_sum.hpp"

#include <cmath>
#include <limits>

#include "query/numeric/arithmetic.hpp"

namespace shale::query::accumulator {

using document::Decimal;
using document::to_double;

bool SlidingSum::tally(ValueView term, int change) {
  count_ += change;
  if (term.is(Type::float64)) doubles_ += change;
  if (term.is(Type::decimal)) decimals_ += change;
  if (is_finite(term)) return true;
  if (document::is_nan(term)) {
    nans_ += change;
  } else {
    (to_double(term) > 0 ? positive_infinities_ : negative_infinities_) += change;
  }
  return false;
}

void SlidingSum::add(ValueView term) {
  if (term.is_number() && tally(term, 1)) finite_.add(term);
}

void SlidingSum::remove(ValueView term) {
  if (!term.is_number() || !tally(term, -1)) return;
  // The least long has no negative among the longs, and a double would make the total one too.
  if (term.is(Type::int64) && term.as_integer() == std::numeric_limits<int64_t>::min()) {
    finite_.add(Value(std::numeric_limits<int64_t>::max()));
    finite_.add(Value(1));
  } else {
    finite_.add(numeric::multiply(term, Value(-1)));
  }
}

Value SlidingSum::total() const {
  if (nans_ > 0 || positive_infinities_ > 0 || negative_infinities_ > 0) {
    double special = nans_ > 0 ? std::numeric_limits<double>::quiet_NaN() : 0;
    if (positive_infinities_ > 0) special += HUGE_VAL;
    if (negative_infinities_ > 0) special -= HUGE_VAL;
    if (std::isnan(special)) special = std::fabs(special);
    return decimals_ > 0 ? Value(Decimal::from_double(special)) : Value(special);
  }
  Value total = finite_.total();
  if (decimals_ > 0) return total;
  if (doubles_ > 0) return to_double(total);
  // A fraction is the rounding error of terms that have left.
  if (total.is(Type::float64)) total = std::round(total.as_double());
  if (total.is(Type::decimal) && !total.as_decimal().is_integral())
    total = std::nearbyint(to_double(total));
  const auto whole = document::exact_int64(total);
  return whole ? Value::narrowest(*whole) : Value(to_double(total));
}

Value SlidingSum::average() const {
  return count_ == 0 ? Value::null() : numeric::divide(total(), Value(count_));
}

}  // namespace shale::query::accumulator
