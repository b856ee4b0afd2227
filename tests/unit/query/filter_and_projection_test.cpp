// What filters and projections promise to storage and pipelines. Their answers are in tests/cases.

#include <gtest/gtest.h>

#include <algorithm>

#include "query/projection/projection.hpp"
#include "tests/unit/support/values.hpp"

namespace shale::query {
namespace {

using Kind = Condition::Kind;
using testing::json;
using testing::RandomValues;
using testing::thrown_code;

const ContextPtr context = std::make_shared<Context>();

Value dense_value(RandomValues& random, int depth);

// Has so few keys that the paths below often reach something.
Document dense_document(RandomValues& random, int depth = 3) {
  DocBuilder fields;
  for (const char* key : {"a", "b", "0"}) {
    if (random.below(3) != 0) fields.add(key, dense_value(random, depth));
  }
  return fields.finish();
}

Value dense_value(RandomValues& random, int depth) {
  const size_t shape = depth == 0 ? 0 : random.below(3);
  if (shape == 0) return random.scalar();
  if (shape == 1) return dense_document(random, depth - 1);
  ArrayBuilder elements;
  for (size_t n = random.below(3); n > 0; --n) elements.add(dense_value(random, depth - 1));
  return elements.finish();
}

// The least that a source may supply.
Document pruned(const Document& document, const Dependencies& needs) {
  if (needs.whole_document) return document;
  DocBuilder spec;
  spec.add("absent", true);
  std::vector<Path> paths = needs.paths;
  std::sort(paths.begin(), paths.end(), [](auto& a, auto& b) { return a.dotted() < b.dotted(); });
  const Path* last = nullptr;
  for (const Path& path : paths) {
    if (last != nullptr && path.starts_with(*last)) continue;
    spec.add(path.dotted(), true);
    last = &path;
  }
  return Projection::for_project(spec.finish().as_value(), context).apply(document);
}

TEST(Filter, ParsesToAFlatTree) {
  const Filter filter(json("{'$and': [{'a': {'$in': [1]}, 'b': {'$ne': 2}}], '$comment': 'x',"
                           "'$or': [{'c': {'$in': [1, 2]}}]}"),
                      context);
  std::vector<Kind> kinds;
  for (const Condition& child : filter.root().children) kinds.push_back(child.kind);
  EXPECT_EQ(kinds, (std::vector{Kind::equal, Kind::negation, Kind::in}));
}

TEST(Filter, OffersTheEqualitiesInAnExpressionToIndexes) {
  const Filter filter(json("{'$expr': {'$and': [{'$eq': [5, '$a']}, {'$eq': ['$b', null]}]}}"),
                      context);
  ASSERT_EQ(filter.root().children.size(), 2U);
  EXPECT_EQ(filter.root().children[0].kind, Kind::equal);
  EXPECT_EQ(filter.root().children[0].path.dotted(), "a");
}

TEST(Filter, NullDoesNotEqualUndefined) {
  const Document document{{"a", Value::of(Type::undefined)}};
  EXPECT_FALSE(Filter(json("{'a': null}"), context).matches(document));
  EXPECT_FALSE(Filter(json("{'a': {'$in': [null, 1]}}"), context).matches(document));
  EXPECT_EQ(thrown_code([&] { Filter(document, context); }), code::bad_value.number);
}

TEST(Filter, RefusesWhatItsUseForbids) {
  const auto refusal = [](const char* spec, FilterUse use) {
    return thrown_code([&] { Filter(json(spec), context, use); });
  };
  EXPECT_EQ(refusal("{'$expr': 1}", FilterUse::validator), 0);
  EXPECT_EQ(refusal("{'$expr': 1}", FilterUse::plain), code::query_feature_not_allowed.number);
  EXPECT_EQ(refusal("{'$where': 'true'}", FilterUse::stage), code::bad_value.number);
  EXPECT_EQ(refusal("{'$where': 'true'}", FilterUse::query), code::not_implemented.number);
}

TEST(Filter, ReadsOnlyItsDependencies) {
  RandomValues random(3);
  for (const char* spec :
       {"{'a.b': null}", "{'a.1': {'$exists': true}}", "{'a.b.0': {'$type': 'number'}}",
        "{'a.a': {'$size': 1}}", "{'a': {'$elemMatch': {'b': null}}}",
        "{'$expr': {'$gt': ['$a.b', '$b']}}", "{'$jsonSchema': {'minProperties': 2}}"}) {
    const Filter filter(json(spec), context);
    Dependencies needs;
    filter.add_dependencies(needs);
    int matches = 0;
    for (int round = 0; round < 300; ++round) {
      const Document document = dense_document(random);
      matches += filter.matches(document) ? 1 : 0;
      ASSERT_EQ(filter.matches(pruned(document, needs)), filter.matches(document))
          << spec << " on " << describe(document);
    }
    EXPECT_GT(matches, 0) << spec;
  }
}

TEST(Projection, ReadsOnlyWhatItNeeds) {
  RandomValues random(4);
  for (const char* spec : {"{'a.b': 1}", "{'a.b': '$b.a'}", "{'a': {'$elemMatch': {'b': null}}}",
                           "{'_id': 1, 'a.b': {'$slice': -1}}"}) {
    const Projection projection = Projection::for_find(json(spec), Filter(), context);
    ASSERT_FALSE(projection.needs().whole_document) << spec;
    for (int round = 0; round < 300; ++round) {
      const Document document = dense_document(random);
      ASSERT_EQ(projection.apply(pruned(document, projection.needs())).bytes(),
                projection.apply(document).bytes())
          << spec << " on " << describe(document);
    }
  }
}

TEST(Projection, RefusesToNestWithoutBound) {
  const Projection wrap = Projection::for_project(json("{'a.b': '$$ROOT'}").as_value(), context);
  Document document;
  const auto wrap_often = [&] {
    for (int i = 0; i < 200; ++i) document = wrap.apply(Document{{"c", document}});
  };
  EXPECT_EQ(thrown_code(wrap_often), code::overflow.number);
}

}  // namespace
}  // namespace shale::query
