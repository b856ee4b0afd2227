#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "document/vocabulary.hpp"

namespace shale::query {

// A compiled PCRE2 pattern. Immutable, cheap to copy, usable from any thread.
class Pattern {
 public:
  // `flags` are MongoDB's (imsxu). A malformed pattern throws `invalid`.
  Pattern(std::string_view pattern, std::string_view flags, ErrorCode invalid);

  // Both throw if the match takes too much work. MongoDB's filters count that as no match, so that
  // a delete with $not removes documents that do match.
  bool matches(std::string_view text) const;
  // The first match at or after the byte `from`: the whole match, then each group. A group that
  // took no part has a null data(). Empty if there is no match.
  std::vector<std::string_view> find(std::string_view text, size_t from) const;

 private:
  struct Compiled;
  std::shared_ptr<const Compiled> compiled_;
};

// Bounds the work of each match. It must precede the first.
void limit_regex_steps(uint32_t steps);

// The text that every match of an anchored pattern starts with; empty if none is known.
struct LiteralPrefix {
  std::string text;
  // Whether every string that starts with it matches, as with /^abc/.
  bool sufficient = false;
};

LiteralPrefix literal_prefix(document::Regex regex);

}  // namespace shale::query
