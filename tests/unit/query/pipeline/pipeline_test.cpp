// How pipelines do their work. What they answer is recorded in tests/cases/pipeline/.

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "query/pipeline/joins/key_join.hpp"
#include "query/pipeline/nested_field.hpp"
#include "tests/unit/query/pipeline/memory_collections.hpp"

namespace shale::query {
namespace {

using testing::json;
using testing::json_value;
using testing::RandomValues;
using testing::thrown_code;

using Strings = std::vector<std::string>;

Strings bytes_of(Stream& stream) {
  Strings all;
  while (const auto document = stream.next()) all.emplace_back(document->bytes());
  return all;
}

class PipelineTest : public ::testing::Test {
 protected:
  StageContext where() const {
    return {std::make_shared<Context>(Context{.spill = spill}), {"db", "c"}};
  }
  Pipeline parse(const std::string& stages) const {
    return {json_value(stages).as_document(), where()};
  }
  Strings run(const std::string& stages) {
    collections->finds.clear();
    return bytes_of(*run_pipeline(collections, parse(stages), where()));
  }

  // {_id: i, k: i % keys}
  void fill(const std::string& name, int count, int keys) {
    for (int i = 0; i < count; ++i) documents(name).push_back({{"_id", i}, {"k", i % keys}});
  }
  void fill_randomly(const std::string& name, int count, RandomValues& random) {
    documents(name).clear();
    for (int i = 0; i < count; ++i) {
      const Document fields = random.document(2);
      DocBuilder document;
      document.add("_id", i);
      for (const std::string_view key : {"a", "b"}) {
        // A filter cannot ask for undefined.
        const bool usable = document::describe(fields[key]).find("undefined") == std::string::npos;
        if (usable) document.add(key, fields[key]);
      }
      documents(name).push_back(document.finish());
    }
  }
  std::vector<Document>& documents(const std::string& name) { return collections->documents[name]; }
  const std::vector<Selection>& finds(const std::string& name) { return collections->finds[name]; }

