#include "server/cursors/cursor_registry.hpp"

#include <vector>

#include "server/cursors/open_cursor.hpp"
#include "server/random.hpp"

// Destroying a stream may take time (it deletes spill files), so each function here lets go of the
// lock before it lets go of a cursor.

namespace shale::server {
namespace {

constexpr ErrorCode cursor_in_use{143, "CursorInUse"};

}  // namespace

void fail_cursor_not_found(int64_t id) {
  fail(code::cursor_not_found, "cursor id {} not found", id);
}

CursorRegistry::Lease::Lease(CursorRegistry& registry, int64_t id) : registry_(registry), id_(id) {
  const std::lock_guard lock(registry.mutex_);
  const auto found = registry.entries_.find(id);
  if (found == registry.entries_.end()) fail_cursor_not_found(id);
  if (std::exchange(found->second.leased, true)) {
    fail(cursor_in_use, "cursor id {} is already in use", id);
  }
  cursor_ = found->second.cursor;
}

CursorRegistry::Lease::~Lease() {
  const std::lock_guard lock(registry_.mutex_);
  const auto found = registry_.entries_.find(id_);
  if (found == registry_.entries_.end()) return;
  if (kept_) {
    found->second.leased = false;
    found->second.last_used = Clock::now();
  } else {
    registry_.entries_.erase(found);
  }
}

int64_t CursorRegistry::add(std::shared_ptr<OpenCursor> cursor) {
  const Entry entry{.cursor = std::move(cursor), .last_used = Clock::now()};
  for (;;) {
    const auto bits = document::load_little<uint64_t>(random_bytes(sizeof(uint64_t)).data());
    const auto id = static_cast<int64_t>(bits >> 1);
    const std::lock_guard lock(mutex_);
    if (entries_.size() >= most_) {
      fail(code::operation_failed, "{} cursors are open; close some, or raise --max-cursors",
           most_);
    }
    if (id == 0 || !entries_.emplace(id, entry).second) continue;
    ++total_opened;
    return id;
  }
}

std::shared_ptr<const OpenCursor> CursorRegistry::find(int64_t id) const {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(id);
  return found == entries_.end() ? nullptr : found->second.cursor;
}

size_t CursorRegistry::size() const {
  const std::lock_guard lock(mutex_);
  return entries_.size();
}

void CursorRegistry::visit(const std::function<void(const Listed&)>& action) const {
  const std::lock_guard lock(mutex_);
  for (const auto& [id, entry] : entries_)
    action({id, *entry.cursor, entry.last_used, entry.leased});
}

bool CursorRegistry::kill(int64_t id) {
  std::unique_lock lock(mutex_);
  const auto removed = entries_.extract(id);
  lock.unlock();
  if (removed.empty()) return false;
  removed.mapped().cursor->interrupt()->kill(code::cursor_killed);
  return true;
}

void CursorRegistry::kill_if(const std::function<bool(const OpenCursor&)>& test) {
  remove_if([&](const Entry& entry) { return test(*entry.cursor); });
}

void CursorRegistry::expire(Clock::time_point now) {
  const Clock::time_point oldest = now - timeout.load();
  remove_if([&](const Entry& entry) {
    if (entry.leased || entry.cursor->options().no_timeout || entry.last_used >= oldest)
      return false;
    ++total_timed_out;
    return true;
  });
}

void CursorRegistry::remove_if(const std::function<bool(const Entry&)>& test) {
  std::vector<std::shared_ptr<OpenCursor>> removed;
  const std::lock_guard lock(mutex_);
  std::erase_if(entries_, [&](const auto& item) {
    if (!test(item.second)) return false;
    removed.emplace_back(item.second.cursor)->interrupt()->kill(code::cursor_killed);
    return true;
  });
}

}  // namespace shale::server
