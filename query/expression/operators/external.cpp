// Operators whose value comes from outside the document.

#include <algorithm>
#include <array>
#include <random>

#include "query/expression/operator.hpp"
#include "query/expression/parser.hpp"
#include "query/metadata.hpp"
#include "query/timestamps.hpp"

namespace shale::query::expression {
namespace {

constexpr ErrorCode operands_not_object{10065};
constexpr ErrorCode meta_needs_string{17307};
constexpr ErrorCode meta_unknown{17308};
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

// No stage here makes these kinds, and MongoDB reads them as missing where none does.
constexpr auto optional_metadata =
    std::to_array<std::string_view>({"indexKey", "randVal", "recordId", "searchHighlights",
                                     "searchScoreDetails", "searchSequenceToken", "sortKey"});

void parse_meta(ValueView spec, Parser& parser, Expression& call) {
  if (!spec.is_string()) fail(meta_needs_string, "$meta only supports string arguments");
  const std::string_view name = spec.as_string();
  if (const unsigned kind = metadata_named(name)) {
    if ((kind & meta::optional & ~parser.context().metadata) != 0) return;
    require_metadata(kind, parser.context().metadata);
    call = Expression::field_path(Path(metadata_key(kind)));
    call.from_root = true;
  } else if (std::count(optional_metadata.begin(), optional_metadata.end(), name) == 0) {
    fail(meta_unknown, "Unsupported $meta field: {}", name);
  } else if (name.starts_with("search") && (parser.context().metadata & meta::search_score) != 0) {
    fail(code::command_not_supported, "Shale's full-text search does not support the $meta '{}'",
         name);
  }
}

Value absent_metadata(const Operands& /*operands*/) {
  return {};
}

}  // namespace

Family external_operators() {
  return {
      {.name = "$const", .parse = parse_literal},
      {.name = "$currentDate",
       .evaluate = clock_time,
       .parse = parse_no_operands<current_date_takes_nothing>,
       .foldable = false,
       .deterministic = false},
      {.name = "$literal", .parse = parse_literal},
      {.name = "$meta", .evaluate = absent_metadata, .parse = parse_meta, .foldable = false},
      {.name = "$rand",
       .evaluate = random_fraction,
       .parse = parse_no_operands<rand_takes_nothing>,
       .foldable = false,
       .deterministic = false},
  };
}

}  // namespace shale::query::expression
