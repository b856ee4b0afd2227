#include "storage/postgres/error.hpp"

namespace shale::storage {
namespace {

using Cause = PostgresError::Cause;

struct Meaning {
  std::string_view sqlstate;  // or its start
  Cause cause;
  ErrorCode code;
};

constexpr Meaning lost_connection{"", Cause::disconnected, code::host_unreachable};
constexpr Meaning unexpected{"", Cause::other, code::internal_error};

constexpr Meaning meanings[] = {
    {"SH001", Cause::stale_catalog, code::query_plan_killed},  // raised by Shale's own checks
    {"SH002", Cause::other, code::write_conflict},
    {"SH003", Cause::outdated_document, code::write_conflict},
    {"SH010", Cause::other, code::transaction_too_old},
    {"42P01", Cause::stale_catalog, code::query_plan_killed},  // undefined_table
    {"42703", Cause::stale_catalog, code::query_plan_killed},  // undefined_column
    {"3F000", Cause::stale_catalog, code::query_plan_killed},  // invalid_schema_name
    {"55P03", Cause::lock_timeout, code::lock_timeout},
    {"40", Cause::conflict, code::write_conflict},
    {"23505", Cause::duplicate, code::duplicate_key},
    {"42P06", Cause::duplicate, code::namespace_exists},  // duplicate_schema
    {"42P07", Cause::duplicate, code::namespace_exists},  // duplicate_table
    {"42710", Cause::duplicate, code::namespace_exists},  // duplicate_object
    {"22003", Cause::out_of_range, code::overflow},
    {"22008", Cause::out_of_range, code::overflow},  // datetime_field_overflow
    {"22012", Cause::out_of_range, code::overflow},  // division_by_zero
    {"22021", Cause::other, code::bad_value},        // text that is not UTF-8
    {"57014", Cause::cancelled, code::interrupted},
    {PostgresError::cannot_connect, Cause::unreachable, code::host_unreachable},
    {"25006", Cause::unreachable, code::host_unreachable},  // no longer the primary
    {"08", Cause::disconnected, code::host_unreachable},
    {"57P0", Cause::disconnected, code::host_unreachable},  // shutting down or starting up
    {"2BP01", Cause::other, code::illegal_operation},       // a user's object depends on a table
    {"42501", Cause::other, code::unauthorized},
    {"53100", Cause::other, code::out_of_disk_space},
    {"53200", Cause::other, code::exceeded_memory_limit},
    {"54", Cause::other, code::operation_failed},  // past one of PostgreSQL's limits
};

const Meaning& meaning_of(std::string_view sqlstate) {
  if (sqlstate.empty()) return lost_connection;
  for (const Meaning& meaning : meanings) {
    if (sqlstate.starts_with(meaning.sqlstate)) return meaning;
  }
  return unexpected;
}

// libpq breaks its messages into indented lines. What Shale's own checks raise is not PostgreSQL's.
std::string one_line(std::string_view sqlstate, std::string_view message) {
  if (message.find_first_not_of(" \n\t") == std::string_view::npos) {
    message = "the connection failed, and libpq gave no reason";
  }
  std::string line = sqlstate.starts_with("SH") ? "" : "PostgreSQL: ";
  for (const char c : message) {
    const bool is_space = c == ' ' || c == '\n' || c == '\t';
    if (!is_space || (!line.empty() && line.back() != ' ')) line += is_space ? ' ' : c;
  }
  if (line.back() == ' ') line.pop_back();
  return line;
}

}  // namespace

PostgresError::PostgresError(std::string_view sqlstate, std::string_view message,
                             std::string_view schema, std::string_view constraint)
    : Error(meaning_of(sqlstate).code, one_line(sqlstate, message)),
      cause_(meaning_of(sqlstate).cause),
      sqlstate_(sqlstate),
      schema_(schema),
      constraint_(constraint) {}

Error violation_error(const PostgresError& error, std::string_view subject) {
  if (error.cause() == Cause::duplicate) {
    return {code::duplicate_key,
            fmt::format("E11000 duplicate key error in {} index: {}", subject, error.constraint())};
  }
  const Document info{{"constraint", error.constraint().empty() ? Value() : error.constraint()},
                      {"sqlState", error.sqlstate()}};
  return {code::document_validation_failure,
          fmt::format("Document failed validation in {}: {}", subject, error.what()),
          {{"errInfo", info}}};
}

}  // namespace shale::storage
