#pragma once

// The operands that date operators have in common.

#include <any>
#include <optional>

#include "query/calendar/arithmetic.hpp"
#include "query/expression/operator.hpp"

namespace shale::query::expression {

// The types that hold an instant.
constexpr TypeSet date_like{Type::date, Type::timestamp, Type::object_id};

// Every date operator's Operator::prepare: looks up a constant `timezone` once, and checks a
// constant `unit` and `startOfWeek`.
std::any prepare_date_call(const Expression& call);

// The operand `timezone`, at `position`: UTC if it was left out, and nothing if it is nullish.
std::optional<calendar::TimeZone> time_zone_at(const Operands& operands, size_t position);

// These throw MongoDB's errors for a value that names no such thing.
calendar::Unit to_unit(ValueView name);
calendar::Weekday to_week_start(ValueView name);

}  // namespace shale::query::expression
