#pragma once

#include "config/settings.hpp"
#include "server/access/access_control.hpp"

namespace shale::server {

// Loads the directory at start-up. If it has no user, makes the one that the settings name, or else
// warns of the localhost exception.
void prepare_first_user(AccessControl& access, const config::Settings& settings);

}  // namespace shale::server
