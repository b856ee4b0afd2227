#pragma once

#include "server/generic_arguments.hpp"

namespace shale::server {

// The label that tells a driver what it may do about an error. Empty if it may do nothing.
std::string_view error_label(const Command& command, const GenericArguments& arguments,
                             ErrorCode error);

}  // namespace shale::server
