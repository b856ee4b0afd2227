#include <strings.h>

#include "transfer/csv/notations.hpp"
#include "transfer/records.hpp"

namespace shale::transfer::csv {

Value read_boolean(std::string_view cell) {
  if (cell.size() == 4 && strncasecmp(cell.data(), "true", 4) == 0) return true;
  if (cell.size() == 5 && strncasecmp(cell.data(), "false", 5) == 0) return false;
  return {};
}

Value read_json(std::string_view cell, json::Parser& parser) {
  try {
    return parser.value(cell);
  } catch (const BadRecord&) {
    return {};
  }
}

Value read_object_id(std::string_view cell, json::Parser& parser) {
  constexpr std::string_view start = "ObjectId(";
  if (!cell.starts_with(start) || !cell.ends_with(')')) return {};
  const std::string_view digits = cell.substr(start.size(), cell.size() - start.size() - 1);
  if (digits.find_first_not_of("0123456789abcdef") != std::string_view::npos) return {};
  return read_json(fmt::format(R"({{"$oid":"{}"}})", digits), parser);
}

}  // namespace shale::transfer::csv
