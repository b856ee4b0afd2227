#include "cli/setting_flags.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace shale::cli {
namespace {

using config::Declaration;

std::string flag_of(const Declaration& setting) {
  return fmt::format("--{}", setting.name);
}

std::string help_of(const Declaration& setting) {
  const config::Settings defaults;
  std::string fallback;
  if (const auto* number = std::get_if<Declaration::Number>(&setting.member)) {
    fallback = std::to_string(defaults.**number);
  } else if (const auto* text = std::get_if<Declaration::Text>(&setting.member)) {
    fallback = defaults.**text;
  }
  return fallback.empty() ? std::string(setting.help)
                          : fmt::format("{} [{}]", setting.help, fallback);
}

CLI::Option* add_setting(CLI::App& command, const Declaration& setting) {
  if (std::holds_alternative<Declaration::Flag>(setting.member)) {
    return command.add_flag(flag_of(setting))->description(help_of(setting));
  }
  return command.add_option(flag_of(setting))
      ->description(help_of(setting))
      ->type_name(std::string(setting.placeholder))
      ->take_all();
}

}  // namespace

SettingFlags::SettingFlags(CLI::App* command, std::initializer_list<std::string_view> names) {
  command->add_option("--config", file_, "A TOML file of settings")
      ->type_name("FILE")
      ->envname("SHALE_CONFIG");
  for (const Declaration& setting : config::declarations()) {
    const bool wanted = names.size() == 0 || std::count(names.begin(), names.end(), setting.name);
    if (wanted && setting.has_flag) flags_.emplace_back(&setting, add_setting(*command, setting));
  }
}

config::Settings SettingFlags::settings() const {
  config::Source given;
  for (const auto& [setting, flag] : flags_) {
    if (flag->count() == 0) continue;
    std::vector<std::string> values = flag->results();
    if (!std::holds_alternative<Declaration::List>(setting->member)) values = {values.back()};
    given.push_back({setting, values, flag_of(*setting)});
  }
  return config::combine({file_.empty() ? config::Source() : config::read_file(file_),
                          config::read_environment(), given});
}

std::vector<std::string> hide_secrets(std::vector<std::string> words) {
  for (const Declaration& setting : config::declarations()) {
    if (!setting.secret) continue;
    const std::string flag = flag_of(setting);
    for (size_t i = 1; i < words.size(); ++i) {
      if (words[i - 1] == flag) words[i] = config::hidden;
      if (words[i].starts_with(flag + '=')) words[i] = fmt::format("{}={}", flag, config::hidden);
    }
  }
  return words;
}

}  // namespace shale::cli
