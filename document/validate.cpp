#include "document/validate.hpp"

#include <algorithm>

#include "document/error.hpp"

namespace shale::document {
namespace {

void require(bool holds, const char* what) {
  if (!holds) fail(code::invalid_bson, "invalid BSON: {}", what);
}

// Takes checked pieces off the front of a byte range.
class Checker {
 public:
  explicit Checker(std::string_view bytes) : rest_(bytes) {}

  void document(int depth) {
    if (depth > max_depth) {
      fail(code::overflow, "BSONObj exceeds maximum nested object depth: {}", max_depth);
    }
    Checker body(sized_block());
    for (auto type = body.type(); type != Type::missing; type = body.type()) {
      body.c_string();
      body.value(type, depth);
    }
    require(body.rest_.empty(), "a document ends before its length");
  }

 private:
  std::string_view take(size_t size) {
    require(size <= rest_.size(), "a value runs past its document");
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  Type type() { return static_cast<Type>(take(1)[0]); }
  size_t length() { return load_little<uint32_t>(take(4).data()); }

  // What follows a length that counts itself.
  std::string_view sized_block() {
    const size_t size = length();
    require(size >= 5, "a length is too small");
    return take(size - 4);
  }

  void c_string() {
    const size_t end = rest_.find('\0');
    require(end != std::string_view::npos, "a name has no terminator");
    take(end + 1);
  }

  void string() { require(take(length()).ends_with('\0'), "a string has no terminator"); }

  void binary() {
    constexpr char counted_subtype = 2;  // repeats its length inside
    const size_t size = length();
    const char subtype = take(1)[0];
    Checker content(take(size));
    if (subtype == counted_subtype) require(content.length() + 4 == size, "binary lengths differ");
  }

  void value(Type type, int depth) {
    switch (type) {
      case Type::string:
      case Type::code:
      case Type::symbol: return string();
      case Type::object:
      case Type::array: return document(depth + 1);
      case Type::binary: return binary();
      case Type::boolean:
        return require(static_cast<uint8_t>(take(1)[0]) <= 1, "a boolean is neither 0 nor 1");
      case Type::regex: c_string(); return c_string();
      case Type::db_pointer:
        string();
        take(object_id_bytes);
        return;
      case Type::code_with_scope: {
        Checker body(sized_block());
        body.string();
        body.document(depth + 1);
        return require(body.rest_.empty(), "code with scope ends before its length");
      }
      default:
        require(type <= Type::decimal || type == Type::min_key || type == Type::max_key,
                "unknown type");
        take(value_size(type, nullptr));
    }
  }

  std::string_view rest_;
};

// The length of the UTF-8 sequence that `text` starts with; 0 if it is malformed.
size_t sequence_length(std::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  const auto length = static_cast<size_t>(std::countl_one(lead));
  if (length == 0) return 1;
  if (length == 1 || length > 4 || length > text.size()) return 0;
  uint32_t point = lead & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return 0;
    point = point << 6 | (byte & 0x3F);
  }
  constexpr uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = point >= 0xD800 && point <= 0xDFFF;
  return point < least[length] || point > 0x10FFFF || surrogate ? 0 : length;
}

}  // namespace

DocView validate(std::string_view bytes) {
  Checker(bytes).document(0);  // MongoDB does not count the outermost
  return DocView(bytes.data());
}

int nesting_depth(DocView document) {
  int deepest = 0;
  for (const auto [key, value] : document) {
    if (value.is_container()) deepest = std::max(deepest, nesting_depth(value.as_document()));
  }
  return deepest + 1;
}

// libbson's check accepts an overlong NUL, which PostgreSQL would then refuse.
bool is_utf8(std::string_view text) {
  constexpr uint64_t high_bits = 0x8080808080808080;
  while (!text.empty()) {
    const bool ascii_word =
        text.size() >= 8 && (load_little<uint64_t>(text.data()) & high_bits) == 0;
    const size_t length = ascii_word ? 8 : sequence_length(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

}  // namespace shale::document
