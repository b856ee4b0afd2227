#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <thread>

namespace shale::storage {

// LISTENs on a connection and a thread of its own, and connects again when it has to. Whatever is
// sent while it is not connected is lost, so nothing may rely on it alone.
class Listener {
 public:
  // `hear` is given each notification's payload. It must not block.
  Listener(std::string target, std::string channel, std::function<void(std::string_view)> hear);

 private:
  void listen(const std::stop_token& stop) const;

  const std::string target_;
  const std::string channel_;
  const std::function<void(std::string_view)> hear_;
  std::jthread thread_;
};

}  // namespace shale::storage
