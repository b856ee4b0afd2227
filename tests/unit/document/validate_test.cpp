#include "document/validate.hpp"

#include <gtest/gtest.h>

#include "tests/unit/support/values.hpp"

namespace shale::document {
namespace {

using testing::thrown_code;

Document nested(int depth) {
  return depth == 1 ? Document() : Document{{"a", nested(depth - 1)}};
}

TEST(Validate, AcceptsWhatBuildersMakeAndRefusesEveryTruncation) {
  testing::RandomValues random(3);
  for (int round = 0; round < 300; ++round) {
    const Document document = random.document();
    EXPECT_EQ(validate(document.bytes()).bytes(), document.bytes());
    const std::string_view cut = document.bytes().substr(0, random.below(document.size()));
    EXPECT_EQ(thrown_code([&] { validate(cut); }), code::invalid_bson.number);
  }
}

TEST(Validate, PassesOnlyDamageThatViewsCanWalk) {
  testing::RandomValues random(4);
  for (int round = 0; round < 5000; ++round) {
    std::string bytes(random.document().bytes());
    bytes[random.below(bytes.size())] = static_cast<char>(random.below(256));
    if (thrown_code([&] { validate(bytes); }) != 0) continue;
    DocBuilder copy;
    for (const Element element : DocView(bytes.data())) copy.add(element);
    EXPECT_EQ(copy.finish().bytes(), DocView(bytes.data()).bytes());
  }
}

TEST(Validate, BoundsNesting) {
  const Document deepest = nested(max_depth + 1);
  EXPECT_EQ(nesting_depth(validate(deepest.bytes())), max_depth + 1);
  EXPECT_EQ(thrown_code([] { validate(nested(max_depth + 2).bytes()); }), code::overflow.number);
}

TEST(Utf8, RefusesOverlongFormsSurrogatesAndCutCharacters) {
  EXPECT_TRUE(is_utf8("plain text, é, €, 😀"));
  for (const char* text : {"\xC0\x80", "\xED\xA0\x80", "abcdefgh\xE2\x82", "\xF4\x90\x80\x80"}) {
    EXPECT_FALSE(is_utf8(text));
  }
}

}  // namespace
}  // namespace shale::document
