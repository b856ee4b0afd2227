#pragma once

// The bounds on what an expression may compute, which keep it from exhausting memory or the stack.

#include <string_view>

#include "document/vocabulary.hpp"

namespace shale::query::expression {

// Throws ExceededMemoryLimit if the result of this operator would take too many bytes.
void check_result_size(std::string_view name, size_t bytes);

// Throws unless a string may have this many bytes.
void check_string_size(size_t bytes);

// Throws Overflow if the value is nested deeper than BSON may be.
void check_nesting(ValueView value);

}  // namespace shale::query::expression
