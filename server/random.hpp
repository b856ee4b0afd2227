#pragma once

#include <string>

namespace shale::server {

// Fit for secrets.
std::string random_bytes(size_t count);

}  // namespace shale::server
