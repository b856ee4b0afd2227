#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "storage/catalog/state.hpp"
#include "storage/collection.hpp"

namespace shale::storage {

// Joins concurrent single inserts into one batch with one commit. Most of a single insert's cost is
// in starting its statements, so once the processors are busy, it is quicker to wait for a batch.
// An insert that finds a free lane waits for nobody. Thread-safe.
class Convoys {
 public:
  // Inserts the documents, unordered, in one PostgreSQL transaction.
  using Insert = std::function<InsertResult(std::span<const DocView>)>;

  static constexpr size_t longest = 128;

  // `lanes` is how many batches for one collection may be under way.
  explicit Convoys(int lanes) : lanes_(lanes) {}

  // Has the document inserted, through this caller's `insert` or another's. Nothing if it has not
  // been, and the caller is to do so alone.
  std::optional<InsertResult> join(StatePtr state, bool durable, DocView document,
                                   const Insert& insert);

 private:
  struct Member {
    enum class State { waiting, taken, leading, done };

    DocView document;
    State state = State::waiting;
    std::condition_variable changed;
    // If it leads: itself and the others.
    std::vector<Member*> convoy;
    std::optional<InsertResult> result;
    std::exception_ptr failure;
  };
  struct Road {
    int under_way = 0;
    std::vector<Member*> waiting;
  };
  using Roads = std::map<std::pair<StatePtr, bool>, Road>;

  static bool await_turn(Member& member, Road& road, std::unique_lock<std::mutex>& lock);
  static void travel(std::span<Member* const> convoy, const Insert& insert) noexcept;
  void leave(Roads::iterator road);

  const int lanes_;
  std::mutex mutex_;
  Roads roads_;  // those in use
};

}  // namespace shale::storage
