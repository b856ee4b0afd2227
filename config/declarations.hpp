#pragma once

// Each setting is declared once. The name `pool-size` makes the flag --pool-size, the variable
// SHALE_POOL_SIZE and the file's key pool-size.

#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "config/settings.hpp"

namespace shale::config {

// What is shown in place of a secret.
constexpr std::string_view hidden = "<hidden>";

struct Declaration {
  using Flag = bool Settings::*;
  using Number = int Settings::*;
  using Text = std::string Settings::*;
  using List = std::vector<std::string> Settings::*;

  std::string_view name;
  std::variant<Flag, Number, Text, List> member;
  // What stands for the value in --help.
  std::string_view placeholder;
  std::string_view help;
  int min = 0;
  int max = std::numeric_limits<int>::max();
  // Never shown, and may be read from the file that SHALE_<NAME>_FILE names.
  bool secret = false;
  // False keeps a value out of the process list.
  bool has_flag = true;

  std::string variable() const;
};

std::span<const Declaration> declarations();

}  // namespace shale::config
