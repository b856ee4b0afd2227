#pragma once

// The variables that have one value for a whole command or nested pipeline: Context::variables.

#include <string_view>

#include "query/context.hpp"

namespace shale::query {

// Throws unless a user may give a variable this name.
void validate_variable_name(std::string_view name);
// Throws unless this may follow $$, as a system variable's name may too.
void validate_variable_reference(std::string_view name);

// Defines a variable, or hides the one that has its name. The value may be missing.
void set_variable(Context& context, std::string_view name, ValueView value);
// Throws unless it is one of Context::variables, or a system variable that has a default.
Value variable_value(const Context& context, std::string_view name);

// Defines NOW, unless it is defined, and then the variables of a command's `let`, which may be
// empty. Each sees those before it, and none may read a document. Set the collator first.
//
// For a $lookup, parse each expression of its `let` once; then, for each document, evaluate them
// and set_variable in a copy of the context.
void define_variables(Context& context, DocView let);

}  // namespace shale::query
