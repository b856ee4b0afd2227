#pragma once

// Checks that the specifications of several stages share.

#include <string_view>

#include "query/pipeline/stage.hpp"

namespace shale::query {

// Throws `otherwise` unless the value is an object. `what` names it in the message.
DocView require_object(ValueView value, std::string_view what, ErrorCode otherwise);
std::string_view require_string(ValueView value, std::string_view what, ErrorCode otherwise);

// Whether the value is "$path" or {$operator: ...}, as opposed to a literal.
bool looks_computed(ValueView value);

// The collection of the same database that a stage reads. The server checks its name further.
Namespace parse_foreign_name(ValueView name, std::string_view stage, const StageContext& where);

// Whether a pipeline's first stage is $documents, which makes a collection unnecessary.
bool starts_with_documents(DocView stages);

// Throws `reserved_database` or `system_collection` for a name that a stage may not write to.
void check_output_namespace(const Namespace& name, std::string_view stage,
                            ErrorCode system_collection, ErrorCode reserved_database);

}  // namespace shale::query
