// $min, $max, $top, $bottom and their N forms: values picked by where they sort.

#include <algorithm>
#include <map>

#include "document/compare.hpp"
#include "document/ordered_key.hpp"
#include "query/accumulator/held_value.hpp"
#include "query/accumulator/signatures.hpp"
#include "query/accumulator/table.hpp"
#include "query/expression/operands.hpp"

namespace shale::query::accumulator {
namespace {

using expression::or_null;
using expression::Signature;

constexpr ErrorCode sort_by_not_object{10065};

// $min and $max rank the values themselves, and ignore null. $top and $bottom rank by other fields.
enum class Pick { min, max, top, bottom };
enum class Shape { one, array };

template <Pick Which>
class Extreme final : public Accumulator {
 public:
  explicit Extreme(const Setup& setup)
      : collator_(setup.collator()), last_tie_wins_(setup.in_group) {}

  void add(ValueView value) override {
    if (value.is_nullish()) return;
    if (!best_.view().is_missing()) {
      const int order = document::compare(value, best_.view(), collator_);
      const bool is_better = Which == Pick::min ? order < 0 : order > 0;
      if (order == 0 ? !last_tie_wins_ : !is_better) return;
    }
    best_.assign(value);
  }
  Value result() override { return or_null(best_.view()); }
  size_t bytes() const override { return sizeof *this + best_.capacity(); }

 private:
  const Collator* collator_;
  bool last_tie_wins_;
  HeldValue best_;
};

template <Pick Which, Shape Result>
class Ranked final : public Sliding {
 public:
  explicit Ranked(const Setup& setup) : setup_(setup) {}

  void add(ValueView value) override {
    if (value.is_nullish()) return;
    std::string key = key_of(value);
    if (!setup_.slides && entries_.size() == setup_.n) {
      const auto worst = keeps_lowest ? std::prev(entries_.end()) : entries_.begin();
      if (keeps_lowest ? key >= worst->first : key <= worst->first) return;
      erase(worst);
    }
    const ValueView output = by_other_fields ? value.as_document().front().value : value;
    bytes_ += key.size() + kept_bytes(output);
    entries_.emplace(std::move(key), output);
    check_memory(setup_.call, bytes_);
  }

  // Equal keys lie in the order in which they came.
  void remove(ValueView value) override {
    if (!value.is_nullish()) erase(entries_.lower_bound(key_of(value)));
  }

  Value result() override {
    const auto count = static_cast<std::ptrdiff_t>(std::min(setup_.n, entries_.size()));
    if constexpr (Which == Pick::max) return take(entries_.rbegin(), count);
    return take(keeps_lowest ? entries_.begin() : std::prev(entries_.end(), count), count);
  }

  size_t bytes() const override { return bytes_; }

 private:
  using Entries = std::multimap<std::string, Value>;
  static constexpr bool keeps_lowest = Which == Pick::min || Which == Pick::top;
  static constexpr bool by_other_fields = Which == Pick::top || Which == Pick::bottom;

  std::string key_of(ValueView value) const {
    if (!by_other_fields) return document::ordered_key(value, setup_.collator());
    return sort_key(value.as_document().at(1).as_document(), setup_.call.order, setup_.collator());
  }

  void erase(Entries::iterator entry) {
    bytes_ -= entry->first.size() + kept_bytes(entry->second);
    entries_.erase(entry);
  }

  template <typename Iterator>
  static Value take(Iterator entry, std::ptrdiff_t count) {
    if (Result == Shape::one) return count == 0 ? Value::null() : entry->second;
    ArrayBuilder array;
    for (; count > 0; --count, ++entry) array.add(entry->second);
    return array.finish();
  }

  Setup setup_;
  Entries entries_;
  size_t bytes_ = sizeof *this;
};

// The part of a document that sorts as the whole of it does.
Expression sorted_fields(const SortOrder& order) {
  Expression fields{.kind = Expression::Kind::object};
  for (const SortField& field : order) {
    const std::string& name = field.path[0];
    if (std::find(fields.keys.begin(), fields.keys.end(), name) != fields.keys.end()) continue;
    fields.keys.push_back(name);
    fields.operands.push_back(Expression::field_path(field.path.slice(0, 1)));
  }
  return fields;
}

// The argument is [output, sorted fields].
template <Shape Result>
void parse_top(ValueView spec, AccumulatorCall& call) {
  using expression::required;
  Signature signature =
      expression::named({.not_object{5788001}, .unknown_name{5788002}},
                        {required("output", {5788004}), required("sortBy", {5788005})});
  if (Result == Shape::array) {
    signature.parameters.insert(signature.parameters.begin(), required("n", {5788003}));
  }
  const std::vector<ValueView> operands = signature.split(call.name(), spec);
  const ValueView sort_by = operands.back();
  if (!sort_by.is_container()) {
    fail(sort_by_not_object, "{}'s 'sortBy' must be an object", call.name());
  }
  if (Result == Shape::array) call.n = parse_expression(operands[0], call.context);
  call.order = parse_sort(sort_by.as_document(), call.context->metadata);
  call.argument = {.kind = Expression::Kind::array};
  call.argument.operands = {parse_expression(operands[operands.size() - 2], call.context),
                            sorted_fields(call.order)};
}

void parse_min_n(ValueView spec, AccumulatorCall& call) {
  parse_n_and_input(min_n_signature(), spec, call);
}

template <Pick Which, Shape Result>
Row ranked(std::string_view name, void (*parse)(ValueView, AccumulatorCall&)) {
  return {name, make<Ranked<Which, Result>>, make_sliding<Ranked<Which, Result>>, parse};
}

}  // namespace

Family ranking_accumulators() {
  using enum Pick;
  using enum Shape;
  return {
      {"$min", make<Extreme<min>>, make_sliding<Ranked<min, one>>},
      {"$max", make<Extreme<max>>, make_sliding<Ranked<max, one>>},
      ranked<min, array>("$minN", parse_min_n),
      ranked<max, array>("$maxN", parse_min_n),
      ranked<top, one>("$top", parse_top<one>),
      ranked<bottom, one>("$bottom", parse_top<one>),
      ranked<top, array>("$topN", parse_top<array>),
      ranked<bottom, array>("$bottomN", parse_top<array>),
  };
}

}  // namespace shale::query::accumulator
