#pragma once

#include <CLI/CLI.hpp>
#include <string>
#include <vector>

#include "config/load.hpp"

namespace shale::cli {

// A subcommand's flags for settings, and the settings that result.
class SettingFlags {
 public:
  // With no names, all of them.
  explicit SettingFlags(CLI::App* command, std::initializer_list<std::string_view> names = {});

  // From the flags, the environment and the file, once the command line is parsed.
  config::Settings settings() const;

 private:
  std::string file_;
  std::vector<std::pair<const config::Declaration*, const CLI::Option*>> flags_;
};

// The command line without the values of secret settings.
std::vector<std::string> hide_secrets(std::vector<std::string> words);

}  // namespace shale::cli
