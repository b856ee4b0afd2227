#pragma once

// Addresses and listening ports. `setting` names where an address came from, for errors.

#include <optional>
#include <string>
#include <string_view>

#include "server/network/asio.hpp"

namespace shale::server {

using Acceptor = asio::basic_socket_acceptor<asio::ip::tcp, Executor>;

// These two throw an Error that says what to do. `listen` is HOST:PORT.
asio::ip::tcp::endpoint resolve_listen(asio::io_context& io, std::string_view setting,
                                       const std::string& listen);
Acceptor open_port(asio::io_context& io, const asio::ip::tcp::endpoint& endpoint,
                   std::string_view setting);

// Sits out errors. Returns nothing after stop_accepting(), which any thread may call.
asio::awaitable<std::optional<Socket>, Executor> accept_next(Acceptor& acceptor);
void stop_accepting(Acceptor& acceptor);

bool is_loopback(const asio::ip::address& address);
std::string to_string(const asio::ip::tcp::endpoint& endpoint);

}  // namespace shale::server
