#include "query/text/text_index.hpp"

#include <strings.h>

#include <cmath>

#include "document/error.hpp"
#include "document/number.hpp"
#include "query/text/tokenizer.hpp"

namespace shale::query::text {
namespace {

constexpr ErrorCode language_not_string{17261};
constexpr ErrorCode language_not_supported{17262};

const Language* overriding_language(ValueView name) {
  if (!name.is_string()) {
    fail(language_not_string, "found language override field in document with non-string value");
  }
  const Language* language = Language::named(name.as_string());
  if (language == nullptr) {
    fail(language_not_supported, "language override unsupported: {}", name.as_string());
  }
  return language;
}

bool equal_but_for_ascii_case(std::string_view left, std::string_view right) {
  return left.size() == right.size() && strncasecmp(left.data(), right.data(), left.size()) == 0;
}

}  // namespace

TextIndex::TextIndex(DocView spec)
    : holds_all_fields_(spec["weights"].as_document().contains("$**")),
      default_language_(Language::named(spec["default_language"].as_string())),
      language_field_(spec["language_override"].as_string()) {
  for (const auto [path, weight] : spec["weights"].as_document()) {
    weights_.emplace(path, document::to_double(weight));
  }
}

std::vector<TextIndex::Passage> TextIndex::passages_of(DocView document) const {
  std::vector<Passage> passages;
  add_fields(document, {"", default_language_}, passages);
  return passages;
}

void TextIndex::add_fields(DocView fields, const Place& place,
                           std::vector<Passage>& passages) const {
  const ValueView name = fields[language_field_];
  const Language* language = name.is_missing() ? place.language : overriding_language(name);
  const std::string prefix = place.path.empty() ? "" : place.path + '.';
  for (const auto [key, value] : fields) {
    if (!value.is_string() && !value.is_container()) continue;
    if (holds_all_fields_ && key == language_field_) continue;
    add_value(value, {prefix + std::string(key), language}, passages);
  }
}

void TextIndex::add_value(ValueView value, const Place& place,
                          std::vector<Passage>& passages) const {
  const auto weight = weights_.find(place.path);
  const bool is_named = weight != weights_.end();
  if (value.is_string() && (is_named || holds_all_fields_)) {
    passages.push_back({value.as_string(), place.language, is_named ? weight->second : 1});
  } else if (value.is_object() && (holds_all_fields_ || has_weights_below(place.path))) {
    add_fields(value.as_document(), place, passages);
  } else if (value.is_array() &&
             (holds_all_fields_ ||
              (!place.in_array && (is_named || has_weights_below(place.path))))) {
    const Place inside{place.path, place.language, true};
    for (const Element element : value.as_document()) add_value(element.value, inside, passages);
  }
}

bool TextIndex::has_weights_below(const std::string& path) const {
  const std::string prefix = path + '.';
  const auto next = weights_.lower_bound(prefix);
  return next != weights_.end() && next->first.starts_with(prefix);
}

// Each repeat of a term adds half as much as the one before. A term counts for more the greater its
// share of the passage, and a tenth more again if it is the whole passage.
std::map<std::string, double> score_terms(const std::vector<TextIndex::Passage>& passages) {
  std::map<std::string, double> scores;
  for (const TextIndex::Passage& passage : passages) {
    const std::vector<std::string> terms = terms_of(passage.text, *passage.language);
    std::map<std::string_view, int> counts;
    for (const std::string& term : terms) ++counts[term];
    for (const auto& [term, count] : counts) {
      const double frequency = 2 - std::ldexp(1.0, 1 - count);
      const double share = 0.5 * count / static_cast<double>(terms.size()) + 0.5;
      const double bonus = equal_but_for_ascii_case(term, passage.text) ? 1.1 : 1;
      scores[std::string(term)] += passage.weight * frequency * share * bonus;
    }
  }
  return scores;
}

}  // namespace shale::query::text
