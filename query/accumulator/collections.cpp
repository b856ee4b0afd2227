// $push, $concatArrays, $addToSet, $setUnion and $mergeObjects. They ignore missing values.

#include <deque>
#include <list>
#include <map>
#include <set>

#include "document/ordered_key.hpp"
#include "document/text.hpp"
#include "query/accumulator/held_value.hpp"
#include "query/accumulator/table.hpp"

namespace shale::query::accumulator {
namespace {

constexpr ErrorCode merged_value_not_object{5911200};

// Bytes that a node of a tree takes beside its contents.
constexpr size_t node_bytes = 80;

// Whether each input is one item, or an array of them.
enum class Input { item, array };

template <Input Kind, typename Action>
void for_each_item(const AccumulatorCall& call, ValueView value, Action action) {
  if (value.is_missing()) return;
  if (Kind == Input::item) return action(value);
  if (!value.is_array()) {
    fail(code::type_mismatch, "{} requires array inputs, but input {} is of type {}", call.name(),
         document::describe(value), type_name(value.type()));
  }
  for (const Element element : value.as_document()) action(element.value);
}

template <Input Kind>
class List final : public Accumulator {
 public:
  explicit List(const Setup& setup) : call_(setup.call) {}

  void add(ValueView value) override {
    for_each_item<Kind>(call_, value, [&](ValueView item) { items_.add(item); });
    check_memory(call_, items_.size());
  }
  Value result() override { return ArrayBuilder(items_).finish(); }
  // A growing buffer is on average half as large again as its contents.
  size_t bytes() const override { return sizeof *this + items_.size() * 3 / 2; }

 private:
  const AccumulatorCall& call_;
  ArrayBuilder items_;
};

template <Input Kind>
class SlidingList final : public Sliding {
 public:
  explicit SlidingList(const Setup& setup) : call_(setup.call) {}

  void add(ValueView value) override {
    for_each_item<Kind>(call_, value,
                        [&](ValueView item) { bytes_ += kept_bytes(items_.emplace_back(item)); });
  }
  void remove(ValueView value) override {
    for_each_item<Kind>(call_, value, [&](ValueView item) {
      bytes_ -= kept_bytes(item);
      items_.pop_front();
    });
  }
  Value result() override { return document::to_array(items_); }
  size_t bytes() const override { return bytes_; }

 private:
  const AccumulatorCall& call_;
  std::deque<Value> items_;
  size_t bytes_ = sizeof *this;
};

// Of equal items the first stays, and they keep their order.
template <Input Kind>
class Set final : public Accumulator {
 public:
  explicit Set(const Setup& setup) : call_(setup.call) {}

  void add(ValueView value) override {
    for_each_item<Kind>(call_, value, [&](ValueView item) {
      const auto [key, is_new] = keys_.insert(document::ordered_key(item, collator()));
      if (!is_new) return;
      key_bytes_ += node_bytes + key->size();
      items_.add(item);
    });
    check_memory(call_, items_.size());
  }
  Value result() override { return ArrayBuilder(items_).finish(); }
  size_t bytes() const override { return sizeof *this + key_bytes_ + items_.size() * 3 / 2; }

 private:
  const Collator* collator() const { return call_.context->collator.get(); }

  const AccumulatorCall& call_;
  std::set<std::string> keys_;
  size_t key_bytes_ = 0;
  ArrayBuilder items_;
};

template <Input Kind>
class SlidingSet final : public Sliding {
 public:
  explicit SlidingSet(const Setup& setup) : setup_(setup) {}

  void add(ValueView value) override {
    for_each_item<Kind>(setup_.call, value, [&](ValueView item) {
      bytes_ += kept_bytes(item);
      equals_[document::ordered_key(item, setup_.collator())].emplace_back(item);
    });
  }

  void remove(ValueView value) override {
    for_each_item<Kind>(setup_.call, value, [&](ValueView item) {
      bytes_ -= kept_bytes(item);
      const auto entry = equals_.find(document::ordered_key(item, setup_.collator()));
      entry->second.pop_front();
      if (entry->second.empty()) equals_.erase(entry);
    });
  }

  Value result() override {
    ArrayBuilder items;
    for (const auto& entry : equals_) items.add(entry.second.front());
    return items.finish();
  }

  size_t bytes() const override { return bytes_; }

 private:
  Setup setup_;
  std::map<std::string, std::list<Value>> equals_;
  size_t bytes_ = sizeof *this;
};

// A field keeps the place where it was first seen, and the value that came last.
class MergedObject final : public Accumulator {
 public:
  explicit MergedObject(const Setup& setup) : call_(setup.call) {}

  void add(ValueView value) override {
    if (value.is_nullish()) return;
    if (!value.is_object()) {
      fail(merged_value_not_object,
           "$mergeObjects requires object inputs, but input {} is of type {}",
           document::describe(value), type_name(value.type()));
    }
    for (const Element field : value.as_document()) set(field);
    check_memory(call_, bytes_);
  }

  Value result() override {
    DocBuilder merged;
    for (const auto& field : in_order_) merged.add(field->first, field->second.view());
    return merged.finish();
  }

  size_t bytes() const override { return bytes_; }

 private:
  using Fields = std::map<std::string, HeldValue, std::less<>>;

  void set(Element field) {
    auto entry = fields_.find(field.key);
    if (entry == fields_.end()) {
      entry = in_order_.emplace_back(fields_.emplace(field.key, HeldValue()).first);
      bytes_ += node_bytes + sizeof(HeldValue) + field.key.size();
    }
    const size_t capacity = entry->second.capacity();
    entry->second.assign(field.value);
    bytes_ += entry->second.capacity() - capacity;
  }

  const AccumulatorCall& call_;
  Fields fields_;
  std::vector<Fields::iterator> in_order_;
  size_t bytes_ = sizeof *this;
};

}  // namespace

Family collection_accumulators() {
  using enum Input;
  return {
      {"$push", make<List<item>>, make_sliding<SlidingList<item>>},
      {"$concatArrays", make<List<array>>, make_sliding<SlidingList<array>>},
      {"$addToSet", make<Set<item>>, make_sliding<SlidingSet<item>>},
      {"$setUnion", make<Set<array>>, make_sliding<SlidingSet<array>>},
      {"$mergeObjects", make<MergedObject>},
  };
}

}  // namespace shale::query::accumulator
