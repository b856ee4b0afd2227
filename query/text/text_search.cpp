#include "query/text/text_search.hpp"

#include <algorithm>

#include "document/builder.hpp"
#include "document/error.hpp"
#include "document/options.hpp"
#include "query/metadata.hpp"

namespace shale::query {
namespace {

using text::TextIndex;

ValueView text_argument(DocView arguments, std::string_view name, Type type) {
  const ValueView value = arguments[name];
  if (!value.is_missing()) document::require_type("$text", name, value, type);
  return value;
}

bool text_flag(DocView arguments, std::string_view name) {
  const ValueView flag = text_argument(arguments, name, Type::boolean);
  return !flag.is_missing() && flag.as_bool();
}

bool has_any_term(const std::vector<TextIndex::Passage>& passages,
                  const std::set<std::string>& terms, text::Sensitivity sensitivity) {
  if (terms.empty()) return false;
  for (const TextIndex::Passage& passage : passages) {
    for (const std::string& term : terms_of(passage.text, *passage.language, sensitivity)) {
      if (terms.contains(term)) return true;
    }
  }
  return false;
}

}  // namespace

TextSearch::TextSearch(ValueView spec) {
  if (!spec.is_object()) fail(code::bad_value, "$text expects an object");
  const DocView arguments = spec.as_document();
  const ValueView search = text_argument(arguments, "$search", Type::string);
  if (search.is_missing()) fail(code::no_such_key, "$text needs a field \"$search\"");
  search_ = search.as_string();
  if (const ValueView name = text_argument(arguments, "$language", Type::string);
      !name.is_missing()) {
    language_ = text::Language::named(name.as_string());
    if (language_ == nullptr) fail(code::bad_value, "unsupported language: {}", name.as_string());
  }
  sensitivity_ = {text_flag(arguments, "$caseSensitive"),
                  text_flag(arguments, "$diacriticSensitive")};
  for (const auto [key, value] : arguments) {
    if (key != "$search" && key != "$language" && key != "$caseSensitive" &&
        key != "$diacriticSensitive") {
      fail(code::bad_value, "$text has no field '{}'", key);
    }
  }
}

void TextSearch::bind(std::shared_ptr<const TextIndex> index) const {
  if (index == index_) return;
  index_ = std::move(index);
  wanted_.emplace(search_, language_ != nullptr ? *language_ : index_->default_language(),
                  sensitivity_);
}

const text::SearchString& TextSearch::wanted() const {
  if (!wanted_) fail_without_text_index();
  return *wanted_;
}

TextSearch::Passages TextSearch::passages_of(DocView document) const {
  if (!index_) fail_without_text_index();
  return index_->passages_of(document);
}

bool TextSearch::passes(ValueView document) const {
  const Passages passages = passages_of(document.as_document());
  const text::SearchString& search = wanted();
  const bool is_sensitive = sensitivity_.to_case || sensitivity_.to_diacritics;
  const auto has = [&](const std::string& phrase) { return has_phrase(passages, phrase); };
  return has_any_term(passages, search.keys, {}) &&
         (!is_sensitive || has_any_term(passages, search.terms, sensitivity_)) &&
         !has_any_term(passages, search.negated_terms, sensitivity_) &&
         std::all_of(search.phrases.begin(), search.phrases.end(), has) &&
         std::none_of(search.negated_phrases.begin(), search.negated_phrases.end(), has);
}

bool TextSearch::has_phrase(const Passages& passages, std::string_view phrase) const {
  return std::any_of(passages.begin(), passages.end(), [&](const TextIndex::Passage& passage) {
    return folded(passage.text, *passage.language, sensitivity_)
               .find(folded(phrase, *passage.language, sensitivity_)) != std::string::npos;
  });
}

Document TextSearch::scored(DocView document) const {
  double total = 0;
  for (const auto& [term, score] : text::score_terms(passages_of(document))) {
    if (wanted().keys.contains(term)) total += score;
  }
  DocBuilder result;
  result.add_all(document);
  if (total > 0) {
    result.add(metadata_key(meta::text_score), total).add(metadata_key(meta::score), total);
  }
  return result.finish();
}

const TextSearch* find_text_search(const Condition& condition) {
  const auto* found = dynamic_cast<const TextSearch*>(condition.test.get());
  for (const Condition& child : condition.children) {
    const TextSearch* below = find_text_search(child);
    if (below == nullptr) continue;
    if (found != nullptr) fail(code::bad_value, "Too many text expressions");
    if (condition.kind == Condition::Kind::negation) {
      fail(code::bad_value, "$text is not allowed in $nor");
    }
    found = below;
  }
  return found;
}

void fail_without_text_index() {
  fail(code::index_not_found, "text index required for $text query");
}

}  // namespace shale::query
