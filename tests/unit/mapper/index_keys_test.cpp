#include "mapper/index_keys.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "document/ordered_key.hpp"
#include "query/index/hash.hpp"
#include "tests/unit/support/indexes.hpp"

namespace shale::testing {
namespace {

// `tuples` is an array with an array of values for each key.
std::vector<std::string> encoded(std::string_view tuples) {
  std::vector<std::string> keys;
  const Value parsed = json_value(tuples);
  for (const Element tuple : parsed.as_document()) {
    std::string& key = keys.emplace_back();
    for (const Element part : tuple.value.as_document()) {
      document::append_ordered_key(key, part.value);
    }
  }
  std::sort(keys.begin(), keys.end());
  return keys;
}

TEST(IndexKeys, FollowMongoDbsRules) {
  constexpr struct {
    std::string_view key, options, document, keys;
    uint32_t multikey_fields = 0;
  } cases[] = {
      {"{'a': 1}", "", "{'a': 1, 'a': 2}", "[[1]]"},
      {"{'a': 1, 'b.c': 1}", "", "{'b': 5}", "[[null, null]]"},
      {"{'a': 1}", "", "{'a': [2, 1, 2.0, [3]]}", "[[1], [2], [[3]]]", 1},
      {"{'a': 1}", "", "{'a': []}", "[[{'$undefined': true}]]", 1},
      {"{'a.b': 1}", "", "{'a': []}", "[[null]]", 1},
      {"{'a.b': 1}", "", "{'a': [{'b': [1, 2]}, 7, [{'b': 3}]]}", "[[1], [2], [null]]", 1},
      {"{'k': 1, 'a.x': 1, 'a.y': 1}", "", "{'k': 0, 'a': [{'x': 1, 'y': [2, 3]}, {'x': 4}]}",
       "[[0, 1, 2], [0, 1, 3], [0, 4, null]]", 6},
      {"{'a.1': 1}", "", "{'a': [5, [6, 7]]}", "[[[6, 7]]]", 1},
      {"{'a.0.b': 1}", "", "{'a': [{'b': [1, 2]}, {'b': 3}]}", "[[1], [2]]", 1},
      {"{'a.5': 1}", "", "{'a': [{'5': 1}]}", "[[1]]", 1},
      {"{'a': 1, 'b': 1}", "'sparse': true", "{'c': 1}", "[]"},
      {"{'a': 1, 'b': 1}", "'sparse': true", "{'b': null}", "[[null, null]]"},
      {"{'a.b': 1}", "'sparse': true", "{'a': [{'b': 1}, {}]}", "[[1]]", 1},
      {"{'a': 1}", "'partialFilterExpression': {'b': 1}", "{'a': 1}", "[]"},
      {"{'a': 1}", "'partialFilterExpression': {'b': 1}", "{'b': 1}", "[[null]]"},
      {"{'$**': 1}", "", "{'_id': 1, 'a': [{'b': 1}, [2], {}], 'c': []}",
       "[['a.b', 1], ['a', [2]], ['a', {}], ['c', {'$undefined': true}]]", 1},
      {"{'a.b.$**': 1}", "", "{'a': [1, {'b': 2, 'bc': 3}]}", "[['a.b', 2]]", 1},
      {"{'$**': 1}", "'wildcardProjection': {'_id': 1, 'a': {'b': 0}}",
       "{'_id': 1, 'a': {'b': 2, 'c': 3}}", "[['_id', 1], ['a.c', 3]]", 1},
      {"{'k': 1, 'a.$**': 1}", "", "{'k': 7}", "[[7, {'$minKey': 1}, {'$minKey': 1}]]", 2},
  };
  for (const auto& row : cases) {
    SCOPED_TRACE(fmt::format("{} {} of {}", row.key, row.options, row.document));
    const mapper::IndexKeys keys = keys_of(index_on(row.key, row.options), json(row.document));
    EXPECT_EQ(keys.keys, encoded(row.keys));
    EXPECT_EQ(keys.multikey_fields, row.multikey_fields);
  }
}

TEST(IndexKeys, RefuseWhatMongoDbCannotIndex) {
  constexpr struct {
    std::string_view key, document;
    int code;
  } cases[] = {
      {"{'a': 1, 'b': 1}", "{'a': [1], 'b': []}", 171},
      {"{'a.x': 1, 'a.y': 1}", "{'a': [{'x': [1], 'y': [2]}]}", 171},
      {"{'a.0': 1}", "{'a': [{'0': 1}]}", 16746},
      {"{'a.b': 'hashed'}", "{'a': [{'b': 1}]}", 16766},
      {"{'a': 1, 'b': 'hashed'}", "{'a': [1]}", 16766},
      {"{'a': 1, 'b.$**': 1}", "{'a': [1]}", 7246301},
  };
  for (const auto& row : cases) {
    EXPECT_EQ(thrown_code([&] { keys_of(index_on(row.key), json(row.document)); }), row.code)
        << row.key << " of " << row.document;
  }
}

TEST(IndexKeys, OneDocumentLeavesNothingForTheNext) {
  const query::IndexSpec pair = index_on("{'a': 1, 'b': 1}");
  const query::IndexSpec nested = index_on("{'a.c': 1}");
  const mapper::IndexTree tree({&pair, &nested});
  mapper::KeyCollector collector(tree);

  EXPECT_EQ(collect_keys(collector, json("{'a': {'c': 1}}"))[1].keys, encoded("[[1]]"));
  EXPECT_THROW(collect_keys(collector, json("{'a': [1], 'b': [2]}")), Error);
  const auto keys = collect_keys(collector, json("{'b': 3}"));
  EXPECT_EQ(keys[0].keys, encoded("[[null, 3]]"));
  EXPECT_EQ(keys[1].keys, encoded("[[null]]"));
}

TEST(IndexKeys, LongKeysAreCutButStayDistinct) {
  const query::IndexSpec index = index_on("{'a': -1}");
  const std::string start(5000, 'x');
  const Document document{{"a", Value::array({start + "1", start + "2"})}};
  const mapper::IndexKeys keys = keys_of(index, document);

  ASSERT_EQ(keys.keys.size(), 2);
  EXPECT_TRUE(keys.cut);
  EXPECT_LT(keys.keys[0].size(), 2704);
  const Document second{{"a", start + "2"}};
  EXPECT_EQ(mapper::key_value(index, document, keys_of(index, second).keys[0]).bytes(),
            second.bytes());
}

// The numbers are those of mongod's $toHashedIndexKey.
TEST(IndexHash, IsMongoDbs) {
  constexpr std::pair<std::string_view, int64_t> cases[] = {
      {"null", 2338878944348059895},
      {"42", -944302157085130861},
      {"42.9", -944302157085130861},
      {"9223372036854775808.0", 4532067210535695462},
      {"{'$numberDecimal': '1.5'}", 848411777775835583},
      {"'text'", -1947863280617072965},
      {"true", 6405873908747105701},
      {"{'$minKey': 1}", 7961148599568647290},
      {"{'a': [1, {'b': 'c'}]}", 5743252252787815422},
      {"{'$code': 'f', '$scope': {'x': 1}}", -8887691892372249048},
  };
  for (const auto& [value, hash] : cases) {
    EXPECT_EQ(query::index_hash(json_value(value)), hash) << value;
  }
}

}  // namespace
}  // namespace shale::testing
