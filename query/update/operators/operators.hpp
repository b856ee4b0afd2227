#pragma once

#include "query/update/parser.hpp"

namespace shale::query::update {

// fields.cpp
OperatorParser parse_set, parse_set_on_insert, parse_unset, parse_min, parse_max,
    parse_current_date;
// rename.cpp
OperatorParser parse_rename;
// arithmetic.cpp
OperatorParser parse_inc, parse_mul, parse_bit;
// push.cpp
OperatorParser parse_push, parse_add_to_set;
// pull.cpp
OperatorParser parse_pop, parse_pull, parse_pull_all;

// The operation of $set.
Operation set_to(ValueView value);

}  // namespace shale::query::update
