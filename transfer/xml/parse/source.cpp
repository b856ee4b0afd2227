#include "transfer/xml/parse/source.hpp"

#include <algorithm>
#include <cerrno>

#include "document/vocabulary.hpp"
#include "transfer/io/text_input.hpp"
#include "transfer/xml/parse/event.hpp"
#include "transfer/xml/parse/prolog.hpp"

namespace shale::transfer::xml {
namespace {

constexpr size_t source_block_bytes = size_t{64} * 1024;

// Removes a byte-order mark.
std::string detect_encoding(std::string& start, const std::string& given) {
  const UnicodeForm form = unicode_form_of(start);
  start.erase(0, form.mark.size());
  if (!form.mark.empty() || form.unit_bytes > 1) return form.name;
  if (!given.empty()) return given;
  const std::string declared(declared_encoding(trim(start)));
  // What could be read a byte a letter is not UTF-16, though many programs declare it so.
  const bool wide = strncasecmp(declared.c_str(), "UTF-16", 6) == 0;
  return declared.empty() || wide ? "UTF-8" : declared;
}

// Lines keep their numbers.
void move_declaration_first(std::string& text) {
  const std::string declaration(declaration_in(trim(text)));
  if (!declaration.empty()) text.erase(text.find('<'), declaration.size()).insert(0, declaration);
}

}  // namespace

ReadBytes bytes_of(Input& input) {
  return [&input](char* buffer, size_t size) { return input.read(buffer, size); };
}

ReadBytes bytes_of(std::string_view text) {
  return [text](char* buffer, size_t size) mutable {
    const size_t count = text.copy(buffer, size);
    text.remove_prefix(count);
    return count;
  };
}

Source::Source(ReadBytes read, std::string name, const std::string& encoding, bool blanks_first)
    : read_(std::move(read)), name_(std::move(name)) {
  read_more();
  if (raw_.empty()) fail(code::failed_to_parse, "{}:1: the file is empty", name_);
  encoding_ = detect_encoding(raw_, encoding);
  converter_ = iconv_open("UTF-8", encoding_.c_str());
  if (reinterpret_cast<intptr_t>(converter_) == -1) {
    fail(code::failed_to_parse, "{}:1: the encoding {} is unknown; name another with --encoding",
         name_, encoding_);
  }
  decode();
  if (blanks_first) move_declaration_first(text_);
  if (const std::string_view declared = declared_encoding(text_); !declared.empty()) {
    text_.replace(declared.data() - text_.data(), declared.size(), "UTF-8");
  }
}

Source::~Source() {
  iconv_close(converter_);
}

std::string_view Source::next(size_t limit) {
  while (position_ == text_.size()) {
    const bool more = read_more();
    const size_t undecoded = raw_.size();
    if (undecoded == 0) return {};
    decode();
    if (raw_.size() == undecoded && (!more || undecoded >= source_block_bytes)) {
      fail(code::failed_to_parse,
           "{}:{}: the byte 0x{:02X} is not {}; name the file's encoding with --encoding, for "
           "example windows-1252",
           name_, line_, static_cast<uint8_t>(raw_[0]), encoding_);
    }
  }
  std::string_view piece = std::string_view(text_).substr(position_, limit);
  if (const size_t end = piece.find('>', piece.find('<')); end != std::string_view::npos) {
    piece = piece.substr(0, end + 1);
  }
  position_ += piece.size();
  return piece;
}

bool Source::read_more() {
  const size_t kept = raw_.size();
  raw_.resize(kept + source_block_bytes);
  raw_.resize(kept + read_(raw_.data() + kept, source_block_bytes));
  return raw_.size() > kept;
}

// Stops before bytes that make no character, and leaves them in raw_.
void Source::decode() {
  text_.resize(raw_.size() * 4);
  char* in = raw_.data();
  char* out = text_.data();
  size_t in_left = raw_.size();
  size_t out_left = text_.size();
  iconv(converter_, &in, &in_left, &out, &out_left);
  raw_.erase(0, raw_.size() - in_left);
  text_.resize(text_.size() - out_left);
  position_ = 0;
  if (after_return_ || text_.find('\r') != std::string::npos) unify_line_ends();
  line_ += std::ranges::count(text_, '\n');
}

void Source::unify_line_ends() {
  size_t kept = 0;
  for (const char letter : text_) {
    if (letter != '\n' || !after_return_) text_[kept++] = letter == '\r' ? '\n' : letter;
    after_return_ = letter == '\r';
  }
  text_.resize(kept);
}

}  // namespace shale::transfer::xml
