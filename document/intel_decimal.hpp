#pragma once

// Intel's decimal library, configured as the variant that is linked. For .cpp files that wrap it.

#define DECIMAL_CALL_BY_REFERENCE 0
#define DECIMAL_GLOBAL_ROUNDING 0
#define DECIMAL_GLOBAL_EXCEPTION_FLAGS 0

#include <cwchar>

// clang-format off: bid_conf.h must come first
#include <bid_conf.h>
#include <bid_functions.h>
// clang-format on

#include "document/decimal.hpp"

namespace shale::document {

inline BID_UINT128 to_intel(const Decimal& value) {
  return {{value.low_bits(), value.high_bits()}};
}

inline Decimal from_intel(BID_UINT128 value) {
  return Decimal::from_bits(value.w[1], value.w[0]);
}

}  // namespace shale::document
