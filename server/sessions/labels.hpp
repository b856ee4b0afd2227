#pragma once

#include "server/generic_arguments.hpp"

namespace shale::server {

// Whether the error is the server's or PostgreSQL's absence, and no verdict on the command.
bool is_outage(ErrorCode error);

// The label that tells a driver what it may do about an error. Empty if it may do nothing.
std::string_view error_label(const Command& command, const GenericArguments& arguments,
                             ErrorCode error);

// One of these tells the application what became of a write that met an outage outside a
// transaction. The first is MongoDB's, and speaks only of this try.
constexpr std::string_view no_writes_label = "NoWritesPerformed";
constexpr std::string_view unknown_outcome_label = "UnknownWriteOutcome";

}  // namespace shale::server
