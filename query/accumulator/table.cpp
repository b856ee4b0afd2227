#include "query/accumulator/table.hpp"

#include <unordered_map>

#include "document/number.hpp"
#include "document/text.hpp"
#include "query/numeric/rounding.hpp"

namespace shale::query::accumulator {

// Each is defined at the end of its family's file.
Family collection_accumulators();
Family javascript_accumulators();
Family percentile_accumulators();
Family position_accumulators();
Family ranking_accumulators();
Family statistic_accumulators();

namespace {

constexpr ErrorCode n_not_a_number{5787902};
constexpr ErrorCode n_not_whole{5787903};
constexpr ErrorCode n_not_positive{5787908};

constexpr size_t max_accumulator_bytes = size_t{100} * 1024 * 1024;

constexpr Family (*families[])() = {
    collection_accumulators, javascript_accumulators, percentile_accumulators,
    position_accumulators,   ranking_accumulators,    statistic_accumulators,
};

std::unordered_map<std::string_view, Row> all_rows() {
  std::unordered_map<std::string_view, Row> table;
  for (const auto family : families) {
    for (const Row& row : family()) table.emplace(row.name, row);
  }
  return table;
}

}  // namespace

const Row* find_row(std::string_view name) {
  static const auto table = all_rows();
  const auto row = table.find(name);
  return row == table.end() ? nullptr : &row->second;
}

AccumulatorCall parse_call(const Row& row, ValueView spec, const ContextPtr& context) {
  AccumulatorCall call{.row = &row, .context = context};
  if (row.parse != nullptr) {
    row.parse(spec, call);
  } else {
    call.argument = parse_expression(spec, context);
  }
  return call;
}

size_t checked_n(ValueView n) {
  numeric::check_fits_long(n);
  const auto whole = document::exact_int64(n);
  if (!whole) {
    fail(n.is_number() ? n_not_whole : n_not_a_number,
         "Value for 'n' must be of integral type, but found {}", document::describe(n));
  }
  if (*whole <= 0) fail(n_not_positive, "'n' must be greater than 0, found {}", *whole);
  return static_cast<size_t>(*whole);
}

void check_memory(const AccumulatorCall& call, size_t bytes) {
  if (bytes <= max_accumulator_bytes) return;
  fail(code::exceeded_memory_limit,
       "{} used too much memory and cannot spill to disk. Memory limit: {} bytes", call.name(),
       max_accumulator_bytes);
}

}  // namespace shale::query::accumulator
