// Reads a date that is laid out as a format says.

#include <algorithm>

#include "query/calendar/date_fields.hpp"
#include "query/calendar/parse.hpp"

namespace shale::query::calendar {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

// Where the run of `allowed` characters that starts at `from` ends.
size_t run_end(std::string_view text, size_t from, std::string_view allowed) {
  return std::min(text.find_first_not_of(allowed, from), text.size());
}

size_t most_digits(char specifier) {
  switch (specifier) {
    case 'Y':
    case 'G': return 4;
    case 'j':
    case 'L': return 3;
    case 'u': return 1;
    default: return 2;
  }
}

// How much of the text belongs to the specifier; 0 if it does not start with such a field.
size_t field_size(char specifier, std::string_view text) {
  if (specifier == 'b' || specifier == 'B') return run_end(text, 0, letters);
  if (specifier == 'z' || specifier == 'Z') {
    const size_t sign = specifier == 'z' ? run_end(text, 0, letters) : 0;
    if (sign == text.size() || (text[sign] != '+' && text[sign] != '-')) return sign;
    return run_end(text, sign + 1, specifier == 'z' ? "0123456789:" : digits);
  }
  const size_t size = std::min(run_end(text, 0, digits), most_digits(specifier));
  const bool must_be_padded = specifier == 'M' || specifier == 'S';
  return must_be_padded && size != 2 ? 0 : size;
}

}  // namespace

int64_t parse_date_as(std::string_view text, std::string_view format, TimeZone zone) {
  DateFields fields(text);
  for (size_t i = 0; i < format.size(); ++i) {
    if (text.empty()) fields.reject("Not enough data available to satisfy format");
    const bool is_literal = format[i] != '%' || format[++i] == '%';
    if (is_literal) {
      if (text[0] != format[i]) fields.reject("Format literal not found");
      text.remove_prefix(1);
      continue;
    }
    const size_t size = field_size(format[i], text);
    if (size == 0) fields.reject("Unexpected data found");
    fields.set(format[i], text.substr(0, size));
    text.remove_prefix(size);
  }
  if (!text.empty()) fields.reject("Trailing data");
  return fields.to_date(zone);
}

}  // namespace shale::query::calendar
