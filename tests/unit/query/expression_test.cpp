// What recorded cases cannot show: the shape of parsed expressions, and their limits.

#include "query/expression/expression.hpp"

#include <gtest/gtest.h>

#include "query/expression/variables.hpp"
#include "query/numeric/sum.hpp"
#include "tests/unit/support/values.hpp"

namespace shale::query {
namespace {

using testing::json_value;
using testing::thrown_code;

Expression parse(std::string_view json, const Context& context = {}) {
  return parse_expression(json_value(json), std::make_shared<Context>(context));
}

int evaluation_error(std::string_view json, const Context& context = {}) {
  return thrown_code([&] { parse(json, context).evaluate(Document()); });
}

std::vector<std::string> paths_read(std::string_view json) {
  Dependencies dependencies;
  parse(json).add_dependencies(dependencies);
  std::vector<std::string> paths;
  for (const Path& path : dependencies.paths) paths.push_back(path.dotted());
  return paths;
}

TEST(Expression, TellsItsOperatorAndOperands) {
  const Expression call = parse("{'$cond': ['$a.b', {'$add': [1, 2]}, ['$c']]}");
  EXPECT_EQ(call.operator_name(), "$cond");
  EXPECT_EQ(call.operand("if").path.dotted(), "a.b");
  EXPECT_TRUE(call.operand("then").value.identical(Value(3)));
  EXPECT_EQ(call.operand("else").kind, Expression::Kind::array);
}

TEST(Expression, DependsOnFieldsButNotOnVariables) {
  using Paths = std::vector<std::string>;
  EXPECT_EQ(paths_read("{'$map': {'input': '$a', 'in': ['$$this.x', '$$ROOT.b.c']}}"),
            (Paths{"a", "b.c"}));
  EXPECT_EQ(paths_read("{'$let': {'vars': {'CURRENT': '$a'}, 'in': '$x'}}"), Paths{"a"});
  EXPECT_EQ(paths_read("{'$and': ['$a', false]}"), Paths{});
}

TEST(Expression, FoldsAVariableOnlyIfItHasAValue) {
  Context context;
  set_variable(context, "v", Value(2));
  EXPECT_TRUE(parse("{'$add': ['$$v', 1]}", context).value.identical(Value(3)));
  set_variable(context, "v", Value());
  const Expression unfolded = parse("{'$add': ['$$v', 1]}", context);
  EXPECT_FALSE(unfolded.is_constant());
  EXPECT_TRUE(unfolded.evaluate(Document()).is_null());
}

TEST(Expression, ReadsTheClockWhereNoCommandHasFixedNow) {
  const Expression now = parse("'$$NOW'");
  EXPECT_FALSE(now.is_constant());
  EXPECT_TRUE(now.evaluate(Document()).is(Type::date));
}

TEST(Expression, StopsNestingWithoutBound) {
  EXPECT_EQ(
      evaluation_error("{'$reduce': {'input': {'$range': [0, 100000]}, 'initialValue': 0,"
                       "'in': {'$setField': {'field': 'a', 'input': {}, 'value': '$$value'}}}}"),
      code::overflow.number);
}

TEST(Expression, StopsGrowingWithoutBound) {
  Context context;
  set_variable(context, "big", Value::array({std::string(size_t{1} << 20, 'x')}));
  EXPECT_EQ(evaluation_error("{'$reduce': {'input': {'$range': [0, 40]}, 'initialValue': '$$big',"
                             "'in': {'$concatArrays': ['$$value', '$$value']}}}",
                             context),
            code::exceeded_memory_limit.number);
}

TEST(Expression, LoopsCanBeInterrupted) {
  const Context context;
  context.interrupt->kill(code::interrupted);
  EXPECT_EQ(evaluation_error("{'$map': {'input': [1], 'in': 1}}", context),
            code::interrupted.number);
}

TEST(Expression, RefusesJavaScript) {
  EXPECT_EQ(evaluation_error("{'$function': {'body': 'f', 'args': [], 'lang': 'js'}}"), 31264);
}

TEST(Sum, LosesNothingToRoundingOrToOverflowOnTheWay) {
  constexpr int64_t greatest = std::numeric_limits<int64_t>::max();
  const std::pair<Value, Value> cases[] = {
      {Value::array({}), 0},
      {Value::array({2147483647, 1, "text", -1}), 2147483647},
      {Value::array({2147483647, 1}), int64_t{2147483648}},
      {Value::array({greatest, greatest, -greatest}), greatest},
      {Value::array({greatest, 1}), 0x1p63},
      {Value::array({1e16, 1.0, 1.0}), 1e16 + 2},
      {Value::array({1e308, 1e308, 1.0}), std::numeric_limits<double>::infinity()},
      {Value::array({1, 0.5, document::Decimal(2)}), *document::Decimal::parse_exactly("3.5")},
  };
  for (const auto& [terms, expected] : cases) {
    numeric::Sum sum;
    for (const Element term : terms.as_document()) sum.add(term.value);
    EXPECT_TRUE(sum.total().identical(expected))
        << document::describe(terms) << " gave " << document::describe(sum.total());
  }
}

}  // namespace
}  // namespace shale::query
