#pragma once

// Arithmetic across the four number types, with MongoDB's promotions. A result has the wider of
// its operands' types, in the order int, long, double, decimal. An int that overflows becomes a
// long, and a long a double; $inc and $mul, which refuse the latter, see it in the result's type.
// Every operand must be a number.

#include "document/decimal.hpp"
#include "document/vocabulary.hpp"

namespace shale::query::numeric {

using document::Decimal;

Type widest(Type left, Type right);

// The reading that arithmetic uses: a double has exactly 15 digits, so 2.5 is 2.50000000000000.
Decimal to_decimal(ValueView number);

// The result of integer arithmetic in `type`, int32 or int64: an int only if it fits one.
inline Value integer_result(int64_t value, Type type) {
  return type == Type::int32 ? Value::narrowest(value) : Value(value);
}

Value add(ValueView left, ValueView right);
Value subtract(ValueView left, ValueView right);
Value multiply(ValueView left, ValueView right);
// A decimal if either operand is one, else a double. Dividing by zero follows IEEE 754.
Value divide(ValueView dividend, ValueView divisor);
// Has the dividend's sign. The divisor must not be zero.
Value remainder(ValueView dividend, ValueView divisor);

}  // namespace shale::query::numeric
