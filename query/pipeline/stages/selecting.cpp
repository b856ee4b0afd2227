#include "query/pipeline/stages/selecting.hpp"

#include <algorithm>
#include <limits>

#include "document/number.hpp"
#include "document/text.hpp"
#include "query/metadata.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"
#include "query/pipeline/streams.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode limit_not_positive{15958};
constexpr ErrorCode match_not_object{15959};
constexpr ErrorCode sort_not_object{15973};
constexpr ErrorCode sort_without_keys{15976};
constexpr ErrorCode text_match_not_first{17313};
constexpr ErrorCode invalid_skip{5107200};
constexpr ErrorCode invalid_limit{5107201};

constexpr int64_t max_count = std::numeric_limits<int64_t>::max();

int64_t parse_count(ValueView spec, std::string_view stage, ErrorCode invalid) {
  const std::optional<int64_t> count = document::exact_int64(spec);
  if (!count || *count < 0) {
    fail(invalid, "invalid argument to {} stage: expected a non-negative integer, but found {}",
         stage, document::describe(spec));
  }
  return *count;
}

}  // namespace

StreamPtr MatchStage::open(StreamPtr input, const CollectionsPtr& /*collections*/) const {
  return generated([filter = filter, input = std::move(input)] {
    std::optional<Document> document = input->next();
    while (document && !filter.matches(*document)) document = input->next();
    return document;
  });
}

Dependencies MatchStage::needs(const Dependencies& later) const {
  Dependencies result = later;
  filter.add_dependencies(result);
  return result;
}

StreamPtr SortStage::open(StreamPtr input, const CollectionsPtr& /*collections*/) const {
  return order.empty() ? std::move(input) : sorted(std::move(input), order, keep, context);
}

Dependencies SortStage::needs(const Dependencies& later) const {
  Dependencies result = later;
  // A sort also sees the scalars and the positions in arrays on the way, which a projection drops.
  for (const SortField& field : order) result.add(field.path.slice(0, 1));
  return result;
}

StreamPtr SkipStage::open(StreamPtr input, const CollectionsPtr& /*collections*/) const {
  return generated([left = count, input = std::move(input)]() mutable {
    std::optional<Document> document = input->next();
    for (; document && left > 0; --left) document = input->next();
    return document;
  });
}

StreamPtr LimitStage::open(StreamPtr input, const CollectionsPtr& /*collections*/) const {
  return generated([left = count, input = std::move(input)]() mutable -> std::optional<Document> {
    if (left == 0) return std::nullopt;
    std::optional<Document> document = input->next();
    if (document && --left == 0) input.reset();
    return document;
  });
}

bool Slice::absorb(const Stage& stage) {
  if (const auto* limiting = dynamic_cast<const LimitStage*>(&stage)) {
    if (limiting->count > max_count - skip) return false;
    limit = std::min(limit.value_or(max_count), limiting->count);
    return true;
  }
  const auto* skipping = dynamic_cast<const SkipStage*>(&stage);
  if (skipping == nullptr || skipping->count >= limit.value_or(max_count - skip)) return false;
  skip += skipping->count;
  if (limit) *limit -= skipping->count;
  return true;
}

std::optional<int64_t> Slice::end() const {
  return limit ? std::optional(skip + *limit) : std::nullopt;
}

StagePtr parse_match(ValueView spec, const StageContext& where) {
  Filter filter(require_object(spec, "the match filter", match_not_object), where.context,
                FilterUse::stage);
  if (filter.text() != nullptr) {
    if (!where.is_first) {
      fail(text_match_not_first, "$match with $text is only allowed as the first pipeline stage");
    }
    // A facet's input comes from no index.
    if (where.parent == within::facet) require_metadata(meta::text_score, 0);
  }
  return std::make_shared<MatchStage>(std::move(filter));
}

StagePtr parse_sort_stage(ValueView spec, const StageContext& where) {
  const DocView keys = require_object(spec, "the $sort key specification", sort_not_object);
  if (keys.empty()) fail(sort_without_keys, "$sort stage must have at least one sort key");
  return std::make_shared<SortStage>(parse_sort(keys, where.context->metadata), std::nullopt,
                                     where.context);
}

StagePtr parse_skip(ValueView spec, const StageContext& /*where*/) {
  return std::make_shared<SkipStage>(parse_count(spec, "$skip", invalid_skip));
}

StagePtr parse_limit(ValueView spec, const StageContext& /*where*/) {
  const int64_t count = parse_count(spec, "$limit", invalid_limit);
  if (count == 0) fail(limit_not_positive, "the limit must be positive");
  return std::make_shared<LimitStage>(count);
}

}  // namespace shale::query
