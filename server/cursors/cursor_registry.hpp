#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <unordered_map>

namespace shale::server {

class OpenCursor;

// The cursors that await a getMore, by their ids. Thread-safe.
class CursorRegistry {
 public:
  using Clock = std::chrono::steady_clock;

  // One getMore's exclusive use of a cursor. Unless it is kept, the cursor closes with the lease,
  // so an error closes it too.
  class Lease {
   public:
    // Throws CursorNotFound and CursorInUse.
    Lease(CursorRegistry& registry, int64_t id);
    Lease(const Lease&) = delete;
    ~Lease();

    OpenCursor* operator->() const { return cursor_.get(); }
    void keep() { kept_ = true; }

   private:
    CursorRegistry& registry_;
    int64_t id_;
    std::shared_ptr<OpenCursor> cursor_;
    bool kept_ = false;
  };

  CursorRegistry(std::chrono::milliseconds timeout, size_t most) : timeout(timeout), most_(most) {}

  // Returns its id, which is positive and cannot be guessed. Throws if too many are open.
  int64_t add(std::shared_ptr<OpenCursor> cursor);
  // Null if there is none.
  std::shared_ptr<const OpenCursor> find(int64_t id) const;
  size_t size() const;

  struct Listed {
    int64_t id;
    const OpenCursor& cursor;
    Clock::time_point last_used;
    bool is_in_use;
  };
  // Nobody takes up a cursor meanwhile.
  void visit(const std::function<void(const Listed&)>& action) const;

  // These interrupt a getMore that is using the cursor. kill() says whether there was a cursor.
  bool kill(int64_t id);
  void kill_if(const std::function<bool(const OpenCursor&)>& test);
  // Closes those that have been idle for longer than the timeout.
  void expire(Clock::time_point now);

  std::atomic<std::chrono::milliseconds> timeout;
  std::atomic<int64_t> total_opened = 0;
  std::atomic<int64_t> total_timed_out = 0;

 private:
  struct Entry {
    std::shared_ptr<OpenCursor> cursor;
    Clock::time_point last_used;
    bool leased = false;
  };

  void remove_if(const std::function<bool(const Entry&)>& test);

  const size_t most_;
  mutable std::mutex mutex_;
  std::unordered_map<int64_t, Entry> entries_;
};

[[noreturn]] void fail_cursor_not_found(int64_t id);

}  // namespace shale::server
