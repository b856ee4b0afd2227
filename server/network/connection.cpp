#include "server/network/connection.hpp"

#include <poll.h>
#include <spdlog/spdlog.h>

#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/write.hpp>

#include "server/client.hpp"
#include "server/dispatcher.hpp"
#include "server/network/tls.hpp"
#include "server/services.hpp"

namespace shale::server {
namespace {

using TlsStream = asio::ssl::stream<Socket>;
using Pieces = std::array<asio::const_buffer, 2>;

Task sleep(Executor executor, const Request::Wait& wait) {
  return suspend(executor, [executor, wait](const std::function<void()>& resume) {
    // The timer owns the way back, and is left to run out if the wake-up comes first.
    const auto alarm = std::make_shared<std::pair<Timer, std::function<void()>>>(
        Timer(executor, wait.until), resume);
    if (wait.wake_up) {
      wait.wake_up->when_fired([weak = std::weak_ptr(alarm)] {
        if (const auto pending = weak.lock()) pending->second();
      });
    }
    alarm->first.async_wait([alarm](boost::system::error_code) { alarm->second(); });
  });
}

bool has_hung_up(int socket) {
  pollfd state{.fd = socket, .events = POLLRDHUP};
  return poll(&state, 1, 0) > 0;
}

// Sends what the socket takes at once, which is nearly always all, and drops it from `pieces`. An
// asynchronous write would pass through the event loop, and wake another thread, even then.
void send_at_once(Socket& socket, Pieces& pieces) {
  boost::system::error_code retried_by_caller;
  const size_t sent = socket.write_some(pieces, retried_by_caller);
  pieces[1] += sent - std::min(sent, pieces[0].size());
  pieces[0] += sent;
}

template <typename Stream>
class Connection {
 public:
  Connection(Stream& stream, Client& client, Services& services, Workers& workers)
      : stream_(stream), client_(client), services_(services), lanes_(workers.lanes) {
    if constexpr (std::is_same_v<Stream, Socket>) vigil_.emplace(stream, workers.vigils);
  }

  // Ends only by an exception.
  Task run() {
    for (;;) {
      if (const auto message = framer_.next()) {
        co_await answer(protocol::open_message(*message));
        continue;
      }
      const std::span<char> space = framer_.space();
      size_t count = vigil_ ? vigil_->receive(space) : 0;
      if (count == 0) {
        const auto soon = Request::Clock::now() + Vigil::patience;
        count = co_await stream_.async_read_some(asio::buffer(space.data(), space.size()), awaited);
        if (vigil_ && Request::Clock::now() < soon) vigil_->try_begin();
      }
      framer_.received(count);
    }
  }

 private:
  Task answer(protocol::Incoming message) {
    Call call(services_, client_, message);
    while (!call.is_answered()) {
      WorkerSlots* slots = lanes_.slots(call.lane());
      if (slots != nullptr && !slots->try_take()) co_await wait_for_slot(*slots);
      const std::optional<Request::Wait> wait = call.run();
      if (slots != nullptr) slots->give_back();
      if (!wait) continue;
      if (vigil_) vigil_->end();
      co_await sleep(executor_, *wait);
      // Nobody is left to wait for. But a client that wants no reply may well have gone.
      if (message.envelope.wants_reply && has_hung_up(stream_.lowest_layer().native_handle())) {
        throw boost::system::system_error(asio::error::eof);
      }
    }
    if (!message.envelope.wants_reply) co_return;

    const auto reply =
        protocol::seal_reply(message.envelope, static_cast<int32_t>(++replies_), call.reply());
    Pieces pieces{asio::buffer(reply.head), asio::buffer(reply.tail)};
    if constexpr (std::is_same_v<Stream, Socket>) send_at_once(stream_, pieces);
    if (asio::buffer_size(pieces) == 0) co_return;
    if (vigil_) vigil_->end();
    co_await asio::async_write(stream_, pieces, awaited);
  }

  Task wait_for_slot(WorkerSlots& slots) {
    return suspend(executor_,
                   [&slots](const std::function<void()>& resume) { slots.take(resume); });
  }

  Stream& stream_;
  const Executor executor_ = stream_.get_executor();
  Client& client_;
  Services& services_;
  Lanes& lanes_;
  std::optional<Vigil> vigil_;  // absent with TLS
  protocol::Framer framer_;
  uint32_t replies_ = 0;
};

Task serve_plain(Socket socket, Client& client, Services& services, Workers& workers) {
  Connection connection(socket, client, services, workers);
  co_await connection.run();
}

Task serve_tls(Socket socket, asio::ssl::context& tls, Client& client, Services& services,
               Workers& workers) {
  TlsStream stream(std::move(socket), tls);
  try {
    co_await stream.async_handshake(TlsStream::server, awaited);
  } catch (const boost::system::system_error& error) {
    throw protocol::BrokenFraming("the TLS handshake failed: " + error.code().message());
  }
  client.certificate_subject = peer_subject(stream.native_handle());
  Connection connection(stream, client, services, workers);
  co_await connection.run();
}

}  // namespace

Task serve_client(Socket socket, asio::ssl::context* tls, Services& services, Workers& workers) {
  Client client{.id = ++services.connections_made};
  try {
    const asio::ip::tcp::endpoint peer = socket.remote_endpoint();
    client.address = to_string(peer);
    client.from_loopback = is_loopback(peer.address());
    socket.set_option(asio::ip::tcp::no_delay(true));
    socket.set_option(asio::socket_base::keep_alive(true));
    socket.non_blocking(true);
    spdlog::debug("connection {} is from {}", client.id, client.address);
    if (tls != nullptr) {
      co_await serve_tls(std::move(socket), *tls, client, services, workers);
    } else {
      co_await serve_plain(std::move(socket), client, services, workers);
    }
  } catch (const boost::system::system_error& error) {
    spdlog::debug("connection {} has ended: {}", client.id, error.code().message());
  } catch (const std::exception& error) {
    spdlog::warn("closed connection {} from {}: {}", client.id, client.address, error.what());
  }
}

bool is_loopback(const asio::ip::address& address) {
  if (address.is_v6() && address.to_v6().is_v4_mapped()) {
    return asio::ip::make_address_v4(asio::ip::v4_mapped, address.to_v6()).is_loopback();
  }
  return address.is_loopback();
}

std::string to_string(const asio::ip::tcp::endpoint& endpoint) {
  const std::string host = endpoint.address().to_string();
  return endpoint.address().is_v6() ? fmt::format("[{}]:{}", host, endpoint.port())
                                    : fmt::format("{}:{}", host, endpoint.port());
}

}  // namespace shale::server
