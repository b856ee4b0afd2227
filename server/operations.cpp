#include "server/operations.hpp"

namespace shale::server {

Operations::Entry::Entry(Operations& operations, std::shared_ptr<query::Interrupt> interrupt)
    : operations_(operations) {
  const std::lock_guard lock(operations.mutex_);
  if (operations.shut_down_) interrupt->kill(code::interrupted_at_shutdown);
  position_ = operations.running_.insert(operations.running_.end(), std::move(interrupt));
}

Operations::Entry::~Entry() {
  const std::lock_guard lock(operations_.mutex_);
  operations_.running_.erase(position_);
}

void Operations::shut_down() {
  const std::lock_guard lock(mutex_);
  shut_down_ = true;
  for (const auto& interrupt : running_) interrupt->kill(code::interrupted_at_shutdown);
}

}  // namespace shale::server
