#pragma once

// How a waiting command learns that it is worth running again. To miss nothing, subscribe first,
// then look, and only then pass the WakeUp to Request::run_again(). Both classes are thread-safe.

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

namespace shale::server {

// Fires once.
class WakeUp {
 public:
  void fire();
  // `action` runs on the thread that fires, or at once if that has happened. It must not block.
  void when_fired(std::function<void()> action);

 private:
  std::mutex mutex_;
  bool fired_ = false;
  std::function<void()> action_;
};

class Announcements {
 public:
  // Fires at the topic's next announcement. Dropping it unsubscribes.
  std::shared_ptr<WakeUp> subscribe(const std::string& topic);
  void announce(const std::string& topic);
  // False spares an announcer from working out its topic.
  bool has_subscribers() const { return has_subscribers_; }
  // Frees what dropped subscriptions left behind.
  void sweep();

 private:
  std::mutex mutex_;
  std::map<std::string, std::vector<std::weak_ptr<WakeUp>>> topics_;
  std::atomic<bool> has_subscribers_ = false;
};

}  // namespace shale::server
