#include "mapper/names.hpp"

#include <algorithm>

#include "document/utf8.hpp"
#include "document/validate.hpp"

namespace shale::mapper {
namespace {

constexpr size_t max_name_bytes = 63;
constexpr size_t max_named_key_bytes = 200;
constexpr size_t long_hex = 16;

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
bool is_upper(char c) {
  return c >= 'A' && c <= 'Z';
}
bool is_lower(char c) {
  return c >= 'a' && c <= 'z';
}
bool is_beyond_ascii(char c) {
  return (c & 0x80) != 0;
}

bool consists_of(std::string_view text, std::string_view alphabet) {
  return text.find_first_not_of(alphabet) == std::string_view::npos;
}

// At "At" in "createdAt", and at "Server" in "HTTPServer".
bool starts_word(std::string_view name, size_t i) {
  if (i == 0 || !is_upper(name[i])) return false;
  if (is_lower(name[i - 1]) || is_digit(name[i - 1])) return true;
  return is_upper(name[i - 1]) && i + 1 < name.size() && is_lower(name[i + 1]);
}

}  // namespace

std::string snake_case(std::string_view name) {
  std::string result;
  for (size_t i = 0; i < name.size(); ++i) {
    const char c = name[i];
    if (starts_word(name, i)) result += '_';
    if (is_upper(c)) {
      result += static_cast<char>(c - 'A' + 'a');
    } else if (is_lower(c) || is_digit(c) || is_beyond_ascii(c) || c == '_') {
      result += c;
    } else if (!result.ends_with('_')) {
      result += '_';
    }
  }
  return result.empty() ? "_" : result;
}

std::string unique_name(std::string_view stem, std::string_view ending,
                        const std::function<bool(const std::string&)>& is_taken) {
  const std::string start = (is_digit(stem[0]) ? "_" : "") + std::string(stem);
  for (int number = 1;; ++number) {
    const std::string end = (number > 1 ? "_" + std::to_string(number) : "") + std::string(ending);
    size_t size = std::min(start.size(), max_name_bytes - end.size());
    while (document::is_continuation(start[size])) --size;
    std::string name = start.substr(0, size) + end;
    if (!is_taken(name)) return name;
  }
}

bool is_nameable(std::string_view key) {
  return key.size() <= max_named_key_bytes && document::is_utf8(key);
}

bool looks_like_data(std::string_view key) {
  if (!is_nameable(key)) return true;
  const bool has_digit = std::any_of(key.begin(), key.end(), is_digit);
  // Numbers, dates, times and IPv4 addresses.
  if (has_digit && (consists_of(key, "0123456789+-.,:/ ") ||
                    (is_digit(key[0]) && consists_of(key, "0123456789+-.: TWZ")))) {
    return true;
  }
  // Hashes, ObjectIds, UUIDs, and MAC and IPv6 addresses.
  if (has_digit && key.size() >= long_hex && consists_of(key, "0123456789abcdefABCDEF-:"))
    return true;
  // Mail addresses, URLs and host names.
  return key.find('@', 1) != std::string_view::npos || key.find("://") != std::string_view::npos ||
         std::count(key.begin(), key.end(), '.') >= 2;
}

}  // namespace shale::mapper
