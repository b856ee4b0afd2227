#include "query/expression/coerce.hpp"

#include <ctime>

#include "document/decimal.hpp"
#include "query/calendar/format.hpp"

namespace shale::query::expression {
namespace {

constexpr ErrorCode not_a_date{16006};
constexpr ErrorCode not_a_string{16007};

// Jan  1 00:00:01:2, where the last number is the increment.
std::string timestamp_string(uint64_t timestamp) {
  const auto seconds = static_cast<std::time_t>(timestamp >> 32);
  std::tm time{};
  gmtime_r(&seconds, &time);
  char text[32];
  std::strftime(text, sizeof text, "%b %e %T", &time);
  return fmt::format("{}:{}", text, static_cast<uint32_t>(timestamp));
}

}  // namespace

std::string coerce_to_string(ValueView value) {
  switch (value.type()) {
    case Type::string:
    case Type::symbol:
    case Type::code: return std::string(value.as_string());
    case Type::int32:
    case Type::int64: return std::to_string(value.as_integer());
    case Type::float64: return fmt::format("{:g}", value.as_double());
    case Type::decimal: return value.as_decimal().to_string();
    case Type::date: return calendar::format_date(value.as_date());
    case Type::timestamp: return timestamp_string(value.as_timestamp());
    default:
      if (value.is_nullish()) return {};
      fail(not_a_string, "can't convert from BSON type {} to String", type_name(value.type()));
  }
}

int64_t coerce_to_date(ValueView value) {
  switch (value.type()) {
    case Type::date: return value.as_date();
    case Type::timestamp: return static_cast<int64_t>(value.as_timestamp() >> 32) * 1000;
    case Type::object_id: return int64_t{document::load_big<int32_t>(value.bytes().data())} * 1000;
    default: fail(not_a_date, "can't convert from BSON type {} to Date", type_name(value.type()));
  }
}

}  // namespace shale::query::expression
