#include <unordered_set>

#include "query/match/schema/keywords.hpp"

namespace shale::query::match {
namespace {

Check item_count(const KeywordUse& use) {
  return [use, limit = CountLimit(use)](ValueView array, DocBuilder* why) {
    const size_t count = array.as_document().count();
    if (limit.allows(count)) return true;
    reject(why, use, "array did not match specified length", array);
    if (why != nullptr) why->add("numberOfItems", static_cast<int32_t>(count));
    return false;
  };
}

Check unique_items(const KeywordUse& use) {
  if (!use.argument.as_bool()) return nullptr;
  return [use](ValueView array, DocBuilder* why) {
    std::unordered_set<std::string> seen;
    for (const auto [key, item] : array.as_document()) {
      if (seen.insert(json_equality_key(item)).second) continue;
      reject(why, use, "found a duplicate item", array);
      if (why != nullptr) why->add("duplicatedValue", item);
      return false;
    }
    return true;
  };
}

// One schema for each item from position `first` on.
Check each_item(Schema schema, int32_t first, std::string_view reason) {
  return [schema = std::move(schema), first, reason](ValueView array, DocBuilder* why) {
    int32_t index = -1;
    for (const auto [key, item] : array.as_document()) {
      if (++index < first || schema.accepts(item)) continue;
      if (why != nullptr) {
        schema.add_annotations(*why);
        why->add("reason", reason).add("itemIndex", index).add("details", schema.failures(item));
      }
      return false;
    }
    return true;
  };
}

Check items_by_position(const KeywordUse& use) {
  return [schemas = parse_subschemas(use)](ValueView array, DocBuilder* why) {
    ArrayBuilder failures;
    size_t index = 0;
    for (const auto [key, item] : array.as_document()) {
      if (index == schemas.size()) break;
      if (!schemas[index].accepts(item)) {
        if (why == nullptr) return false;
        failures.add(Document{{"itemIndex", static_cast<int64_t>(index)},
                              {"details", schemas[index].failures(item)}});
      }
      ++index;
    }
    if (failures.count() == 0) return true;
    why->add("details", failures.finish());
    return false;
  };
}

Check items(const KeywordUse& use) {
  if (use.argument.is_array()) return items_by_position(use);
  return each_item(parse_subschema(use, use.argument), 0,
                   "At least one item did not match the sub-schema");
}

Check no_items_after(const KeywordUse& use, size_t listed) {
  return [use, listed](ValueView array, DocBuilder* why) {
    if (array.as_document().count() <= listed) return true;
    if (why == nullptr) return false;
    ArrayBuilder additional;
    size_t index = 0;
    for (const auto [key, item] : array.as_document()) {
      if (index++ >= listed) additional.add(item);
    }
    reject(why, use, "found additional items", {});
    why->add("additionalItems", additional.finish());
    return false;
  };
}

// Has an effect only beside an `items` that is an array.
Check additional_items(const KeywordUse& use) {
  const ValueView items = use.schema["items"];
  const size_t listed = items.is_array() ? items.as_document().count() : 0;
  Check check;
  if (use.argument.is_object()) {
    check = each_item(parse_subschema(use, use.argument), static_cast<int32_t>(listed),
                      "At least one additional item did not match the sub-schema");
  } else if (!use.argument.as_bool()) {
    check = no_items_after(use, listed);
  }
  return items.is_array() ? check : nullptr;
}

constexpr Keyword array_rows[] = {
    {"minItems", TypeSet::any(), Type::array, item_count},
    {"maxItems", TypeSet::any(), Type::array, item_count},
    {"uniqueItems", Type::boolean, Type::array, unique_items},
    {"items", {Type::object, Type::array}, Type::array, items},
    {"additionalItems", {Type::object, Type::boolean}, Type::array, additional_items},
};

}  // namespace

std::span<const Keyword> array_keywords() {
  return array_rows;
}

}  // namespace shale::query::match
