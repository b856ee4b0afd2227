#pragma once

#include <list>
#include <memory>
#include <mutex>

#include "query/interrupt.hpp"

namespace shale::server {

// The work that is running now, so that it can be ended from outside. Thread-safe.
class Operations {
  using List = std::list<std::shared_ptr<query::Interrupt>>;

 public:
  // Lists some work for as long as it lives.
  class Entry {
   public:
    Entry(Operations& operations, std::shared_ptr<query::Interrupt> interrupt);
    Entry(const Entry&) = delete;
    ~Entry();

   private:
    Operations& operations_;
    List::iterator position_;
  };

  // Interrupts all that runs now or starts later.
  void shut_down();

 private:
  std::mutex mutex_;
  List running_;
  bool shut_down_ = false;
};

}  // namespace shale::server
