#pragma once

#include <memory>
#include <optional>

#include "query/match/matcher.hpp"
#include "query/text/search_string.hpp"
#include "query/text/text_index.hpp"

namespace shale::query {

// The test of $text. What it means rests on the collection's text index, which a filter's parser
// does not know, so the planner binds it to one before any document is read. That makes a filter
// with $text the property of one command.
class TextSearch final : public CompiledTest {
 public:
  // `spec` is the value of $text. Throws MongoDB's errors.
  explicit TextSearch(ValueView spec);

  void bind(std::shared_ptr<const text::TextIndex> index) const;

  // These throw IndexNotFound until it is bound.
  const text::SearchString& wanted() const;
  bool passes(ValueView document) const override;
  // The document with its score as metadata, unless it has none of the terms.
  Document scored(DocView document) const;

 private:
  using Passages = std::vector<text::TextIndex::Passage>;

  Passages passages_of(DocView document) const;
  bool has_phrase(const Passages& passages, std::string_view phrase) const;

  std::string search_;
  const text::Language* language_ = nullptr;  // null: the index's
  text::Sensitivity sensitivity_;
  mutable std::shared_ptr<const text::TextIndex> index_;
  mutable std::optional<text::SearchString> wanted_;
};

// The $text in a parsed filter, or null. Throws MongoDB's errors for a second or a negated one.
const TextSearch* find_text_search(const Condition& condition);

[[noreturn]] void fail_without_text_index();

}  // namespace shale::query
