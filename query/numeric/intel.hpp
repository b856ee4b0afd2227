#pragma once

#include "document/intel_decimal.hpp"

namespace shale::query::numeric {

// Calls one of Intel's functions, rounding to nearest: call_intel(bid128_sqrt, value).
template <typename Function, typename... Decimals>
document::Decimal call_intel(Function function, const Decimals&... operands) {
  _IDEC_flags flags = 0;
  return document::from_intel(
      function(document::to_intel(operands)..., BID_ROUNDING_TO_NEAREST, &flags));
}

}  // namespace shale::query::numeric
