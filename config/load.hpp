#pragma once

// Settings come from a TOML file, SHALE_* variables and flags; each overrides those before it.

#include <stdexcept>
#include <string>
#include <vector>

#include "config/declarations.hpp"

namespace shale::config {

// Its message is one line for the operator, which says what to change.
struct BadSetting : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// One setting's value from one source, as text.
struct Assignment {
  const Declaration* setting;
  // Exactly one, unless the setting is a list.
  std::vector<std::string> values;
  // For messages: "--pool-size", "SHALE_POOL_SIZE".
  std::string origin;
};

using Source = std::vector<Assignment>;

Source read_file(const std::string& path);
// A list's items are separated by semicolons. An empty variable counts as unset.
Source read_environment();

// The defaults, changed by each source in turn.
Settings combine(const std::vector<Source>& sources);

}  // namespace shale::config
