#include <gtest/gtest.h>

#include <algorithm>

#include "query/spill/sorter.hpp"
#include "query/spill/spool.hpp"
#include "tests/unit/support/values.hpp"

namespace shale::query {
namespace {

using testing::RandomValues;
using testing::thrown_code;

using Record = std::pair<std::string, std::string>;

ContextPtr context_with(SpillPolicy policy) {
  return std::make_shared<Context>(Context{.spill = std::move(policy)});
}

// Short keys repeat, and long ones differ only past their first eight bytes.
std::vector<Record> random_records(uint32_t seed, int count) {
  RandomValues random(seed);
  std::vector<Record> records;
  for (int i = 0; i < count; ++i) {
    std::string key(random.below(12), '\0');
    for (char& byte : key) byte = random.below(5) == 0 ? '\xF0' : '\0';
    const size_t padding = random.below(500) == 0 ? 100'000 : random.below(40);
    records.emplace_back(key, Document{{"i", i}, {"padding", std::string(padding, 'x')}}.bytes());
  }
  return records;
}

std::vector<Record> through_sorter(const std::vector<Record>& records, SpillPolicy policy,
                                   std::optional<int64_t> limit) {
  Sorter sorter(context_with(std::move(policy)), limit);
  for (const auto& [key, bytes] : records) sorter.add(key, DocView(bytes.data()));
  std::vector<Record> result;
  while (const auto record = sorter.next())
    result.emplace_back(record->key(), record->document().bytes());
  return result;
}

TEST(Sorter, AgreesWithAStableSortAtAnyMemoryAndLimit) {
  const std::vector<Record> records = random_records(1, 2000);
  std::vector<Record> all = records;
  std::stable_sort(all.begin(), all.end(), [](const Record& left, const Record& right) {
    return left.first < right.first;
  });
  for (const size_t memory : {1'000, 50'000, 100'000'000}) {
    for (const int64_t limit : {0, 1, 7, 900, 2000, 5000}) {
      const std::vector<Record> expected(all.begin(), all.begin() + std::min<int64_t>(limit, 2000));
      EXPECT_TRUE(through_sorter(records, {memory}, limit) == expected) << memory << ' ' << limit;
    }
    EXPECT_TRUE(through_sorter(records, {memory}, std::nullopt) == all) << memory;
  }
}

TEST(Sorter, NeedsDiskOnlyForWhatItMustKeep) {
  const std::vector<Record> records = random_records(2, 5000);
  const SpillPolicy no_disk{.memory_bytes = 300'000, .allow_disk_use = false};
  EXPECT_EQ(thrown_code([&] { through_sorter(records, no_disk, std::nullopt); }), 292);
  EXPECT_EQ(through_sorter(records, no_disk, 10).size(), 10);
}

TEST(Sorter, ReportsADirectoryThatCannotBeWritten) {
  const SpillPolicy policy{.memory_bytes = 100, .directory = "/dev/null/spill"};
  EXPECT_EQ(thrown_code([&] { through_sorter(random_records(3, 10), policy, std::nullopt); }), 96);
}

TEST(Spool, ReadersAreIndependentAndOutliveIt) {
  const std::vector<Record> records = random_records(4, 1000);
  StreamPtr first;
  StreamPtr second;
  {
    Spool spool({.memory_bytes = 5000});
    for (const Record& record : records) spool.add(DocView(record.second.data()));
    first = spool.read();
    second = spool.read();
  }
  for (const Record& record : records) {
    ASSERT_EQ(first->next().value().bytes(), record.second);
    ASSERT_EQ(second->next().value().bytes(), record.second);
  }
  EXPECT_FALSE(first->next());
}

}  // namespace
}  // namespace shale::query
