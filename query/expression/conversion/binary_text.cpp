#include "query/expression/conversion/binary_text.hpp"

#include <openssl/evp.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>

#include "document/text.hpp"
#include "document/validate.hpp"
#include "document/vocabulary.hpp"

namespace shale::query::expression {
namespace {

using document::Binary;

// In the order of BinaryFormat.
constexpr std::array<std::string_view, 6> format_names = {"auto", "base64", "base64url",
                                                          "hex",  "utf8",   "uuid"};

constexpr size_t uuid_bytes = 16;
constexpr std::array<size_t, 4> uuid_dashes = {8, 13, 18, 23};

void require(bool holds, std::string_view what) {
  if (!holds) fail(code::conversion_failure, "Input is not valid {}", what);
}

unsigned char* unsigned_data(std::string& text) {
  return reinterpret_cast<unsigned char*>(text.data());
}
const unsigned char* unsigned_data(std::string_view text) {
  return reinterpret_cast<const unsigned char*>(text.data());
}

std::string to_base64(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4, '\0');
  EVP_EncodeBlock(unsigned_data(text), unsigned_data(bytes), static_cast<int>(bytes.size()));
  return text;
}

// OpenSSL skips white space and takes padding anywhere, so the text is checked first.
std::string from_base64(std::string_view text) {
  const std::string_view digits = text.substr(0, text.find_last_not_of('=') + 1);
  const size_t padding = text.size() - digits.size();
  const auto is_digit = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '+' || c == '/';
  };
  require(
      text.size() % 4 == 0 && padding <= 2 && std::all_of(digits.begin(), digits.end(), is_digit),
      "base64");
  std::string bytes(text.size() / 4 * 3, '\0');
  EVP_DecodeBlock(unsigned_data(bytes), unsigned_data(text), static_cast<int>(text.size()));
  bytes.resize(bytes.size() - padding);
  return bytes;
}

// Turns either base64 alphabet into the other.
std::string swap_alphabet(std::string text) {
  for (char& c : text) {
    constexpr std::string_view special = "+/-_";
    if (const size_t at = special.find(c); at != std::string_view::npos) c = special[at ^ 2];
  }
  return text;
}

std::string to_base64url(std::string_view bytes) {
  std::string text = swap_alphabet(to_base64(bytes));
  text.resize(text.find_last_not_of('=') + 1);
  return text;
}

std::string from_base64url(std::string_view text) {
  std::string padded = swap_alphabet(std::string(text));
  padded.resize((padded.size() + 3) / 4 * 4, '=');
  return from_base64(padded);
}

std::string to_upper_hex(std::string_view bytes) {
  std::string text = document::to_hex(bytes);
  for (char& c : text) c = static_cast<char>(std::toupper(c));
  return text;
}

std::string from_hex(std::string_view text) {
  require(text.size() % 2 == 0, "hexadecimal");
  std::string bytes(text.size() / 2, '\0');
  for (size_t i = 0; i < bytes.size(); ++i) {
    const char* pair = text.data() + 2 * i;
    require(std::from_chars(pair, pair + 2, unsigned_data(bytes)[i], 16).ptr == pair + 2,
            "hexadecimal");
  }
  return bytes;
}

bool is_uuid(Binary binary) {
  return binary.subtype == Binary::uuid && binary.bytes.size() == uuid_bytes;
}

std::string to_uuid(Binary binary) {
  require(is_uuid(binary), "as a UUID");
  std::string text = document::to_hex(binary.bytes);
  for (const size_t dash : uuid_dashes) text.insert(dash, 1, '-');
  return text;
}

std::string from_uuid(std::string_view text) {
  require(text.size() == 2 * uuid_bytes + uuid_dashes.size(), "as a UUID");
  std::string digits(text);
  for (auto dash = uuid_dashes.rbegin(); dash != uuid_dashes.rend(); ++dash) {
    require(digits[*dash] == '-', "as a UUID");
    digits.erase(*dash, 1);
  }
  return from_hex(digits);
}

std::string checked_utf8(std::string_view text) {
  require(document::is_utf8(text), "UTF-8");
  return std::string(text);
}

}  // namespace

std::optional<BinaryFormat> binary_format_named(std::string_view name) {
  const auto* found = std::find(format_names.begin(), format_names.end(), name);
  if (found == format_names.end()) return std::nullopt;
  return static_cast<BinaryFormat>(found - format_names.begin());
}

std::string binary_to_text(Binary binary, BinaryFormat format) {
  switch (format) {
    case BinaryFormat::base64: return to_base64(binary.bytes);
    case BinaryFormat::base64url: return to_base64url(binary.bytes);
    case BinaryFormat::hex: return to_upper_hex(binary.bytes);
    case BinaryFormat::utf8: return checked_utf8(binary.bytes);
    case BinaryFormat::uuid: return to_uuid(binary);
    case BinaryFormat::automatic: break;
  }
  return is_uuid(binary) ? to_uuid(binary) : to_base64(binary.bytes);
}

std::string text_to_bytes(std::string_view text, BinaryFormat format) {
  switch (format) {
    case BinaryFormat::base64: return from_base64(text);
    case BinaryFormat::base64url: return from_base64url(text);
    case BinaryFormat::hex: return from_hex(text);
    case BinaryFormat::utf8: return checked_utf8(text);
    case BinaryFormat::uuid: return from_uuid(text);
    case BinaryFormat::automatic: break;
  }
  fail(code::conversion_failure, "The format 'auto' cannot convert a string to binData");
}

}  // namespace shale::query::expression
