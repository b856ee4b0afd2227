#include "query/update/description.hpp"

#include <gtest/gtest.h>

#include "query/array_values.hpp"
#include "query/path.hpp"
#include "tests/unit/support/values.hpp"

namespace shale::query {
namespace {

using testing::json;

// Puts `value` at the path, or removes what is there if it is missing. Arrays are rebuilt as
// objects with numbers for keys, so an element that is added out of turn shows in the bytes.
Value put(ValueView container, const Path& path, ValueView value) {
  if (path.empty()) return value;
  DocBuilder builder;
  const Path rest = path.slice(1, path.size());
  for (const auto [key, old] : container.as_document()) {
    builder.add(key, key == path[0] ? put(old, rest, value) : Value(old));
  }
  if (!container.as_document().contains(path[0])) builder.add(path[0], value);
  return ValueView(container.type(), builder.finish().bytes());
}

Document replay(DocView before, DocView description) {
  Value document(before);
  for (const Element entry : description["truncatedArrays"].as_document()) {
    const Path path(entry.value.as_document()["field"].as_string());
    ValueView array = document;
    for (const std::string& part : path) array = array.as_document()[part];
    std::vector<ValueView> elements = values_of(array.as_document());
    elements.resize(entry.value.as_document()["newSize"].as_int32());
    document = put(document, path, document::to_array(elements));
  }
  for (const Element field : description["removedFields"].as_document()) {
    document = put(document, Path(field.value.as_string()), {});
  }
  for (const auto [path, value] : description["updatedFields"].as_document()) {
    document = put(document, Path(path), value);
  }
  return document.to_document();
}

Value mutate(ValueView value, testing::RandomValues& random) {
  if (!value.is_container()) return random.below(4) == 0 ? random.value(2) : Value(value);
  DocBuilder object;
  ArrayBuilder array;
  for (const auto [key, part] : value.as_document()) {
    if (random.below(8) == 0) continue;
    const Value changed = mutate(part, random);
    object.add(key, changed);
    array.add(changed);
  }
  if (random.below(3) == 0) {
    object.add_all(random.document(1));
    array.add(random.value(1));
  }
  return value.is_array() ? array.finish() : Value(object.finish());
}

TEST(UpdateDescription, NamesOnlyWhatChanged) {
  const struct {
    const char* before;
    const char* after;
    const char* updated;
    const char* removed = "[]";
    const char* truncated = "[]";
  } cases[] = {
      {"{'a': 1}", "{'a': 1}", "{}"},
      {"{'a': 1, 'b': 1}", "{'a': 1.0, 'c': 2}", "{'a': 1.0, 'c': 2}", "['b']"},
      {"{'a': {'b': 1, 'c': 2}}", "{'a': {'b': 5}}", "{'a.b': 5}", "['a.c']"},
      {"{'a': [1, {'b': 1}]}", "{'a': [1, {'b': 2}, 3]}", "{'a.1.b': 2, 'a.2': 3}"},
      {"{'a': [1, 2, 3]}", "{'a': [1]}", "{}", "[]", "[{'field': 'a', 'newSize': 1}]"},
      {"{'a': [1, 2, 3]}", "{'a': [2, 3]}", "{'a': [2, 3]}"},
      {"{'a': {'b': 1, 'c': 2}}", "{'a': {'c': 2, 'b': 1}}", "{'a': {'c': 2, 'b': 1}}"},
      {"{'a': {'x.y': 1}, 'p.q': 1}", "{'a': {'x.y': 2}, 'p.q': 1}", "{'a': {'x.y': 2}}"},
  };
  for (const auto& row : cases) {
    const Document expected{{"updatedFields", json(row.updated)},
                            {"removedFields", testing::json_value(row.removed)},
                            {"truncatedArrays", testing::json_value(row.truncated)}};
    EXPECT_EQ(to_json(describe_update(json(row.before), json(row.after)).value()),
              to_json(expected));
  }
}

TEST(UpdateDescription, IsAbsentWhenPathsCannotSayIt) {
  EXPECT_FALSE(describe_update(json("{'a': 1, 'b': 2}"), json("{'b': 2, 'a': 1}")));
  EXPECT_FALSE(describe_update(json("{'a.b': 1}"), json("{'a.b': 2}")));
}

TEST(UpdateDescription, TurnsBeforeIntoAfter) {
  testing::RandomValues random(1);
  for (int round = 0; round < 3000; ++round) {
    const Document before{{"a", random.value()}, {"b", random.document()}};
    const Document after{{"a", mutate(before["a"], random)}, {"b", mutate(before["b"], random)}};
    const Document description = describe_update(before, after).value();
    ASSERT_EQ(replay(before, description).bytes(), after.bytes())
        << to_json(before) << " to " << to_json(after) << " by " << to_json(description);
  }
}

}  // namespace
}  // namespace shale::query
