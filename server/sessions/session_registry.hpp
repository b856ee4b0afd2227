#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <unordered_map>
#include <vector>

namespace shale::server {

class LogicalSession;
class Request;
struct Services;

constexpr std::chrono::minutes session_timeout{30};

struct IdleTransaction {
  std::string user;
  std::string session;
  int64_t number;
  std::chrono::steady_clock::time_point started;
  std::chrono::steady_clock::time_point last_used;
};

// The sessions that have used a transaction number. A session is its id together with its user, so
// no one can join another's. Thread-safe.
class SessionRegistry {
 public:
  // Is given a session's user and its id.
  using Test = std::function<bool(std::string_view user, std::string_view id)>;

  // The session of the request's `lsid`, which is added if it is new.
  std::shared_ptr<LogicalSession> of(const Request& request);

  // Aborts their transactions and closes their cursors.
  void kill_if(Services& services, const Test& test);
  // Aborts transactions that have outlived their limit, and forgets idle sessions.
  void expire(std::chrono::seconds transaction_lifetime);
  bool has_transaction_from_before(std::chrono::steady_clock::time_point time);
  std::vector<IdleTransaction> idle_transactions();

 private:
  std::vector<std::shared_ptr<LogicalSession>> select(const Test& test);

  std::mutex mutex_;
  std::unordered_map<std::string, std::shared_ptr<LogicalSession>> sessions_;
};

}  // namespace shale::server
