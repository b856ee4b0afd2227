#include "storage/write/convoys.hpp"

#include "storage/postgres/error.hpp"

namespace shale::storage {
namespace {

// If no lane comes free this soon, those in them are waiting for a lock or for the disk.
constexpr std::chrono::milliseconds longest_wait{5};

}  // namespace

std::optional<InsertResult> Convoys::join(StatePtr state, bool durable, DocView document,
                                          const Insert& insert) {
  Member member{document};
  std::unique_lock lock(mutex_);
  const Roads::iterator road = roads_.try_emplace({std::move(state), durable}).first;
  if (road->second.under_way < lanes_) {
    member.convoy = {&member};
    ++road->second.under_way;
  } else if (road->second.waiting.size() == longest || !await_turn(member, road->second, lock)) {
    return std::nullopt;
  }
  if (!member.convoy.empty()) {
    lock.unlock();
    travel(member.convoy, insert);
    lock.lock();
    leave(road);
    for (Member* other : member.convoy) {
      other->state = Member::State::done;
      other->changed.notify_one();
    }
  }
  if (member.failure) std::rethrow_exception(member.failure);
  return std::move(member.result);
}

// Returns once the member leads or is done. False if it has given up waiting.
bool Convoys::await_turn(Member& member, Road& road, std::unique_lock<std::mutex>& lock) {
  using enum Member::State;
  road.waiting.push_back(&member);
  if (!member.changed.wait_for(lock, longest_wait, [&] { return member.state != waiting; })) {
    std::erase(road.waiting, &member);
    return false;
  }
  member.changed.wait(lock, [&] { return member.state != taken; });
  return true;
}

// After a failure each member tries alone, and meets its own error if it was the cause. But where
// the connection was lost, the batch may have been committed.
void Convoys::travel(std::span<Member* const> convoy, const Insert& insert) noexcept {
  bool concerns_all = convoy.size() == 1;
  try {
    try {
      std::vector<DocView> documents;
      for (const Member* member : convoy) documents.push_back(member->document);
      const InsertResult all = insert(documents);
      for (Member* member : convoy) member->result = {.inserted = 1};
      for (const auto& [index, error] : all.errors) convoy[index]->result = {0, {{0, error}}};
    } catch (const PostgresError& error) {
      concerns_all |= error.cause() == PostgresError::Cause::disconnected;
      throw;
    }
  } catch (const StaleCollection&) {
    convoy[0]->failure = std::current_exception();  // the others have yet to learn of it
  } catch (...) {
    if (!concerns_all) return;
    for (Member* member : convoy) member->failure = std::current_exception();
  }
}

// Hands the lane to all who are waiting.
void Convoys::leave(Roads::iterator road) {
  std::vector<Member*>& waiting = road->second.waiting;
  if (waiting.empty()) {
    if (--road->second.under_way == 0) roads_.erase(road);
    return;
  }
  Member& leader = *waiting.front();
  for (Member* member : waiting) member->state = Member::State::taken;
  leader.state = Member::State::leading;
  leader.convoy = std::exchange(waiting, {});
  leader.changed.notify_one();
}

}  // namespace shale::storage
