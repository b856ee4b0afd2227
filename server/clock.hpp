#pragma once

#include <chrono>

#include "document/vocabulary.hpp"

namespace shale::server {

inline Value current_date() {
  using std::chrono::duration_cast, std::chrono::milliseconds, std::chrono::system_clock;
  return Value::date(duration_cast<milliseconds>(system_clock::now().time_since_epoch()).count());
}

}  // namespace shale::server
