#pragma once

#include <chrono>
#include <string_view>

#include "document/vocabulary.hpp"

namespace shale::query::javascript {

struct Settings {
  bool is_built = false;
  bool is_on = false;
  int memory_mb = 0;
  // For one call of a function.
  std::chrono::milliseconds timeout{};
};

// For the whole process, before any other thread starts. Until then JavaScript is refused.
void configure(const Settings& settings);
const Settings& current_settings();

bool is_available();
// Throws `refusal` unless it is, and tells why `feature` cannot run.
void require_available(std::string_view feature, ErrorCode refusal);

}  // namespace shale::query::javascript
