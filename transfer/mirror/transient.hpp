#pragma once

#include <algorithm>

#include "transfer/client.hpp"

namespace shale::transfer::mirror {

// Whether trying again, from the saved place, may get past the error: a server stopped or stepped
// down, or a cursor timed out or lost its collection.
inline bool is_transient(const Error& error) {
  constexpr ErrorCode codes[] = {
      code::host_unreachable,
      code::lock_timeout,
      code::cursor_not_found,
      code::shutdown_in_progress,
      code::write_conflict,
      code::capped_position_lost,
      code::query_plan_killed,
      code::cursor_killed,
      code::exceeded_time_limit,
      code::interrupted_at_shutdown,
      {7, "HostNotFound"},
      {89, "NetworkTimeout"},
      {133, "FailedToSatisfyReadPreference"},
      {189, "PrimarySteppedDown"},
      {234, "RetryChangeStream"},
      {9001, "SocketException"},
      {10107, "NotWritablePrimary"},
      {11602, "InterruptedDueToReplStateChange"},
      {13435, "NotPrimaryNoSecondaryOk"},
      {13436, "NotPrimaryOrSecondary"},
  };
  return dynamic_cast<const ConnectionError*>(&error) != nullptr ||
         std::ranges::count(codes, error.code()) > 0;
}

}  // namespace shale::transfer::mirror
