#include <algorithm>
#include <cmath>

#include "document/compare.hpp"
#include "document/number.hpp"
#include "document/ordered_key.hpp"
#include "query/pipeline/grouping/accumulation.hpp"
#include "query/pipeline/grouping/granularity.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"
#include "query/spill/sorter.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode group_by_not_expression{40239};
constexpr ErrorCode bucket_auto_not_object{40240};
constexpr ErrorCode buckets_not_number{40241};
constexpr ErrorCode buckets_not_int{40242};
constexpr ErrorCode buckets_not_positive{40243};
constexpr ErrorCode output_not_object{40244};
constexpr ErrorCode unknown_option{40245};
constexpr ErrorCode option_missing{40246};
constexpr ErrorCode granularity_not_string{40261};

struct BucketAutoStage final : Stage {
  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override;
  Dependencies needs(const Dependencies& /*later*/) const override {
    return accumulation_needs(group_by, fields);
  }

  Expression group_by;
  int32_t buckets = 0;
  AccumulatedFields fields;
  std::optional<Granularity> granularity;
  ContextPtr context;
};

// Sorts the input by its key, and cuts it into runs of about equal length that split no key.
class BucketStream final : public Stream {
 public:
  BucketStream(std::shared_ptr<const BucketAutoStage> stage, StreamPtr input)
      : stage_(std::move(stage)), input_(std::move(input)), sorter_(stage_->context) {}

  std::optional<Document> next() override {
    if (input_) consume_input();
    if (!pending_) return std::nullopt;

    Value min = pending_key();
    if (stage_->granularity) min = made_ > 0 ? max_ : stage_->granularity->round_down(min);
    Accumulation bucket(stage_->fields, Document().as_value());
    const bool is_last = ++made_ == stage_->buckets;
    for (int64_t taken = 0; pending_ && (is_last || taken < bucket_size_); ++taken) take(bucket);
    if (stage_->granularity) {
      end_at_preferred_number(bucket);
    } else {
      end_at_next_key(bucket);
    }
    return bucket.finish(stage_->fields, Document{{"min", min}, {"max", max_}}.as_value());
  }

 private:
  void consume_input() {
    int64_t count = 0;
    for (; const std::optional<Document> document = input_->next(); ++count) {
      Value key = stage_->group_by.evaluate(*document);
      if (key.is_missing()) key = Value::null();
      if (stage_->granularity) Granularity::check(key);
      sorter_.add(document::ordered_key(key, collator()),
                  pack_arguments(key, stage_->fields, *document));
    }
    input_.reset();
    bucket_size_ = std::max<int64_t>(1, std::llround(static_cast<double>(count) / stage_->buckets));
    pending_ = sorter_.next();
  }

  void end_at_next_key(Accumulation& bucket) {
    while (pending_ && equal(pending_key(), max_, collator())) take(bucket);
    if (pending_) max_ = pending_key();
  }

  void end_at_preferred_number(Accumulation& bucket) {
    const Value boundary = stage_->granularity->round_up(max_);
    while (pending_ && compare(pending_key(), boundary) < 0) take(bucket);
    // Zero rounds to itself, which would leave the bucket's range empty.
    const bool stuck = pending_ && document::to_double(boundary) == 0;
    max_ = stuck ? stage_->granularity->round_down(pending_key()) : boundary;
  }

  void take(Accumulation& bucket) {
    max_ = pending_key();
    bucket.add_packed(pending_->document());
    pending_ = sorter_.next();
  }

  ValueView pending_key() const { return packed_key(pending_->document()); }
  const Collator* collator() const { return stage_->context->collator.get(); }

  std::shared_ptr<const BucketAutoStage> stage_;
  StreamPtr input_;
  Sorter sorter_;
  std::optional<RecordView> pending_;
  int64_t bucket_size_ = 0;
  int32_t made_ = 0;
  Value max_;
};

StreamPtr BucketAutoStage::open(StreamPtr input, const CollectionsPtr& /*collections*/) const {
  return std::make_unique<BucketStream>(self(this), std::move(input));
}

int32_t parse_buckets(ValueView value) {
  if (!value.is_number()) {
    fail(buckets_not_number, "The $bucketAuto 'buckets' field must be a numeric value");
  }
  const std::optional<int32_t> buckets = document::exact_int32(value);
  if (!buckets) fail(buckets_not_int, "The $bucketAuto 'buckets' field must be a 32-bit integer");
  if (*buckets <= 0)
    fail(buckets_not_positive, "The $bucketAuto 'buckets' field must be greater than 0");
  return *buckets;
}

void parse_option(BucketAutoStage& stage, std::string_view key, ValueView value) {
  if (key == "groupBy") {
    if (!looks_computed(value)) {
      fail(group_by_not_expression,
           "The $bucketAuto 'groupBy' field must be defined as a $-prefixed path or an expression");
    }
    stage.group_by = parse_expression(value, stage.context);
  } else if (key == "buckets") {
    stage.buckets = parse_buckets(value);
  } else if (key == "output") {
    for (const Element field : require_object(value, "$bucketAuto's 'output'", output_not_object)) {
      add_accumulated_field(stage.fields, field, stage.context);
    }
  } else if (key == "granularity") {
    stage.granularity.emplace(require_string(value, "a 'granularity'", granularity_not_string));
  } else {
    fail(unknown_option, "Unrecognized option to $bucketAuto: {}", key);
  }
}

}  // namespace

StagePtr parse_bucket_auto(ValueView spec, const StageContext& where) {
  auto stage = std::make_shared<BucketAutoStage>();
  stage->context = where.context;
  for (const auto [key, value] :
       require_object(spec, "the argument to $bucketAuto", bucket_auto_not_object)) {
    parse_option(*stage, key, value);
  }
  if (stage->group_by.is_absent() || stage->buckets == 0) {
    fail(option_missing, "$bucketAuto requires 'groupBy' and 'buckets' to be specified");
  }
  if (stage->fields.empty()) {
    add_accumulated_field(stage->fields, {"count", Document{{"$sum", 1}}.as_value()},
                          where.context);
  }
  return stage;
}

}  // namespace shale::query
