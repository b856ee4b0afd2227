// $setWindowFields: sorts its input into partitions, and runs each output's function over each.

#include <utility>

#include "document/options.hpp"
#include "document/ordered_key.hpp"
#include "query/field_path.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/spill/sorter.hpp"
#include "query/window/assign.hpp"
#include "query/window/function.hpp"
#include "query/window/stages.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode outputs_conflict{6307900};

constexpr document::Option set_window_fields_options[] = {
    {"partitionBy"},
    {"sortBy", Type::object},
    {.name = "output", .types = Type::object, .required = true},
};

struct Output {
  Path path;
  window::Function function;
};

void require_no_array(ValueView partition_key) {
  if (!partition_key.is_array()) return;
  fail(code::type_mismatch, "An expression used to partition cannot evaluate to an array");
}

class SetWindowFields final : public Stage {
 public:
  SetWindowFields(const document::Options& options, ContextPtr parsed_under)
      : context(std::move(parsed_under)),
        partition_by(parse_expression(options["partitionBy"], context)) {
    require_no_array(partition_by.value);
    order = parse_sort(options.document("sortBy"), context->metadata);
    for (const auto [name, spec] : options.document("output")) {
      Path path = parse_field_path(name);
      for (const Output& other : outputs) {
        if (!path.starts_with(other.path) && !other.path.starts_with(path)) continue;
        fail(outputs_conflict, "$setWindowFields 'output' has two conflicting paths at '{}'", name);
      }
      outputs.push_back(
          {std::move(path), window::parse_function(spec, order, options.has("sortBy"), context)});
    }
  }

  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override;

  Dependencies needs(const Dependencies& later) const override {
    Dependencies all = later;
    partition_by.add_dependencies(all);
    for (const SortField& field : order) all.add(field.path);
    for (const Output& output : outputs) {
      all.add(output.function.needs);
      // Where a nested output goes depends on what is there.
      if (output.path.size() > 1) all.add(output.path.slice(0, 1));
    }
    return all;
  }

  ContextPtr context;
  Expression partition_by;
  SortOrder order;
  std::vector<Output> outputs;
};

// The input's partitions, in the order of their keys, each sorted.
class Partitions {
 public:
  Partitions(const SetWindowFields& stage, Stream& input)
      : sorter_(stage.context), spill_(stage.context->spill) {
    const Collator* collator = stage.context->collator.get();
    // The partition's key, the sort key, and the length of the first.
    std::string key;
    while (const std::optional<Document> document = input.next()) {
      const Value partition = stage.partition_by.evaluate(*document);
      require_no_array(partition);
      key.clear();
      document::append_ordered_key(key, partition.is_nullish() ? Value::null() : partition,
                                   collator);
      const auto partition_bytes = static_cast<uint32_t>(key.size());
      key += sort_key(*document, stage.order, collator);
      document::append_little(key, partition_bytes);
      sorter_.add(key, *document);
    }
    record_ = sorter_.next();
  }

  std::optional<Spool> next() {
    if (!record_) return std::nullopt;
    const std::string_view key = record_->key();
    const std::string partition_key(
        key.substr(0, document::load_little<uint32_t>(key.end() - sizeof(uint32_t))));
    Spool partition(spill_);
    for (; record_ && record_->key().starts_with(partition_key); record_ = sorter_.next()) {
      partition.add(record_->document());
    }
    return partition;
  }

 private:
  Sorter sorter_;
  const SpillPolicy& spill_;
  std::optional<RecordView> record_;
};

class WindowStream final : public Stream {
 public:
  WindowStream(std::shared_ptr<const SetWindowFields> stage, StreamPtr input)
      : stage_(std::move(stage)), input_(std::move(input)) {
    for (const Output& output : stage_->outputs) assignments_.push_back({&output.path});
  }

  std::optional<Document> next() override {
    std::optional<Document> current = documents_ ? documents_->next() : std::nullopt;
    if (!current) {
      if (!start_partition()) return std::nullopt;
      current = documents_->next();
    }
    for (size_t i = 0; i < passes_.size(); ++i) assignments_[i].value = passes_[i]->next(*current);
    return window::with_values(*current, assignments_);
  }

 private:
  bool start_partition() {
    if (!partitions_) partitions_.emplace(*stage_, *std::exchange(input_, nullptr));
    passes_.clear();
    documents_.reset();
    const std::optional<Spool> partition = partitions_->next();
    if (!partition) return false;
    documents_ = partition->read();
    for (const Output& output : stage_->outputs)
      passes_.push_back(output.function.start(*partition));
    return true;
  }

  std::shared_ptr<const SetWindowFields> stage_;
  StreamPtr input_;
  std::optional<Partitions> partitions_;
  StreamPtr documents_;
  std::vector<window::PassPtr> passes_;
  std::vector<window::Assignment> assignments_;
};

StreamPtr SetWindowFields::open(StreamPtr input, const CollectionsPtr& /*collections*/) const {
  return std::make_unique<WindowStream>(self(this), std::move(input));
}

}  // namespace

StagePtr parse_set_window_fields(ValueView spec, const StageContext& where) {
  const DocView fields = require_object(spec, "$setWindowFields", code::failed_to_parse);
  return std::make_shared<SetWindowFields>(
      document::Options("$setWindowFields", fields, set_window_fields_options), where.context);
}

}  // namespace shale::query
