#include "query/text/tokenizer.hpp"

#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>

namespace shale::query::text {
namespace {

constexpr UChar32 ascii_end = 0x80;

// Moves `at` past the character. A byte that is not UTF-8 reads as U+FFFD.
UChar32 next_character(std::string_view text, size_t& at) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  UChar32 character = 0;
  U8_NEXT_OR_FFFD(bytes, at, text.size(), character);
  return character;
}

void append_character(std::string& text, UChar32 character) {
  if (character < ascii_end) return text.push_back(static_cast<char>(character));
  icu::UnicodeString(character).toUTF8String(text);
}

bool has_delimiting_property(UChar32 character) {
  constexpr UProperty properties[] = {UCHAR_WHITE_SPACE,    UCHAR_PATTERN_SYNTAX,
                                      UCHAR_DASH,           UCHAR_HYPHEN,
                                      UCHAR_QUOTATION_MARK, UCHAR_TERMINAL_PUNCTUATION};
  return std::any_of(std::begin(properties), std::end(properties),
                     [&](UProperty property) { return u_hasBinaryProperty(character, property); });
}

bool is_delimiter(UChar32 character, const Language& language) {
  static const auto in_ascii = [] {
    std::array<bool, ascii_end> table{};
    for (UChar32 each = 0; each < ascii_end; ++each) table[each] = has_delimiting_property(each);
    return table;
  }();
  if (character == '\'') return language.name() != "english";
  return character < ascii_end ? in_ascii[character] : has_delimiting_property(character);
}

std::string lower_case(std::string_view text, const Language& language) {
  const uint32_t rules =
      language.name() == "turkish" ? U_FOLD_CASE_EXCLUDE_SPECIAL_I : U_FOLD_CASE_DEFAULT;
  std::string lower;
  for (size_t at = 0; at < text.size();) {
    append_character(lower, u_foldCase(next_character(text, at), rules));
  }
  return lower;
}

// é => e, and a lone accent => nothing.
void append_bare(std::string& text, UChar32 character) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2& composer = *icu::Normalizer2::getNFCInstance(status);
  icu::UnicodeString parts;
  if (composer.getDecomposition(character, parts) == 0) parts = character;
  icu::UnicodeString bare;
  for (int32_t at = 0; at < parts.length(); at = parts.moveIndex32(at, 1)) {
    const UChar32 part = parts.char32At(at);
    if (u_hasBinaryProperty(part, UCHAR_DIACRITIC) == 0) bare.append(part);
  }
  composer.normalize(bare, status).toUTF8String(text);
}

std::string without_diacritics(std::string_view text) {
  std::string bare;
  for (size_t at = 0; at < text.size();) {
    const UChar32 character = next_character(text, at);
    if (character >= ascii_end) {
      append_bare(bare, character);
    } else if (character != '^' && character != '`') {
      append_character(bare, character);
    }
  }
  return bare;
}

// Stop words and stemmers know their language's accents, so those are removed last.
void add_term(std::vector<std::string>& terms, std::string_view word, const Language& language,
              Sensitivity sensitivity) {
  if (word.empty()) return;
  const std::string lower = lower_case(word, language);
  if (language.is_stop_word(lower)) return;
  std::string stem = language.stem(sensitivity.to_case ? word : lower);
  terms.push_back(sensitivity.to_diacritics ? std::move(stem) : without_diacritics(stem));
}

}  // namespace

std::vector<std::string> terms_of(std::string_view text, const Language& language,
                                  Sensitivity sensitivity) {
  std::vector<std::string> terms;
  size_t start = 0;
  for (size_t at = 0; at < text.size();) {
    const size_t end = at;
    if (!is_delimiter(next_character(text, at), language)) continue;
    add_term(terms, text.substr(start, end - start), language, sensitivity);
    start = at;
  }
  add_term(terms, text.substr(start), language, sensitivity);
  return terms;
}

std::string folded(std::string_view text, const Language& language, Sensitivity sensitivity) {
  std::string result = sensitivity.to_case ? std::string(text) : lower_case(text, language);
  return sensitivity.to_diacritics ? result : without_diacritics(result);
}

}  // namespace shale::query::text
