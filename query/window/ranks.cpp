// Functions of a document's place in the order: $documentNumber, $rank, $denseRank and $shift.

#include "document/number.hpp"
#include "query/window/function.hpp"

namespace shale::query::window {
namespace {

constexpr ErrorCode rank_needs_one_sort_field{5371602};
constexpr ErrorCode rank_takes_no_argument{5371603};

class RankPass final : public Pass {
 public:
  struct Definition {
    // Whether documents that sort alike have one rank, and whether the next then leaves no gap.
    bool shares_ties;
    bool is_dense;
    SortOrder order;
    ContextPtr context;
  };

  RankPass(const Definition& definition, const Spool& /*partition*/) : definition_(definition) {}

  Value next(const Document& current) override {
    ++count_;
    if (!definition_.shares_ties) return Value::narrowest(count_);
    std::string key = sort_key(current, definition_.order, definition_.context->collator.get());
    if (key != previous_key_) rank_ = definition_.is_dense ? rank_ + 1 : count_;
    previous_key_ = std::move(key);
    return Value::narrowest(rank_);
  }

 private:
  const Definition& definition_;
  int64_t count_ = 0;
  int64_t rank_ = 0;
  std::string previous_key_;  // no sort key is empty
};

class ShiftPass final : public Pass {
 public:
  struct Definition {
    Expression output;
    int64_t by;
    Value fallback;  // where the shift leads out of the partition, or to a missing value
  };

  ShiftPass(const Definition& definition, const Spool& partition)
      : definition_(definition), shifted_(partition.read()), position_(definition.by) {
    for (int64_t skipped = 0; skipped < definition.by && shifted_->next();) ++skipped;
  }

  Value next(const Document& /*current*/) override {
    const std::optional<Document> document = position_++ < 0 ? std::nullopt : shifted_->next();
    const Value output = document ? definition_.output.evaluate(*document) : Value();
    return output.is_missing() ? definition_.fallback : output;
  }

 private:
  const Definition& definition_;
  StreamPtr shifted_;
  int64_t position_;
};

}  // namespace

Function parse_rank(const Spec& spec) {
  if (!spec.argument.is_object() || !spec.argument.as_document().empty()) {
    fail(rank_takes_no_argument, "{} must be specified with '{{}}' as the value", spec.name);
  }
  return make_function<RankPass>(
      RankPass::Definition{spec.name != "$documentNumber", spec.name == "$denseRank", spec.order,
                           spec.context},
      sole_sort_field(spec, rank_needs_one_sort_field));
}

Function parse_shift(const Spec& spec) {
  const DocView fields = named_arguments(spec, {"output", "by", "default"});
  const Expression output = required_expression(spec, "output");
  const auto by = document::exact_int32(fields["by"]);
  if (!by) fail(code::failed_to_parse, "$shift requires 'by' to be an integer");
  const Value fallback = fields.contains("default")
                             ? constant_value(fields["default"], "$shift's 'default'", spec.context)
                             : Value::null();
  if (spec.order.empty()) fail(code::failed_to_parse, "$shift requires a sortBy");
  return make_function<ShiftPass>(ShiftPass::Definition{output, *by, fallback}, output);
}

}  // namespace shale::query::window
