#pragma once

#include <CLI/CLI.hpp>
#include <string>
#include <vector>

namespace shale::cli {

// Each use of the flag gives one value, so that files may follow it.
inline CLI::Option* add_repeatable(CLI::App& command, const std::string& flag,
                                   const std::string& type, std::vector<std::string>& values,
                                   const std::string& help) {
  return command.add_option(flag, values, help)->type_name(type)->allow_extra_args(false);
}

}  // namespace shale::cli
