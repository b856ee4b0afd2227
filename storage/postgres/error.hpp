#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "document/vocabulary.hpp"

namespace shale::storage {

// A statement or a connection failed. The one place where PostgreSQL's errors get their meaning.
// Storage handles most causes itself; what it lets pass reaches the client like any other Error.
class PostgresError : public Error {
 public:
  enum class Cause {
    other,
    stale_catalog,      // the statement was built from a catalog that has changed since
    outdated_document,  // a write was based on a version that is no longer current
    lock_timeout,
    conflict,   // a deadlock, or a row that changed after the transaction's snapshot
    duplicate,  // of a unique key, or of the name of a table or schema
    out_of_range,
    cancelled,
    disconnected,
    unreachable,     // no connection could be made to a server that takes writes
    commit_unknown,  // a write was sent with its commit, and no confirmation came
  };

  static constexpr std::string_view cannot_connect = "08001";

  // An empty `sqlstate` means that the connection itself failed.
  // `constraint` is the index or constraint that refused a row, and `schema` that of its table.
  PostgresError(std::string_view sqlstate, std::string_view message, std::string_view schema = {},
                std::string_view constraint = {});
  // The same failure in other words, which storage no longer handles.
  PostgresError(ErrorCode code, const std::string& message)
      : Error(code, message), cause_(Cause::other) {}

  Cause cause() const { return cause_; }
  const std::string& sqlstate() const { return sqlstate_; }
  const std::string& schema() const { return schema_; }
  const std::string& constraint() const { return constraint_; }
  // Whether another session was in the way, so that a new transaction may well get through.
  bool is_contention() const { return cause_ == Cause::lock_timeout || cause_ == Cause::conflict; }
  // Whether a constraint has refused a row, or a trigger has with a RAISE.
  bool is_violation() const { return sqlstate_.starts_with("23") || sqlstate_.starts_with("P0"); }
  // Whether it tells of PostgreSQL's absence, and is no verdict on the statement.
  bool is_outage() const { return code() == code::host_unreachable; }

  PostgresError as_unknown_commit() const { return {*this, Cause::commit_unknown, details()}; }
  PostgresError with_details(Document details) const { return {*this, cause_, std::move(details)}; }

 private:
  PostgresError(const Error& error, Cause cause, Document details)
      : Error(error.code(), error.what(), std::move(details)), cause_(cause) {}

  Cause cause_;
  std::string sqlstate_;
  std::string schema_;
  std::string constraint_;
};

// A violation as MongoDB's DuplicateKey or DocumentValidationFailure. `subject` is what was
// refused.
Error violation_error(const PostgresError& error, std::string_view subject);

// PostgreSQL is up, and has turned a new connection away, as it does at a connection limit.
class ConnectionRefused : public PostgresError {
 public:
  explicit ConnectionRefused(std::string_view message) : PostgresError(cannot_connect, message) {}
};

}  // namespace shale::storage
