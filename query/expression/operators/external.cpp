// Operators whose value comes from outside the document.

#include <algorithm>
#include <array>
#include <random>

#include "query/expression/operator.hpp"
#include "query/expression/parser.hpp"
#include "query/timestamps.hpp"

namespace shale::query::expression {
namespace {

constexpr ErrorCode operands_not_object{10065};
constexpr ErrorCode meta_needs_string{17307};
constexpr ErrorCode meta_unknown{17308};
constexpr ErrorCode javascript_unavailable{31264};
constexpr ErrorCode meta_unavailable{40218};
constexpr ErrorCode rand_takes_nothing{3040501};
constexpr ErrorCode current_date_takes_nothing{9940500};

void parse_literal(ValueView spec, Parser& /*parser*/, Expression& call) {
  call = literal(spec);
}

template <const ErrorCode& has_operands>
void parse_no_operands(ValueView spec, Parser& /*parser*/, Expression& call) {
  if (!spec.is_container()) {
    fail(operands_not_object, "invalid parameter: expected an object ({})", call.operator_name());
  }
  if (!spec.as_document().empty())
    fail(has_operands, "{} does not accept arguments", call.operator_name());
}

Value clock_time(const Operands& /*operands*/) {
  return current_date();
}

// In [0, 1).
Value random_fraction(const Operands& /*operands*/) {
  thread_local std::mt19937_64 generator(std::random_device{}());
  return static_cast<double>(generator() >> 11) * 0x1p-53;
}

// Documents carry no metadata. MongoDB refuses to read the first kinds where no stage produces
// them, and reads the second as missing.
constexpr auto demanded_metadata = std::to_array<std::string_view>(
    {"textScore", "geoNearDistance", "geoNearPoint", "score", "scoreDetails"});
constexpr auto optional_metadata = std::to_array<std::string_view>(
    {"indexKey", "randVal", "recordId", "searchHighlights", "searchScore", "searchScoreDetails",
     "searchSequenceToken", "sortKey", "vectorSearchScore"});

void parse_meta(ValueView spec, Parser& /*parser*/, Expression& /*call*/) {
  if (!spec.is_string()) fail(meta_needs_string, "$meta only supports string arguments");
  const std::string_view kind = spec.as_string();
  const auto is_in = [&](const auto& kinds) {
    return std::find(kinds.begin(), kinds.end(), kind) != kinds.end();
  };
  if (is_in(demanded_metadata)) {
    fail(meta_unavailable, "query requires {} metadata, but it is not available", kind);
  }
  if (!is_in(optional_metadata)) fail(meta_unknown, "Unsupported $meta field: {}", kind);
}

Value absent_metadata(const Operands& /*operands*/) {
  return {};
}

void refuse_javascript(ValueView /*spec*/, Parser& /*parser*/, Expression& call) {
  fail(javascript_unavailable, "{} needs server-side JavaScript, which Shale does not run",
       call.operator_name());
}

}  // namespace

Family external_operators() {
  return {
      {.name = "$const", .parse = parse_literal},
      {.name = "$currentDate",
       .evaluate = clock_time,
       .parse = parse_no_operands<current_date_takes_nothing>,
       .foldable = false},
      {.name = "$function", .parse = refuse_javascript},
      {.name = "$literal", .parse = parse_literal},
      {.name = "$meta", .evaluate = absent_metadata, .parse = parse_meta, .foldable = false},
      {.name = "$rand",
       .evaluate = random_fraction,
       .parse = parse_no_operands<rand_takes_nothing>,
       .foldable = false},
  };
}

}  // namespace shale::query::expression
