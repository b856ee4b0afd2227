#include "server/sessions/session_registry.hpp"

#include <algorithm>

#include "server/cursors/open_cursor.hpp"
#include "server/services.hpp"
#include "server/sessions/logical_session.hpp"

namespace shale::server {
namespace {

constexpr size_t id_bytes = 16;

}  // namespace

std::shared_ptr<LogicalSession> SessionRegistry::of(const Request& request) {
  const CursorOwner owner = CursorOwner::of(request);
  const std::string key = owner.session + owner.user;
  const std::lock_guard lock(mutex_);
  if (const auto found = sessions_.find(key); found != sessions_.end()) return found->second;
  if (std::ssize(sessions_) >= request.services().settings.max_sessions) {
    fail(code::too_many_logical_sessions, "the server has {} sessions already; see --max-sessions",
         sessions_.size());
  }
  return sessions_[key] = std::make_shared<LogicalSession>(request.services(), key);
}

std::vector<std::shared_ptr<LogicalSession>> SessionRegistry::select(const Test& test) {
  std::vector<std::shared_ptr<LogicalSession>> selected;
  const std::lock_guard lock(mutex_);
  for (const auto& [key, session] : sessions_) {
    const std::string_view both = key;
    if (test(both.substr(id_bytes), both.substr(0, id_bytes))) selected.push_back(session);
  }
  return selected;
}

void SessionRegistry::kill_if(Services& services, const Test& test) {
  services.cursors.kill_if([&](const OpenCursor& cursor) {
    return !cursor.owner().session.empty() && test(cursor.owner().user, cursor.owner().session);
  });
  for (const auto& session : select(test)) session->kill();
}

bool SessionRegistry::has_transaction_from_before(std::chrono::steady_clock::time_point time) {
  const std::lock_guard lock(mutex_);
  return std::any_of(sessions_.begin(), sessions_.end(), [&](const auto& entry) {
    return entry.second->has_transaction_from_before(time);
  });
}

std::vector<IdleTransaction> SessionRegistry::idle_transactions() {
  std::vector<IdleTransaction> found;
  const std::lock_guard lock(mutex_);
  for (const auto& [key, session] : sessions_) {
    std::optional<IdleTransaction> transaction = session->idle_transaction();
    if (!transaction) continue;
    transaction->session = key.substr(0, id_bytes);
    transaction->user = key.substr(id_bytes);
    found.push_back(std::move(*transaction));
  }
  return found;
}

void SessionRegistry::expire(std::chrono::seconds transaction_lifetime) {
  const auto now = LogicalSession::Clock::now();
  for (const auto& session : select([](auto...) { return true; })) {
    session->kill_if_started_before(now - transaction_lifetime);
  }
  const std::lock_guard lock(mutex_);
  std::erase_if(sessions_, [&](const auto& entry) {
    return entry.second.use_count() == 1 && entry.second->is_idle_since(now - session_timeout);
  });
}

}  // namespace shale::server
