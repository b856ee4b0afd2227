#include "query/javascript/channel.hpp"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <cerrno>

#include "document/validate.hpp"

namespace shale::query::javascript {

bool Channel::send(DocView message) const {
  for (std::string_view rest = message.bytes(); !rest.empty();) {
    const ssize_t sent =
        ::send(socket_, rest.data(), rest.size(), MSG_NOSIGNAL | (wait_ ? MSG_DONTWAIT : 0));
    if (sent >= 0) {
      rest.remove_prefix(static_cast<size_t>(sent));
    } else if (errno == EAGAIN && wait_) {
      wait_(POLLOUT);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

// The two ends take turns, so a read cannot reach into the next message.
std::optional<Document> Channel::receive() const {
  constexpr size_t first_read_bytes = 1024;
  std::string bytes(first_read_bytes, '\0');
  size_t filled = 0;
  for (size_t wanted = sizeof(uint32_t); filled < wanted;) {
    if (wait_) wait_(POLLIN);
    const ssize_t count = recv(socket_, bytes.data() + filled, bytes.size() - filled, 0);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return std::nullopt;
    filled += static_cast<size_t>(count);
    if (filled < sizeof(uint32_t)) continue;
    wanted = document::load_little<uint32_t>(bytes.data());
    if (wanted > document::max_builder_bytes) fail(code::invalid_bson, "the message is too long");
    bytes.resize(std::max(wanted, filled));
  }
  document::validate(bytes);
  return Document::adopt(std::move(bytes));
}

}  // namespace shale::query::javascript
