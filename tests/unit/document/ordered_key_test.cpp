#include "document/ordered_key.hpp"

#include <gtest/gtest.h>

#include "document/compare.hpp"
#include "tests/unit/support/values.hpp"

namespace shale::document {
namespace {

using testing::json_value;

int sign(int number) {
  return (number > 0) - (number < 0);
}

TEST(OrderedKey, SortsAsValuesCompare) {
  testing::RandomValues random(1);
  for (int round = 0; round < 50'000; ++round) {
    const Value left = random.value(2);
    const Value right = random.value(2);
    const int expected = sign(compare(left, right));
    ASSERT_EQ(sign(ordered_key(left).compare(ordered_key(right))), expected)
        << describe(left) << " against " << describe(right);

    std::string left_descending;
    std::string right_descending;
    append_ordered_key(left_descending, left, nullptr, true);
    append_ordered_key(right_descending, right, nullptr, true);
    ASSERT_EQ(sign(left_descending.compare(right_descending)), -expected);
  }
}

TEST(OrderedKey, LiesWithinItsRank) {
  testing::RandomValues random(2);
  for (int round = 0; round < 1000; ++round) {
    const Value value = random.value();
    EXPECT_GE(ordered_key(value), rank_begin_key(value.type()));
    EXPECT_LT(ordered_key(value), rank_end_key(value.type()));
  }
}

TEST(OrderedKey, IsOneForEqualNumbersOfAnyType) {
  EXPECT_EQ(ordered_key(Value(1)), ordered_key(Value(1.0)));
  EXPECT_EQ(ordered_key(Value(1)), ordered_key(Value(int64_t{1})));
  EXPECT_EQ(ordered_key(Value(1)), ordered_key(json_value("{'$numberDecimal': '1.000'}")));
}

TEST(Compare, IsExactWhereDoublesRound) {
  EXPECT_GT(compare(Value((int64_t{1} << 53) + 1), Value(0x1p53)), 0);
  EXPECT_LT(compare(json_value("{'$numberDecimal': '0.1'}"), Value(0.1)), 0);
}

TEST(Compare, OrdersFieldsByTypeBeforeName) {
  EXPECT_LT(compare(json_value("{'b': 1}"), json_value("{'a': 'x'}")), 0);
}

}  // namespace
}  // namespace shale::document
