// $densify: sorts its input by a field, and adds a document wherever a step of a range has none.

#include <deque>
#include <unordered_map>
#include <utility>

#include "document/compare.hpp"
#include "document/options.hpp"
#include "document/ordered_key.hpp"
#include "query/expression/expression.hpp"
#include "query/field_path.hpp"
#include "query/pipeline/nested_field.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/sort.hpp"
#include "query/window/densify_range.hpp"
#include "query/window/stages.hpp"

namespace shale::query {
namespace {

using document::compare;
using Extent = window::DensifyRange::Extent;

constexpr ErrorCode partition_bounds_need_fields{5733408};
constexpr ErrorCode too_many_generated{5897900};
constexpr ErrorCode partition_field_within_field{8993000};
constexpr ErrorCode field_within_partition_field{9554500};

constexpr size_t max_generated = 500'000;

constexpr document::Option densify_options[] = {
    {.name = "field", .types = Type::string, .required = true},
    {"partitionByFields", Type::array},
    {.name = "range", .types = Type::object, .required = true},
};

class Densify final : public Stage {
 public:
  Densify(const document::Options& options, ContextPtr parsed_under)
      : context(std::move(parsed_under)),
        range(options.document("range")),
        field(Expression::field_path(parse_field_path(options.string("field")))) {
    for (const auto [position, name] : options.document("partitionByFields")) {
      document::require_type("$densify.partitionByFields", position, name, Type::string);
      const Path path = parse_field_path(name.as_string());
      if (path.starts_with(field.path) || field.path.starts_with(path)) {
        fail(path.starts_with(field.path) ? partition_field_within_field
                                          : field_within_partition_field,
             "$densify cannot partition by '{}', which overlaps its field", name.as_string());
      }
      partition_by.push_back(Expression::field_path(path));
    }
    if (range.extent == Extent::partition && partition_by.empty()) {
      fail(partition_bounds_need_fields, "The bounds 'partition' need partitionByFields");
    }
  }

  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override;

  Dependencies needs(const Dependencies& later) const override {
    Dependencies all = later;
    field.add_dependencies(all);
    for (const Expression& part : partition_by) part.add_dependencies(all);
    return all;
  }

  // A full range starts at the least value of all, so then the partitions come interleaved.
  bool interleaves() const { return range.extent == Extent::full; }

  // The fields that a document shares with all of its partition.
  Document partition_of(const Document& document) const {
    Document shared;
    for (const Expression& part : partition_by) {
      const Value value = part.evaluate(document);
      if (!value.is_missing()) shared = with_nested_field(shared, part.path, value);
    }
    return shared;
  }

  ContextPtr context;
  window::DensifyRange range;
  Expression field;
  std::vector<Expression> partition_by;
};

class DensifyStream final : public Stream {
 public:
  DensifyStream(std::shared_ptr<const Densify> stage, StreamPtr input)
      : stage_(std::move(stage)), range_(stage_->range), input_(std::move(input)) {}

  std::optional<Document> next() override {
    if (!waiting_ && input_) read();
    // A series is complete once the input has ended, or has gone on to another partition.
    for (; completed_ > 0; --completed_, series_.pop_front()) {
      if (is_due_at_end(series_.front())) return generate(series_.front());
    }
    if (waiting_series_ != nullptr) {
      Series& series = *waiting_series_;
      const int order = is_in_range(series) ? compare(series.next, greatest_) : 1;
      if (order < 0) return generate(series);
      if (order == 0) series.next = range_.after(series.next);
      waiting_series_ = nullptr;
    }
    return std::exchange(waiting_, std::nullopt);
  }

 private:
  // The values of one partition.
  struct Series {
    Document shared_fields;
    Value next;  // the least step that has no document yet
  };

  void read() {
    waiting_ = input_->next();
    if (!waiting_) {
      input_.reset();
      // A stated range is filled even if no value came.
      if (range_.extent == Extent::stated && series_.empty()) series_of({}, range_.lower);
      completed_ = series_.size();
      return;
    }
    const Value value = stage_->field.evaluate(*waiting_);
    if (value.is_nullish()) return;
    range_.check(value);
    if (least_.is_missing()) least_ = value;
    greatest_ = value;
    const Value& start = range_.extent == Extent::stated ? range_.lower
                         : range_.extent == Extent::full ? least_
                                                         : value;
    Document shared_fields = stage_->partition_of(*waiting_);
    waiting_series_ = &series_of(shared_fields, start);
    // Values that compare equal may differ. A gap gets those of the document that ends it.
    waiting_series_->shared_fields = std::move(shared_fields);
  }

  Series& series_of(const Document& shared_fields, const Value& start) {
    std::string key = ordered_key(shared_fields.as_value(), stage_->context->collator.get());
    if (const auto known = by_key_.find(key); known != by_key_.end()) return *known->second;
    if (!stage_->interleaves()) {
      completed_ = series_.size();
      by_key_.clear();
    }
    return *(by_key_[std::move(key)] = &series_.emplace_back(Series{shared_fields, start}));
  }

  bool is_in_range(const Series& series) const {
    return range_.extent != Extent::stated || compare(series.next, range_.upper) < 0;
  }

  bool is_due_at_end(const Series& series) const {
    if (range_.extent == Extent::full) return compare(series.next, greatest_) <= 0;
    return range_.extent == Extent::stated && is_in_range(series);
  }

  Document generate(Series& series) {
    if (++generated_ > max_generated) {
      fail(too_many_generated, "$densify would generate more than {} documents", max_generated);
    }
    const Value value = std::exchange(series.next, range_.after(series.next));
    return with_nested_field(series.shared_fields, stage_->field.path, value);
  }

  std::shared_ptr<const Densify> stage_;
  const window::DensifyRange& range_;
  StreamPtr input_;  // null once it has ended

  std::deque<Series> series_;
  std::unordered_map<std::string, Series*> by_key_;
  size_t completed_ = 0;  // how many of the first series will get no more documents

  // The document that was read last, until those that belong before it have been generated.
  std::optional<Document> waiting_;
  Series* waiting_series_ = nullptr;
  Value least_;
  Value greatest_;
  size_t generated_ = 0;
};

StreamPtr Densify::open(StreamPtr input, const CollectionsPtr& /*collections*/) const {
  SortOrder order;
  if (!interleaves()) {
    for (const Expression& part : partition_by) order.push_back({part.path});
  }
  order.push_back({field.path});
  return std::make_unique<DensifyStream>(
      self(this), sorted(std::move(input), std::move(order), std::nullopt, context));
}

}  // namespace

StagePtr parse_densify(ValueView spec, const StageContext& where) {
  const DocView fields = require_object(spec, "$densify", code::failed_to_parse);
  return std::make_shared<Densify>(document::Options("$densify", fields, densify_options),
                                   where.context);
}

}  // namespace shale::query
