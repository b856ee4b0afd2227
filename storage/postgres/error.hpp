#pragma once

#include <string>
#include <string_view>

#include "document/vocabulary.hpp"

namespace shale::storage {

// A statement or a connection failed. The one place where PostgreSQL's errors get their meaning.
// Storage handles most causes itself; what it lets pass reaches the client like any other Error.
class PostgresError : public Error {
 public:
  enum class Cause {
    other,
    stale_catalog,  // the statement was built from a catalog that has changed since
    lock_timeout,
    conflict,   // a deadlock, or a row that changed after the transaction's snapshot
    duplicate,  // of a unique key, or of the name of a table or schema
    out_of_range,
    cancelled,
    disconnected,  // a commit that was under way may have happened
    unreachable,   // no connection could be made
  };

  static constexpr std::string_view cannot_connect = "08001";

  // An empty `sqlstate` means that the connection itself failed.
  PostgresError(std::string_view sqlstate, std::string_view message);

  Cause cause() const { return cause_; }

 private:
  Cause cause_;
};

}  // namespace shale::storage
