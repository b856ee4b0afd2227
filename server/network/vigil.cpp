#include "server/network/vigil.hpp"

#include <poll.h>

namespace shale::server {

Vigil::~Vigil() {
  if (is_kept_) vigils_.threads.give_back();
}

void Vigil::try_begin() {
  if (is_kept_ || !vigils_.threads.try_take()) return;
  is_kept_ = true;
  move_socket(vigils_.aside.get_executor());
}

void Vigil::end() {
  if (!std::exchange(is_kept_, false)) return;
  vigils_.threads.give_back();
  move_socket(home_);
}

size_t Vigil::receive(std::span<char> space) {
  if (!is_kept_) return 0;
  pollfd state{.fd = socket_.native_handle(), .events = POLLIN};
  size_t count = 0;
  if (!home_.context().stopped() && poll(&state, 1, patience.count()) > 0) {
    boost::system::error_code met_again_by_caller;
    count = socket_.read_some(asio::buffer(space.data(), space.size()), met_again_by_caller);
  }
  if (count == 0) end();
  return count;
}

void Vigil::move_socket(Executor executor) {
  const auto protocol = socket_.local_endpoint().protocol();
  socket_ = Socket(executor, protocol, socket_.release());
  socket_.non_blocking(true);
}

}  // namespace shale::server
