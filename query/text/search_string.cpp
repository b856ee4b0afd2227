#include "query/text/search_string.hpp"

#include <algorithm>
#include <optional>

namespace shale::query::text {
namespace {

constexpr std::string_view blanks = " \f\v\t\r\n";
constexpr std::string_view word_ends = " \f\v\t\r\n-\"";

void add_terms(std::set<std::string>& set, std::string_view words, const Language& language,
               Sensitivity sensitivity) {
  for (std::string& term : terms_of(words, language, sensitivity)) set.insert(std::move(term));
}

}  // namespace

// A hyphen negates only where a word starts, and then up to the next blank outside a phrase.
SearchString::SearchString(std::string_view search, const Language& language,
                           Sensitivity sensitivity) {
  bool is_negated = false;
  bool after_blank = true;
  std::optional<size_t> phrase_start;
  for (size_t at = 0; at < search.size();) {
    const char first = search[at++];
    if (blanks.find(first) != std::string_view::npos) {
      after_blank = true;
      is_negated = is_negated && phrase_start;
      continue;
    }
    if (first == '-') {
      is_negated = is_negated || (after_blank && !phrase_start);
    } else if (first == '"' && !phrase_start) {
      phrase_start = at;
    } else if (first == '"') {
      (is_negated ? negated_phrases : phrases)
          .emplace_back(search.substr(*phrase_start, at - 1 - *phrase_start));
      phrase_start.reset();
    } else {
      const size_t start = at - 1;
      at = std::min(search.find_first_of(word_ends, at), search.size());
      const std::string_view words = search.substr(start, at - start);
      if (!is_negated) {
        add_terms(keys, words, language, {});
        add_terms(terms, words, language, sensitivity);
      } else if (!phrase_start) {
        add_terms(negated_terms, words, language, sensitivity);
      }
    }
    after_blank = false;
  }
}

}  // namespace shale::query::text
