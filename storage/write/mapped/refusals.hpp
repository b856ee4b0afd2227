#pragma once

// What the users' tables refuse, as the errors that MongoDB's clients know.

#include "mapper/writing/plan.hpp"
#include "storage/catalog/state.hpp"
#include "storage/postgres/error.hpp"

namespace shale::storage {

// Whether the error is about a row, and not about the statement, the session or the server.
bool is_refusal(const PostgresError& error);

// For the value at `path`.
Error value_refusal(const PostgresError& error, const std::string& path);

// For the plan's write with this position. Past the last, it was a deferred constraint.
Error write_refusal(const PostgresError& error, const CollectionState& state,
                    const mapper::WritePlan& plan, size_t failed);

}  // namespace shale::storage
