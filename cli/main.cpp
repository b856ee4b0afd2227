#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "cli/subcommands.hpp"
#include "config/load.hpp"
#include "server/version.hpp"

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

// A subcommand's flags for settings, and the settings that result.
class SettingFlags {
 public:
  // With no names, all of them.
  SettingFlags(CLI::App* command, std::initializer_list<std::string_view> names = {}) {
    command->add_option("--config", file_, "A TOML file of settings")
        ->type_name("FILE")
        ->envname("SHALE_CONFIG");
    for (const Declaration& setting : config::declarations()) {
      const bool wanted = names.size() == 0 || std::count(names.begin(), names.end(), setting.name);
      if (wanted && setting.has_flag) flags_.emplace_back(&setting, add(*command, setting));
    }
  }

  config::Settings settings() const {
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

 private:
  static CLI::Option* add(CLI::App& command, const Declaration& setting) {
    if (std::holds_alternative<Declaration::Flag>(setting.member)) {
      return command.add_flag(flag_of(setting))->description(help_of(setting));
    }
    return command.add_option(flag_of(setting))
        ->description(help_of(setting))
        ->type_name(std::string(setting.placeholder))
        ->take_all();
  }

  std::string file_;
  std::vector<std::pair<const Declaration*, const CLI::Option*>> flags_;
};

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

int run(int argc, char** argv) {
  CLI::App app("Shale: a MongoDB-compatible server that keeps documents in PostgreSQL tables");
  app.set_version_flag("--version", fmt::format("shale {}", server::shale_version()));
  app.footer("A setting --some-name is also the variable SHALE_SOME_NAME, and a key in --config.");
  app.require_subcommand(1);

  CLI::App* serve_command = app.add_subcommand("serve", "Run the server");
  SettingFlags serve_flags(serve_command);
  serve_command->callback([&] {
    serve(serve_flags.settings(), hide_secrets({argv, argv + argc}));
  });

  // CLI11 hands what follows `--` to a subcommand only while that still lacks a positional.
  char** const rest = std::find(argv, argv + argc, std::string_view("--"));
  const std::vector<std::string> psql_arguments(std::min(rest + 1, argv + argc), argv + argc);
  CLI::App* sql_command =
      app.add_subcommand("sql", "Run psql on the server's database; its arguments follow --");
  SettingFlags sql_flags(sql_command, {"data-dir", "postgres", "postgres-bin"});
  sql_command->callback([&] { sql(sql_flags.settings(), psql_arguments); });

  add_import_command(app);
  add_export_command(app);
  add_map_command(app);
  add_mirror_command(app);
  add_xml_commands(app);

  CLI11_PARSE(app, static_cast<int>(rest - argv), argv);
  return EXIT_SUCCESS;
}

}  // namespace
}  // namespace shale::cli

int main(int argc, char** argv) {
  try {
    return shale::cli::run(argc, argv);
  } catch (const std::exception& error) {
    fmt::print(stderr, "shale: {}\n", error.what());
    return EXIT_FAILURE;
  }
}