  std::shared_ptr<MemoryCollections> collections = std::make_shared<MemoryCollections>();
  SpillPolicy spill;
};

TEST_F(PipelineTest, StorageGetsFiltersAndSlicesFromBehindOtherStages) {
  run("[{'$sort': {'s': -1}}, {'$set': {'x': '$y'}}, {'$match': {'a': 1}}, {'$match': {'b': 2}},"
      " {'$limit': 10}, {'$skip': 3}, {'$project': {'_id': 0, 'x': 1}}]");
  const Selection& selection = finds("c").at(0);
  EXPECT_EQ(selection.filter.spec().bytes(), json("{'$and': [{'a': 1}, {'b': 2}]}").bytes());
  EXPECT_EQ(selection.sort.at(0).path, Path("s"));
  EXPECT_EQ(selection.skip, 3);
  EXPECT_EQ(selection.limit, 7);
  EXPECT_FALSE(selection.needs.whole_document);
}

TEST_F(PipelineTest, OtherCollectionsAreReadOnlyAsFarAsNeeded) {
  fill("c", 3, 3);
  run("[{'$lookup': {'from': 'f', 'localField': 'k', 'foreignField': 'k', 'as': 'j'}},"
      " {'$unwind': '$j'}, {'$unionWith': 'u'}, {'$group': {'_id': '$j.name'}}]");
  const Dependencies& joined = finds("f").at(0).needs;
  EXPECT_FALSE(joined.whole_document);
  EXPECT_EQ(joined.paths, (std::vector{Path("name"), Path("k")}));
  const Dependencies& united = finds("u").at(0).needs;
  EXPECT_FALSE(united.whole_document);
  EXPECT_EQ(united.paths, std::vector{Path("j.name")});
}

TEST_F(PipelineTest, CountingFetchesNoDocument) {
  fill("c", 30, 3);
  EXPECT_EQ(run("[{'$match': {'k': 1}}, {'$skip': 4}, {'$count': 'n'}]"),
            Strings{std::string(json("{'n': 6}").bytes())});
  EXPECT_TRUE(finds("c").empty());
}

TEST_F(PipelineTest, RewritesKeepTheOutput) {
  const Strings stages = {
      "{'$match': {'a': {'$gt': 0}, '_id': {'$lt': 30}}}",
      "{'$match': {'$or': [{'b': null}, {'j._id': 3}]}}",
      "{'$match': {'a.b': {'$exists': false}}}",
      "{'$match': {'$expr': {'$lt': ['$a', '$b']}}}",
      "{'$sort': {'a': 1}}",
      "{'$sort': {'b.a': -1}}",
      "{'$skip': 4}",
      "{'$limit': 4}",
      "{'$limit': 25}",
      "{'$set': {'a': '$b'}}",
      "{'$unset': 'a.b'}",
      "{'$project': {'a.a': 1, 'b': 1}}",
      "{'$unwind': {'path': '$a', 'includeArrayIndex': 'b'}}",
      "{'$unwind': {'path': '$j', 'preserveNullAndEmptyArrays': true, 'includeArrayIndex': 'i'}}",
      "{'$lookup': {'from': 'c', 'localField': 'a', 'foreignField': '_id', 'as': 'j'}}",
      "{'$group': {'_id': null, 'a': {'$sum': 1}}}",
  };
  RandomValues random(1);
  fill_randomly("c", 40, random);
  for (int round = 0; round < 300; ++round) {
    std::string whole;
    StreamPtr one_by_one = stream_of(documents("c"));
    for (int i = 0; i < 4; ++i) {
      const std::string& stage = stages[random.below(stages.size())];
      whole += (i == 0 ? "[" : ", ") + stage;
      one_by_one = parse('[' + stage + ']').open(std::move(one_by_one), collections);
    }
    ASSERT_EQ(run(whole + ']'), bytes_of(*one_by_one)) << whole;
  }
}

TEST_F(PipelineTest, SpilledGroupsEqualThoseInMemory) {
  RandomValues random(2);
  fill_randomly("c", 1500, random);
  const std::string group =
      "[{'$group': {'_id': '$a', 'first': {'$first': '$b'}, 'all': {'$push': '$b'},"
      " 'n': {'$sum': 1}, 'last': {'$last': '$_id'}}}, {'$sort': {'last': 1}}]";
  const Strings in_memory = run(group);
  spill.memory_bytes = 20'000;
  EXPECT_EQ(run(group), in_memory);
  spill.allow_disk_use = false;
  EXPECT_EQ(thrown_code([&] { run(group); }), 292);
}

TEST_F(PipelineTest, JoinsAskForManyKeysAtOnce) {
  fill("c", 600, 600);
  fill("f", 600, 300);
  const std::string by_k = "{'$match': {'$expr': {'$eq': ['$k', '$$v']}}}";
  const std::string from_f = "{'$lookup': {'from': 'f', 'as': 'j', ";
  const std::string with_v = from_f + "'let': {'v': '$k'}, 'pipeline': [";
  const std::string on_k = from_f + "'localField': 'k', 'foreignField': 'k'";
  const struct {
    std::string stage;
    size_t queries;
  } joins[] = {
      {on_k + "}}", 2},
      {on_k + ", 'pipeline': [{'$sort': {'_id': -1}}, {'$limit': 1}]}}", 2},
      {with_v + by_k + "]}}", 2},
      {with_v + by_k + ", " + on_k + "}}]}}", 6},
      {with_v + "{'$group': {'_id': '$k'}}, {'$set': {'k': '$_id'}}, " + by_k + "]}}", 1},
      {with_v + "{'$limit': 3}, {'$set': {'v': '$$v'}}]}}", 1},
      {"{'$graphLookup': {'from': 'f', 'startWith': '$k', 'connectFromField': 'k',"
       " 'connectToField': '_id', 'as': 'j'}}",
       6},
  };
  for (const auto& [stage, queries] : joins) {
    EXPECT_EQ(run('[' + stage + ']').size(), 600) << stage;
    EXPECT_LE(finds("f").size(), queries) << stage;
  }
}

TEST_F(PipelineTest, BatchedLookupsFindWhatOneQueryForEachWould) {
  RandomValues random(3);
  fill_randomly("c", 60, random);
  fill_randomly("f", 60, random);
  for (const std::string field : {"a", "a.b", "a.0"}) {
    Strings expected;
    for (const Document& input : documents("c")) {
      std::vector<Value> keys;
      add_values_at(input, Path("b"), keys);
      if (keys.empty()) keys.push_back(Value::null());
      const Filter filter(key_filter(Path(field), keys), where().context);
      ArrayBuilder matches;
      for (const Document& other : documents("f")) {
        if (filter.matches(other)) matches.add(other);
      }
      expected.emplace_back(with_nested_field(input, Path("j"), matches.finish()).bytes());
    }
    const auto by_expression = [&](const std::string& operand) {
      return run(
          "[{'$lookup': {'from': 'f', 'as': 'j', 'let': {'v': '$b'}, 'pipeline':"
          " [{'$match': {'$expr': {'$eq': ['$" +
          field + "', " + operand + "]}}}]}}]");
    };
    for (const size_t memory : {100'000'000, 2'000}) {
      spill.memory_bytes = memory;
      EXPECT_EQ(run("[{'$lookup': {'from': 'f', 'localField': 'b', 'foreignField': '" + field +
                    "', 'as': 'j'}}]"),
                expected)
          << field;
      // The second hides the variable, so that every foreign document is tested.
      EXPECT_EQ(by_expression("'$$v'"), by_expression("{'$cond': [true, '$$v', 0]}")) << field;
    }
  }
}

TEST_F(PipelineTest, GraphSearchesInPartsWhenABatchIsTooLarge) {
  for (int i = 0; i < 40; ++i) documents("c").push_back({{"_id", i}, {"next", (i + 1) % 40}});
  const std::string search =
      "[{'$graphLookup': {'from': 'c', 'startWith': '$next', 'connectFromField': 'next',"
      " 'connectToField': '_id', 'depthField': 'depth', 'as': 'j'}}]";
  const Strings at_once = run(search);
  const size_t queries = finds("c").size();
  spill.memory_bytes = 50'000;
  EXPECT_EQ(run(search), at_once);
  EXPECT_GT(finds("c").size(), queries);
}

TEST_F(PipelineTest, ARandomSubPipelineRunsForEachDocument) {
  fill("c", 40, 1);
  const Strings drawn =
      run("[{'$lookup': {'from': 'c', 'pipeline': [{'$sample': {'size': 1}}], 'as': 'j'}},"
          " {'$unset': '_id'}]");
  EXPECT_GT(std::set(drawn.begin(), drawn.end()).size(), 1);
}

TEST_F(PipelineTest, StagesStopBeforeTheyExhaustMemory) {
  const Document large{{"k", 1}, {"padding", std::string(size_t{8} << 20, 'x')}};
  for (int i = 0; i < 14; ++i)
    documents("c").push_back(with_nested_field(large, Path("_id"), Value(i)));
  const std::pair<std::string, int> limits[] = {
      {"{'$lookup': {'from': 'c', 'localField': 'k', 'foreignField': 'k', 'as': 'j'}}", 4568},
      {"{'$graphLookup': {'from': 'c', 'startWith': 1, 'connectFromField': 'k',"
       " 'connectToField': 'k', 'as': 'j'}}",
       40099},
      {"{'$facet': {'all': []}}", 4031700},
  };
  for (const auto& limit : limits) {
    EXPECT_EQ(thrown_code([&] { run('[' + limit.first + ']'); }), limit.second);
  }
}

TEST_F(PipelineTest, ListsEveryCollectionThatItReaches) {
  using enum Access::Action;
  std::vector<Access> accesses;
  parse(
      "[{'$facet': {'x': [{'$unionWith': {'coll': 'u', 'pipeline': [{'$lookup':"
      " {'from': 'l', 'pipeline': [], 'as': 'j'}}]}}]}}, {'$out': {'db': 'other', 'coll': 'o'}}]")
      .add_accesses({"db", "c"}, accesses);
  const std::vector<Access> expected = {{{"db", "c"}, find},
                                        {{"db", "u"}, find},
                                        {{"db", "l"}, find},
                                        {{"other", "o"}, insert},
                                        {{"other", "o"}, remove}};
  EXPECT_EQ(accesses, expected);
}

}  // namespace
}  // namespace shale::query
