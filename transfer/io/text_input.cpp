#include "transfer/io/text_input.hpp"

#include <unicode/utf8.h>

#include <algorithm>
#include <cerrno>

#include "document/vocabulary.hpp"

namespace shale::transfer {
namespace {

using namespace std::string_view_literals;

constexpr size_t text_chunk_bytes = size_t{1024} * 1024;

// UTF-32LE's mark starts with that of UTF-16LE.
constexpr UnicodeForm unicode_forms[] = {
    {"\xEF\xBB\xBF", "UTF-8", 1},      {"\xFF\xFE\0\0"sv, "UTF-32LE", 4},
    {"\0\0\xFE\xFF"sv, "UTF-32BE", 4}, {"\xFF\xFE", "UTF-16LE", 2},
    {"\xFE\xFF", "UTF-16BE", 2},
};

}  // namespace

UnicodeForm unicode_form_of(std::string_view start) {
  for (const UnicodeForm& form : unicode_forms) {
    if (start.starts_with(form.mark)) return form;
  }
  std::string zeros;
  for (const char byte : start.substr(0, 4)) zeros += byte == 0 ? '0' : 'x';
  if (zeros == "x0x0") return {"", "UTF-16LE", 2};
  if (zeros == "0x0x") return {"", "UTF-16BE", 2};
  return {"", "UTF-8", 1};
}

TextInput::TextInput(Input& input, const std::string& encoding) : input_(input) {
  const UnicodeForm form = unicode_form_of(input.peek(4));
  char mark[4];
  input.read(mark, form.mark.size());
  const bool given = form.mark.empty() && !encoding.empty();
  const std::string name = given ? encoding : form.name;
  unit_bytes_ = form.unit_bytes;
  if (name != "UTF-8") {
    iconv_t converter = iconv_open("UTF-8", name.c_str());
    if (reinterpret_cast<intptr_t>(converter) == -1) {
      fail(code::bad_value, "unknown encoding {}; `iconv --list` has the names", name);
    }
    converter_ = converter;
  }
  extend();
  if (converter_ == nullptr && form.mark.empty() && !given) refuse_code_page();
}

TextInput::~TextInput() {
  if (converter_ != nullptr) iconv_close(converter_);
}

// Text whose other characters are mostly valid is UTF-8 with some damage.
void TextInput::refuse_code_page() const {
  const auto* bytes = reinterpret_cast<const uint8_t*>(text_.data());
  const auto size = static_cast<int32_t>(text_.size());
  int32_t first_invalid = -1;
  int balance = 0;
  for (int32_t next = 0; next < size - (complete_ ? 0 : U8_MAX_LENGTH);) {
    const int32_t position = next;
    UChar32 character = 0;
    U8_NEXT(bytes, next, size, character);
    if (character < 0 && first_invalid < 0) first_invalid = position;
    balance += character < 0 ? -1 : static_cast<int>(character > 0x7F);
  }
  if (balance >= 0) return;
  fail(code::failed_to_parse,
       "{}:{}: the byte 0x{:02X} is not UTF-8, and the file does not tell its encoding; name it, "
       "as in --encoding windows-1252 (Excel's in Western Europe and America)",
       name(), 1 + count_line_ends(window().substr(0, first_invalid)), bytes[first_invalid]);
}

void TextInput::extend() {
  text_.erase(0, std::exchange(start_, 0));
  const size_t wanted = std::max(text_chunk_bytes, text_.size());
  std::string& raw = converter_ == nullptr ? text_ : undecoded_;
  const size_t held = raw.size();
  raw.resize(held + wanted);
  const size_t count = input_.read(raw.data() + held, wanted);
  raw.resize(held + count);
  complete_ = count < wanted;
  if (converter_ != nullptr) decode();
}

void TextInput::decode() {
  size_t bytes = undecoded_.size();
  char* next = undecoded_.data();
  while (bytes > 0) {
    char decoded[16 * 1024];
    char* end = decoded;
    size_t room = sizeof decoded;
    const bool stopped = iconv(converter_, &next, &bytes, &end, &room) == static_cast<size_t>(-1);
    const int reason = errno;
    text_.append(decoded, end);
    if (!stopped || reason == E2BIG) continue;
    if (reason == EINVAL && !complete_) break;  // the rest of the character is yet to be read
    text_ += '\xFF';
    const size_t skipped = std::min(bytes, unit_bytes_);
    next += skipped;
    bytes -= skipped;
  }
  undecoded_.erase(0, undecoded_.size() - bytes);
}

void TextInput::consume(size_t bytes) {
  const std::string_view consumed = window().substr(0, bytes);
  line_ += count_line_ends(consumed);
  if (consumed.starts_with('\n') && after_return_) --line_;
  if (!consumed.empty()) after_return_ = consumed.back() == '\r';
  start_ += consumed.size();
}

std::string text_sample(Input& input) {
  const std::string_view start = input.peek(256);
  std::string sample(start.substr(unicode_form_of(start).mark.size()));
  std::erase(sample, '\0');
  return sample;
}

uint64_t count_line_ends(std::string_view text) {
  uint64_t count = 0;
  for (size_t at = 0; (at = text.find('\n', at)) != std::string_view::npos; ++at) ++count;
  for (size_t at = 0; (at = text.find('\r', at)) != std::string_view::npos; ++at) {
    if (!text.substr(at).starts_with("\r\n")) ++count;
  }
  return count;
}

}  // namespace shale::transfer
