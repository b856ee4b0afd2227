#include "config/load.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <fstream>
#include <sstream>

namespace shale::config {
namespace {

std::string_view variable_value(const std::string& name) {
  const char* value = std::getenv(name.c_str());
  return value == nullptr ? "" : value;
}

std::string read_secret(const std::string& variable) {
  const std::string path(variable_value(variable));
  std::ifstream file(path);
  std::string secret;
  if (!std::getline(file, secret)) {
    throw BadSetting(fmt::format("{} names {}, which is empty or cannot be read", variable, path));
  }
  if (secret.ends_with('\r')) secret.pop_back();
  return secret;
}

std::vector<std::string> split_values(const Declaration& setting, std::string_view text) {
  if (!std::holds_alternative<Declaration::List>(setting.member)) return {std::string(text)};
  std::vector<std::string> items;
  std::istringstream stream{std::string(text)};
  for (std::string item; std::getline(stream, item, ';');) items.push_back(item);
  return items;
}

void store(bool& member, const Assignment& given) {
  const std::string& text = given.values.front();
  member = text == "true" || text == "1";
  if (!member && text != "false" && text != "0") {
    throw BadSetting(fmt::format("{} must be true or false, not '{}'", given.origin, text));
  }
}

void store(int& member, const Assignment& given) {
  const std::string& text = given.values.front();
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), member);
  if (error != std::errc() || end != text.data() + text.size() || member < given.setting->min ||
      member > given.setting->max) {
    throw BadSetting(fmt::format("{} must be a whole number from {} to {}, not '{}'", given.origin,
                                 given.setting->min, given.setting->max, text));
  }
}

void store(std::string& member, const Assignment& given) {
  member = given.values.front();
}

void store(std::vector<std::string>& member, const Assignment& given) {
  member.insert(member.end(), given.values.begin(), given.values.end());
}

const Assignment* find(const Source& source, std::string_view name) {
  const auto found = std::find_if(source.begin(), source.end(), [&](const Assignment& given) {
    return given.setting->name == name;
  });
  return found == source.end() ? nullptr : &*found;
}

// data-dir and postgres answer the same question, so the later source's answer stands.
void choose_database(Settings& settings, const Source& source) {
  const Assignment* directory = find(source, "data-dir");
  if (directory == nullptr) return;
  if (const Assignment* url = find(source, "postgres")) {
    throw BadSetting(fmt::format("give {} or {}, not both", directory->origin, url->origin));
  }
  settings.postgres.clear();
}

void check_together(const Settings& settings) {
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw BadSetting(message);
  };
  require(!settings.data_dir.empty(), "--data-dir must not be empty");
  require(settings.layout == "paths" || settings.layout == "folded",
          "--layout must be paths or folded");
  require(settings.explain_format == "classic" || settings.explains_as_mongodb8(),
          "--explain-format must be classic or mongodb8");
  require(!settings.router || settings.replica_set.empty(),
          "give --router or --replica-set, not both");
  require(settings.root_user.empty() == settings.root_password.empty(),
          "the first user needs both SHALE_ROOT_USER and SHALE_ROOT_PASSWORD");
  require(!settings.tls_certificate.empty() ||
              (settings.tls_key.empty() && settings.tls_client_ca.empty()),
          "--tls-key and --tls-client-ca need --tls-certificate");
  require(!settings.tls_client_optional || !settings.tls_client_ca.empty(),
          "--tls-client-optional needs --tls-client-ca");
}

}  // namespace

Source read_environment() {
  Source source;
  for (const Declaration& setting : declarations()) {
    const std::string variable = setting.variable();
    const std::string file_variable = variable + "_FILE";
    const std::string_view value = variable_value(variable);
    if (setting.secret && !variable_value(file_variable).empty()) {
      if (!value.empty()) {
        throw BadSetting(fmt::format("set {} or {}, not both", variable, file_variable));
      }
      source.push_back({&setting, {read_secret(file_variable)}, file_variable});
    } else if (!value.empty()) {
      source.push_back({&setting, split_values(setting, value), variable});
    }
  }
  return source;
}

Settings combine(const std::vector<Source>& sources) {
  Settings settings;
  for (const Source& source : sources) {
    choose_database(settings, source);
    for (const Assignment& given : source) {
      std::visit([&](auto member) { store(settings.*member, given); }, given.setting->member);
    }
  }
  check_together(settings);
  return settings;
}

}  // namespace shale::config
