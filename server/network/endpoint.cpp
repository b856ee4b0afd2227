#include "server/network/endpoint.hpp"

#include <spdlog/spdlog.h>
#include <sys/socket.h>

#include <boost/asio/redirect_error.hpp>
#include <charconv>

#include "document/vocabulary.hpp"

namespace shale::server {

using asio::ip::tcp;

tcp::endpoint resolve_listen(asio::io_context& io, std::string_view setting,
                             const std::string& listen) {
  const size_t colon = listen.rfind(':');
  const char* end = listen.data() + listen.size();
  uint16_t port = 0;
  const auto parsed = std::from_chars(listen.data() + (colon + 1), end, port);
  if (colon == std::string::npos || colon == 0 || parsed.ec != std::errc() || parsed.ptr != end) {
    fail(code::bad_value, "--{} must be HOST:PORT, such as 127.0.0.1:27017, not '{}'", setting,
         listen);
  }
  std::string host = listen.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);

  boost::system::error_code error;
  const auto found = tcp::resolver(io).resolve(host, "", tcp::resolver::passive, error);
  if (error) {
    fail(code::bad_value, "cannot find the host '{}' of --{}; give an address", host, setting);
  }
  // Of the addresses of a name such as localhost, clients most surely try the IPv4 one.
  const auto ipv4 = std::find_if(found.begin(), found.end(), [](const auto& entry) {
    return entry.endpoint().address().is_v4();
  });
  return {(ipv4 != found.end() ? ipv4 : found.begin())->endpoint().address(), port};
}

Acceptor open_port(asio::io_context& io, const tcp::endpoint& endpoint, std::string_view setting) {
  try {
    return {io.get_executor(), endpoint};
  } catch (const boost::system::system_error& error) {
    fail(code::operation_failed, "cannot listen on {}: {}; {}choose another --{} HOST:PORT",
         to_string(endpoint), error.code().message(),
         error.code() == asio::error::address_in_use ? "stop what listens there, or " : "",
         setting);
  }
}

asio::awaitable<std::optional<Socket>, Executor> accept_next(Acceptor& acceptor) {
  for (;;) {
    boost::system::error_code error;
    Socket socket = co_await acceptor.async_accept(asio::redirect_error(awaited, error));
    if (!error) co_return socket;
    if (error == asio::error::invalid_argument) co_return std::nullopt;
    // Most likely no descriptor is left, and trying again at once would spin.
    spdlog::error("cannot accept a connection: {}", error.message());
    Timer pause(acceptor.get_executor(), std::chrono::milliseconds(100));
    co_await pause.async_wait(awaited);
  }
}

// Closing the acceptor would race with the thread that uses it. After this, accept(2) gives EINVAL.
void stop_accepting(Acceptor& acceptor) {
  shutdown(acceptor.native_handle(), SHUT_RD);
}

bool is_loopback(const asio::ip::address& address) {
  if (address.is_v6() && address.to_v6().is_v4_mapped()) {
    return asio::ip::make_address_v4(asio::ip::v4_mapped, address.to_v6()).is_loopback();
  }
  return address.is_loopback();
}

std::string to_string(const tcp::endpoint& endpoint) {
  const std::string host = endpoint.address().to_string();
  return endpoint.address().is_v6() ? fmt::format("[{}]:{}", host, endpoint.port())
                                    : fmt::format("{}:{}", host, endpoint.port());
}

}  // namespace shale::server
