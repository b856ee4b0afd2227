#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>

#include "document/compare.hpp"
#include "query/accumulator/table.hpp"
#include "tests/unit/support/values.hpp"

namespace shale::query {
namespace {

using testing::json;

AccumulatorCall call_of(std::string_view spec) {
  return parse_accumulated_field({"out", json(spec).as_value()}, std::make_shared<Context>()).call;
}

TEST(Accumulator, SlidingGivesWhatAFreshStartWould) {
  const std::string_view specs[] = {
      "{'$sum': '$n'}",
      "{'$avg': '$n'}",
      "{'$min': '$v'}",
      "{'$max': '$v'}",
      "{'$first': '$v'}",
      "{'$last': '$v'}",
      "{'$push': '$v'}",
      "{'$concatArrays': {'$range': [0, '$k']}}",
      "{'$firstN': {'n': 3, 'input': '$v'}}",
      "{'$lastN': {'n': 3, 'input': '$v'}}",
      "{'$minN': {'n': 3, 'input': '$v'}}",
      "{'$maxN': {'n': 3, 'input': '$v'}}",
      "{'$topN': {'n': 3, 'sortBy': {'k': -1}, 'output': '$v'}}",
      "{'$percentile': {'input': '$n', 'p': [0, 0.3, 1], 'method': 'approximate'}}",
  };
  for (const std::string_view spec : specs) {
    const AccumulatorCall call = call_of(spec);
    const size_t n = call.n.is_absent() ? 1 : 3;
    const auto sliding = call.row->make_sliding({.call = call, .n = n, .slides = true});
    testing::RandomValues random(1);
    std::deque<Value> window;
    for (int step = 0; step < 500; ++step) {
      const auto k = static_cast<int32_t>(random.below(5));
      const Value number = k == 0 ? Value(random.below(9) == 0 ? HUGE_VAL : 0.25) : Value(k - 3);
      window.push_back(call.argument.evaluate({{"k", k}, {"n", number}, {"v", random.value(1)}}));
      sliding->add(window.back());
      for (const size_t size = random.below(12); window.size() > size; window.pop_front()) {
        sliding->remove(window.front());
      }
      const AccumulatorPtr fresh = call.start();
      for (const Value& value : window) fresh->add(value);
      ASSERT_TRUE(document::equal(sliding->result(), fresh->result())) << spec << " at " << step;
    }
  }
}

TEST(Accumulator, APercentileOfManyInputsIsCloseAndBounded) {
  const AccumulatorCall call =
      call_of("{'$percentile': {'input': 1, 'p': [0, 0.5, 0.99, 1], 'method': 'approximate'}}");
  std::vector<int32_t> inputs(1'200'000);
  std::iota(inputs.begin(), inputs.end(), 1);
  std::shuffle(inputs.begin(), inputs.end(), std::mt19937(1));
  const AccumulatorPtr state = call.start();
  for (const int32_t input : inputs) state->add(Value(input));

  const Value result = state->result();
  const auto percentile = [&](size_t i) { return result.as_document().at(i).as_double(); };
  EXPECT_EQ(percentile(0), 1);
  EXPECT_NEAR(percentile(1), 600'000, 120);
  EXPECT_NEAR(percentile(2), 1'188'000, 120);
  EXPECT_EQ(percentile(3), 1'200'000);
  EXPECT_LT(state->bytes(), inputs.size() * sizeof(double));
}

TEST(Accumulator, CollectingStopsAtTheMemoryLimit) {
  for (const std::string_view spec :
       {"{'$push': 1}", "{'$addToSet': 1}", "{'$firstN': {'n': 99, 'input': 1}}"}) {
    const AccumulatorCall call = call_of(spec);
    const AccumulatorPtr state = call.start();
    const auto add_large_values = [&](int count) {
      for (int i = 0; i < count; ++i) {
        const std::string bytes(size_t{8} << 20, static_cast<char>(count + i));
        state->add(Value(document::Binary{document::Binary::generic, bytes}));
      }
    };
    EXPECT_EQ(testing::thrown_code([&] { add_large_values(1); }), 0) << spec;
    EXPECT_EQ(testing::thrown_code([&] { add_large_values(12); }),
              code::exceeded_memory_limit.number)
        << spec;
  }
}

}  // namespace
}  // namespace shale::query
