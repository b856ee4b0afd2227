#include <gtest/gtest.h>

#include "tests/unit/transfer/xml/events.hpp"
#include "transfer/xml/parse/markup.hpp"

namespace shale::transfer::xml {
namespace {

std::string rewritten(std::string_view text, Markup::Entities entities = Markup::Entities::keep) {
  std::string out;
  Markup markup(entities);
  for (Reader reader = reader_of(text); const Event* event = reader.next();)
    markup.append(out, *event);
  return out;
}

TEST(XmlReader, NothingDependsOnWhereABlockOfInputEnds) {
  const std::string tail = "é😀\r\n<![CDATA[é\r\n]]><b k=\">\"/><!-- > --></a>\r\n";
  const std::string expected = "é😀\n<![CDATA[é\n]]><b k=\"&gt;\"/><!-- > --></a>\n";
  for (const size_t block : {512, 4096, 65536}) {
    for (size_t before = block - tail.size(); before <= block; ++before) {
      const std::string head = "<a>" + std::string(before - 3, 'x');
      ASSERT_EQ(rewritten(head + tail), head + expected) << before;
    }
  }
}

TEST(XmlReader, KeepsADoctypeWithQuotesAndBracketsAnywhere) {
  for (size_t padding = 0; padding < 600; ++padding) {
    const std::string text = fmt::format(
        "<!DOCTYPE a [<!ENTITY e ']>\"'>{:{}}<!-- it's ]> --><?p it's ]> ?>]>\n<a>&e;</a>\n", "",
        padding);
    ASSERT_EQ(rewritten(text), text) << padding;
  }
}

TEST(XmlReader, ExpandsAnEntityWhereverItWasFirstMet) {
  const std::string doctype =
      "<!DOCTYPE a [<!ENTITY d 'D'><!ENTITY n 'urn:n'><!ENTITY m '<p:b>&d;</p:b>'>"
      "<!ATTLIST a k CDATA '&d;'>]>\n";
  EXPECT_EQ(rewritten(doctype + "<a xmlns:p='&n;'>&d;&n;&m;&m;</a>", Markup::Entities::expand),
            doctype + "<a xmlns:p=\"urn:n\" k=\"D\">Durn:n<p:b>D</p:b><p:b>D</p:b></a>\n");
}

TEST(XmlReader, DamagedTextIsRefusedOrReadTheSameTwice) {
  const std::string whole =
      "<?xml version='1.0'?><!DOCTYPE a [<!ENTITY % p '<!ENTITY e \"<b>x</b>\">'>%p;"
      "<!ATTLIST a k CDATA 'v'>]><a xmlns:p='urn:p' p:k='&lt;'>t&e;<![CDATA[c]]><?p d?><p:c/></a>";
  testing::RandomValues random(3);
  int refused = 0;
  for (int n = 0; n < 3000; ++n) {
    std::string text = whole;
    text.replace(random.below(text.size()), random.below(4), whole, random.below(whole.size()),
                 random.below(4));
    std::string once;
    if (testing::thrown_code([&] { once = rewritten(text); }) != 0) {
      ++refused;
    } else {
      ASSERT_EQ(rewritten(once), once) << text;
    }
  }
  EXPECT_GT(refused, 1000);
  EXPECT_LT(refused, 2900);
}

}  // namespace
}  // namespace shale::transfer::xml
