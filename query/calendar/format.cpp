#include "query/calendar/format.hpp"

#include <charconv>
#include <cstdlib>

#include "document/vocabulary.hpp"
#include "query/calendar/names.hpp"

namespace shale::query::calendar {
namespace {

constexpr ErrorCode unmatched_percent{18535};
constexpr ErrorCode unknown_specifier{18536};
constexpr ErrorCode year_out_of_range{18537};

constexpr std::string_view input_specifiers = "%bBdGHjLmMSuVYzZ";
constexpr std::string_view output_specifiers = "%bBdGHjLmMSuVYzZUw";

void check_format(std::string_view format, std::string_view specifiers) {
  for (size_t i = format.find('%'); i != std::string_view::npos; i = format.find('%', i + 2)) {
    if (i + 1 == format.size()) fail(unmatched_percent, "Unmatched '%' at end of format string");
    const char specifier = format[i + 1];
    if (specifiers.find(specifier) != std::string_view::npos) continue;
    // One byte of a longer character would make the message invalid UTF-8.
    fail(unknown_specifier, "Invalid format character '%{}' in format string",
         static_cast<unsigned char>(specifier) < 0x80 ? specifier : '?');
  }
}

void append_padded(std::string& out, int64_t number, size_t width) {
  if (number < 0 || number > 9999) {
    fail(year_out_of_range,
         "Could not convert date to string: date component was outside the supported range of "
         "0-9999: {}",
         number);
  }
  char digits[4];
  const size_t size = std::to_chars(digits, std::end(digits), number).ptr - digits;
  if (size < width) out.append(width - size, '0');
  out.append(digits, size);
}

void append_part(std::string& out, char specifier, const DateTime& time, int64_t offset_minutes) {
  switch (specifier) {
    case 'Y': return append_padded(out, time.date().year, 4);
    case 'm': return append_padded(out, time.date().month, 2);
    case 'd': return append_padded(out, time.date().day, 2);
    case 'H': return append_padded(out, time.hour(), 2);
    case 'M': return append_padded(out, time.minute(), 2);
    case 'S': return append_padded(out, time.second(), 2);
    case 'L': return append_padded(out, time.millisecond(), 3);
    case 'j': return append_padded(out, time.day_of_year(), 3);
    case 'w': return append_padded(out, static_cast<int>(time.weekday()) + 1, 1);
    case 'U': return append_padded(out, time.week(), 2);
    case 'G': return append_padded(out, time.iso_week().year, 4);
    case 'V': return append_padded(out, time.iso_week().week, 2);
    case 'u': return append_padded(out, time.iso_week().day, 1);
    case 'b': out += month_name(time.date().month).substr(0, 3); return;
    case 'B': out += month_name(time.date().month); return;
    case 'Z': out += std::to_string(offset_minutes); return;
    case 'z':
      out += offset_minutes < 0 ? '-' : '+';
      append_padded(out, std::abs(offset_minutes) / 60, 2);
      return append_padded(out, std::abs(offset_minutes) % 60, 2);
    default: out += specifier;
  }
}

}  // namespace

void check_output_format(std::string_view format) {
  check_format(format, output_specifiers);
}

void check_input_format(std::string_view format) {
  check_format(format, input_specifiers);
}

std::string format_date(int64_t date, std::string_view format, TimeZone zone) {
  const int64_t offset = zone.offset_at(date);
  const DateTime time(LocalTime{date} + offset);
  std::string out;
  for (size_t i = 0; i < format.size(); ++i) {
    if (format[i] == '%') {
      append_part(out, format[++i], time, offset / millis_per_minute);
    } else {
      out += format[i];
    }
  }
  return out;
}

}  // namespace shale::query::calendar
