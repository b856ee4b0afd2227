// Groups are accumulated in a hash table until that outgrows its memory. From then on the table is
// left as it is, and the inputs' arguments go to a sorter instead. At the end each run of equal
// keys there continues its group from the table, or starts a new one. So accumulators see their
// values in order, and never need to merge partial results.

#include "query/pipeline/grouping/group.hpp"

#include <algorithm>
#include <deque>
#include <unordered_map>

#include "document/ordered_key.hpp"
#include "query/expression/group_errors.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"
#include "query/spill/sorter.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode group_not_object{15947};
constexpr ErrorCode group_id_repeated{15948};
constexpr ErrorCode group_without_id{15955};
constexpr ErrorCode group_id_inclusion{17390};

// A hash node, and the allocator's own share of a group's blocks.
constexpr size_t group_overhead = 112;

Value or_null(Value value) {
  return value.is_missing() ? Value::null() : std::move(value);
}

// As in MongoDB, a missing value is null if it is the whole key, or the key's only field.
Value group_id(const Expression& id, const Document& document) {
  Value value = or_null(id.evaluate(document));
  if (id.kind != Expression::Kind::object || id.keys.size() != 1 || !value.as_document().empty()) {
    return value;
  }
  return Document{{id.keys[0], Value::null()}};
}

class GroupStream final : public Stream {
 public:
  GroupStream(std::shared_ptr<const GroupStage> stage, StreamPtr input)
      : stage_(std::move(stage)), input_(std::move(input)) {}

  std::optional<Document> next() override {
    if (input_) consume_input();
    if (spilled_) return finish_spilled_group();
    for (; !groups_.empty(); groups_.pop_front()) {
      if (groups_.front().accumulation) return finish(groups_.front());
    }
    return std::nullopt;
  }

 private:
  struct Group {
    std::string key;
    Value id;
    std::optional<Accumulation> accumulation;  // absent once the group has been returned
  };

  void consume_input() {
    std::string key;
    while (const std::optional<Document> document = input_->next()) {
      const Value id = group_id(stage_->id, *document);
      key.clear();
      document::append_ordered_key(key, id, stage_->context->collator.get());
      if (sorter_) {
        sorter_->add(key, pack_arguments(id, stage_->fields, *document));
      } else {
        accumulate(key, id, *document);
      }
    }
    input_.reset();
    if (sorter_) spilled_ = sorter_->next();
    if (!spilled_) by_key_ = {};
  }

  void accumulate(std::string_view key, ValueView id, const Document& document) {
    // Inputs often come in runs of one key, and always do under a constant _id.
    if (latest_ == nullptr || latest_->key != key) {
      const auto found = by_key_.find(key);
      latest_ = found != by_key_.end() ? found->second : &add_group(key, id);
    }
    bytes_ -= latest_->accumulation->bytes();
    latest_->accumulation->add(stage_->fields, document);
    bytes_ += latest_->accumulation->bytes();
    if (groups_.size() > 1) check_memory();
  }

  Group& add_group(std::string_view key, ValueView id) {
    Group& group =
        groups_.emplace_back(Group{std::string(key), id, Accumulation(stage_->fields, id)});
    by_key_.emplace(group.key, &group);
    bytes_ += sizeof(Group) + group_overhead + key.size() + id.bytes().size() +
              group.accumulation->bytes();
    return group;
  }

  void check_memory() {
    const SpillPolicy& policy = stage_->context->spill;
    if (policy.allow_disk_use) {
      // The other half is the sorter's.
      if (bytes_ <= policy.memory_bytes / 2) return;
      auto halved = std::make_shared<Context>(*stage_->context);
      halved->spill.memory_bytes /= 2;
      sorter_.emplace(std::move(halved));
    } else if (bytes_ > policy.memory_bytes) {
      fail(code::query_exceeded_memory_limit_no_disk_use_allowed,
           "Exceeded memory limit for $group, but didn't allow external spilling; pass "
           "allowDiskUse:true to opt in");
    }
  }

  Document finish_spilled_group() {
    Group fresh;
    const auto found = by_key_.find(spilled_->key());
    if (found == by_key_.end()) {
      const ValueView id = packed_key(spilled_->document());
      fresh = {std::string(spilled_->key()), id, Accumulation(stage_->fields, id)};
    }
    Group& group = found != by_key_.end() ? *found->second : fresh;
    for (; spilled_ && spilled_->key() == group.key; spilled_ = sorter_->next()) {
      group.accumulation->add_packed(spilled_->document());
    }
    return finish(group);
  }

  Document finish(Group& group) const {
    Document output = group.accumulation->finish(stage_->fields, group.id);
    group.accumulation.reset();
    return output;
  }

  std::shared_ptr<const GroupStage> stage_;
  StreamPtr input_;
  std::deque<Group> groups_;
  std::unordered_map<std::string_view, Group*> by_key_;
  Group* latest_ = nullptr;
  size_t bytes_ = 0;
  std::optional<Sorter> sorter_;
  std::optional<RecordView> spilled_;  // the sorter's next record
};

Expression parse_id(ValueView spec, const ContextPtr& context) {
  if (spec.is_object() && !looks_computed(spec)) {
    for (const Element field : spec.as_document()) {
      if (field.value.is_number() || field.value.is(Type::boolean)) {
        fail(group_id_inclusion, "$group does not support inclusion-style expressions");
      }
    }
  }
  return parse_expression(spec, context);
}

}  // namespace

StreamPtr GroupStage::open(StreamPtr input, const CollectionsPtr& /*collections*/) const {
  return std::make_unique<GroupStream>(self(this), std::move(input));
}

bool GroupStage::only_counts() const {
  return id.is_constant() &&
         std::all_of(fields.begin(), fields.end(), [](const AccumulatedField& field) {
           const Expression& argument = field.call.argument;
           return field.call.name() == "$sum" && argument.is_constant() &&
                  argument.value.identical(Value(1));
         });
}

std::vector<Document> GroupStage::output_for_count(int64_t count) const {
  if (count == 0) return {};
  DocBuilder output;
  output.add("_id", or_null(id.value));
  for (const AccumulatedField& field : fields) output.add(field.name, Value::narrowest(count));
  return {output.finish()};
}

StagePtr parse_group(ValueView spec, const StageContext& where) {
  auto stage = std::make_shared<GroupStage>();
  stage->context = where.context;
  for (const Element field : require_object(spec, "a group's fields", group_not_object)) {
    if (field.key != "_id") {
      add_accumulated_field(stage->fields, field, where.context);
    } else if (stage->id.is_absent()) {
      stage->id = parse_id(field.value, where.context);
    } else {
      fail(group_id_repeated, "a group's _id may only be specified once");
    }
  }
  if (stage->id.is_absent()) fail(group_without_id, "a group specification must include an _id");
  use_group_error_codes(stage->id);
  for (AccumulatedField& field : stage->fields) use_group_error_codes(field.call.argument);
  return stage;
}

}  // namespace shale::query
