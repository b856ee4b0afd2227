#include <gtest/gtest.h>

#include "tests/unit/transfer/formats/reading.hpp"

namespace shale::transfer {
namespace {

TEST(BsonFile, ADamagedDocumentCostsNoOtherUnlessItsLengthIs) {
  const std::string good(Document{{"a", 1}}.bytes());
  std::string bad = good;
  bad[4] = '\x55';
  EXPECT_EQ(outcome_of("bson", good + bad + good), (Outcome{"{'a':1}", "2!", "{'a':1}"}));
  EXPECT_TRUE(is_refused(outcome_of("bson", "\xFF\xFF\xFF\x7F" + good), "has no valid length"));
}

// Wherever the damage is, the reader ends, and the records before it are as they were.
TEST(DamagedFile, KeepsItsFirstRecord) {
  const std::string bson(Document{{"a", "x"}}.bytes());
  const std::tuple<std::string_view, std::string, std::string> files[] = {
      {"json", "{\"a\": \"x\"}\n",
       "{b: [/r/, {\"$date\": 1}, 'y', Long(2)], // z\n\"c\": 1e5}\n[{}]"},
      {"bson", bson, std::string(testing::json("{'a': [1, {'b': 'y'}], 'c': 2.5}").bytes()) + bson},
  };
  testing::RandomValues random(1);
  for (const auto& [format, first, rest] : files) {
    for (int i = 0; i < 150; ++i) {
      std::string damaged = rest;
      for (int edits = 0; edits < 3; ++edits) {
        damaged.replace(random.below(damaged.size()), random.below(3), random.below(2),
                        rest[random.below(rest.size())]);
      }
      ASSERT_EQ(outcome_of(format, first + damaged).at(0), "{'a':'x'}") << damaged;
    }
  }
}

}  // namespace
}  // namespace shale::transfer
