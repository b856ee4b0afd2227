#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "config/load.hpp"

namespace shale::config {
namespace {

const Declaration& declaration_named(std::string_view name, const std::string& origin) {
  const auto rows = declarations();
  const auto found = std::find_if(rows.begin(), rows.end(),
                                  [&](const Declaration& row) { return row.name == name; });
  if (found == rows.end()) {
    throw BadSetting(fmt::format("{} is not a setting; `shale serve --help` lists them", origin));
  }
  return *found;
}

std::string text_of(const toml::node& value, const std::string& origin) {
  if (const auto* text = value.as_string()) return text->get();
  if (const auto* number = value.as_integer()) return std::to_string(number->get());
  if (const auto* flag = value.as_boolean()) return flag->get() ? "true" : "false";
  throw BadSetting(fmt::format("{} must be a string, a whole number, true or false", origin));
}

toml::table parse(const std::string& path) {
  try {
    return toml::parse_file(path);
  } catch (const toml::parse_error& error) {
    const auto line = error.source().begin.line;
    if (line == 0) throw BadSetting(fmt::format("cannot read the settings file {}", path));
    throw BadSetting(fmt::format("{}, line {}: {}", path, line, error.description()));
  }
}

}  // namespace

Source read_file(const std::string& path) {
  Source source;
  for (const auto& [key, value] : parse(path)) {
    const std::string origin = fmt::format("'{}' in {}", key.str(), path);
    Assignment given{.setting = &declaration_named(key.str(), origin), .origin = origin};
    if (value.is_array() && std::holds_alternative<Declaration::List>(given.setting->member)) {
      for (const toml::node& item : *value.as_array())
        given.values.push_back(text_of(item, origin));
    } else {
      given.values.push_back(text_of(value, origin));
    }
    source.push_back(std::move(given));
  }
  return source;
}

}  // namespace shale::config
