#pragma once

#include <string_view>

namespace shale::server {

// The MongoDB release whose behaviour Shale follows, and which it names to clients.
constexpr int mongodb_major = 8;
constexpr int mongodb_minor = 2;
constexpr int max_wire_version = 27;

// Shale's own, from CMakeLists.txt.
std::string_view shale_version();

}  // namespace shale::server
