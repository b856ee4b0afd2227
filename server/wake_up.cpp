#include "server/wake_up.hpp"

#include <utility>

namespace shale::server {

void WakeUp::fire() {
  std::unique_lock lock(mutex_);
  fired_ = true;
  const std::function<void()> action = std::exchange(action_, nullptr);
  lock.unlock();
  if (action) action();
}

void WakeUp::when_fired(std::function<void()> action) {
  std::unique_lock lock(mutex_);
  if (!fired_) {
    action_ = std::move(action);
    return;
  }
  lock.unlock();
  action();
}

std::shared_ptr<WakeUp> Announcements::subscribe(const std::string& topic) {
  auto wake_up = std::make_shared<WakeUp>();
  const std::lock_guard lock(mutex_);
  topics_[topic].push_back(wake_up);
  has_subscribers_ = true;
  return wake_up;
}

void Announcements::announce(const std::string& topic) {
  std::unique_lock lock(mutex_);
  const auto subscribers = topics_.extract(topic);
  lock.unlock();
  if (subscribers.empty()) return;
  for (const auto& subscriber : subscribers.mapped()) {
    if (const auto wake_up = subscriber.lock()) wake_up->fire();
  }
}

void Announcements::sweep() {
  const std::lock_guard lock(mutex_);
  for (auto& [topic, subscribers] : topics_) {
    std::erase_if(subscribers, [](const auto& subscriber) { return subscriber.expired(); });
  }
  std::erase_if(topics_, [](const auto& topic) { return topic.second.empty(); });
  has_subscribers_ = !topics_.empty();
}

}  // namespace shale::server
