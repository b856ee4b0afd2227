#include "server/network/listener.hpp"

#include <pthread.h>
#include <spdlog/spdlog.h>

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/detached.hpp>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/signal_set.hpp>
#include <charconv>
#include <future>
#include <thread>

#include "server/network/connection.hpp"
#include "server/network/tls.hpp"
#include "server/services.hpp"

namespace shale::server {
namespace {

using namespace std::chrono_literals;
using asio::ip::tcp;

// Beyond one thread for each worker slot.
constexpr int spare_threads = 2;
// Parsers and evaluators recurse as deep as BSON nests. Only the pages that are touched cost.
constexpr size_t thread_stack_bytes = size_t{16} * 1024 * 1024;
constexpr auto shutdown_grace = 5s;

tcp::endpoint resolve(asio::io_context& io, const std::string& listen) {
  const size_t colon = listen.rfind(':');
  const char* end = listen.data() + listen.size();
  uint16_t port = 0;
  const auto parsed = std::from_chars(listen.data() + (colon + 1), end, port);
  if (colon == std::string::npos || colon == 0 || parsed.ec != std::errc() || parsed.ptr != end) {
    fail(code::bad_value, "--listen must be HOST:PORT, such as 127.0.0.1:27017, not '{}'", listen);
  }
  std::string host = listen.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);

  boost::system::error_code error;
  const auto found = tcp::resolver(io).resolve(host, "", tcp::resolver::passive, error);
  if (error) fail(code::bad_value, "cannot find the host '{}' of --listen; give an address", host);
  // Of the addresses of a name such as localhost, clients most surely try the IPv4 one.
  const auto ipv4 = std::find_if(found.begin(), found.end(), [](const auto& entry) {
    return entry.endpoint().address().is_v4();
  });
  return {(ipv4 != found.end() ? ipv4 : found.begin())->endpoint().address(), port};
}

void check_exposure(const tcp::endpoint& endpoint, const config::Settings& settings) {
  if (is_loopback(endpoint.address())) return;
  if (!settings.auth && !settings.allow_remote_without_auth) {
    fail(code::invalid_options,
         "{} would be open to anyone on the network; add --auth, or --allow-remote-without-auth",
         settings.listen);
  }
  if (!settings.auth) spdlog::warn("anyone who can reach {} can do anything", settings.listen);
  if (settings.tls_certificate.empty()) spdlog::warn("connections are not encrypted");
}

void enlarge_thread_stacks() {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, thread_stack_bytes);
  pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);
}

}  // namespace

class Listener::Loop {
 public:
  explicit Loop(const config::Settings& settings) : workers_{Lanes(settings.pool_size)} {
    const tcp::endpoint endpoint = resolve(io_, settings.listen);
    check_exposure(endpoint, settings);
    if (!settings.tls_certificate.empty()) {
      configure_tls(tls_.emplace(asio::ssl::context::tls_server).native_handle(), settings);
    }
    try {
      acceptor_ = Acceptor(io_.get_executor(), endpoint);
    } catch (const boost::system::system_error& error) {
      fail(code::operation_failed, "cannot listen on {}: {}; {}choose another --listen HOST:PORT",
           settings.listen, error.code().message(),
           error.code() == asio::error::address_in_use ? "stop what listens there, or " : "");
    }
  }

  std::string address() const { return to_string(acceptor_.local_endpoint()); }

  void run(Services& services, const std::function<void()>& ready) {
    std::promise<void> signalled;
    asio::signal_set signals(io_, SIGINT, SIGTERM);
    signals.async_wait([&](boost::system::error_code, int) { signalled.set_value(); });
    asio::co_spawn(io_.get_executor(), accept(services), asio::detached);
    ready();

    enlarge_thread_stacks();
    std::vector<std::jthread> threads;
    for (int i = 0; i < workers_.total() + spare_threads; ++i) {
      threads.emplace_back([this] { io_.run(); });
    }
    signalled.get_future().wait();

    spdlog::info("stopping");
    stopping_ = true;
    await_idle();
    services.operations.shut_down();
    await_idle();
    io_.stop();
  }

 private:
  using Acceptor = asio::basic_socket_acceptor<tcp, Executor>;

  Task accept(Services& services) {
    for (;;) {
      boost::system::error_code error;
      Socket socket = co_await acceptor_.async_accept(asio::redirect_error(awaited, error));
      if (error) {
        // Most likely no descriptor is left, and trying again at once would spin.
        spdlog::error("cannot accept a connection: {}", error.message());
        Timer pause(io_.get_executor(), 100ms);
        co_await pause.async_wait(awaited);
      } else if (services.open_connections >= services.settings.max_connections) {
        spdlog::warn("refused a connection: --max-connections are open");
      } else if (!stopping_) {
        ++services.open_connections;
        asio::co_spawn(io_.get_executor(),
                       serve_client(std::move(socket), tls_ ? &*tls_ : nullptr, services, workers_),
                       [&services](const std::exception_ptr&) { --services.open_connections; });
      }
    }
  }

  void await_idle() const {
    const auto give_up = std::chrono::steady_clock::now() + shutdown_grace;
    while (!workers_.lanes.all_free() && std::chrono::steady_clock::now() < give_up) {
      std::this_thread::sleep_for(1ms);
    }
  }

  // Suspended coroutines are owned by the slots and the context, and use what stands above them.
  std::optional<asio::ssl::context> tls_;
  asio::io_context io_;
  Workers workers_;
  Acceptor acceptor_{io_.get_executor()};
  std::atomic<bool> stopping_ = false;
};

Listener::Listener(const config::Settings& settings) : loop_(std::make_unique<Loop>(settings)) {}

Listener::~Listener() = default;

std::string Listener::address() const {
  return loop_->address();
}

void Listener::run(Services& services, const std::function<void()>& ready) {
  loop_->run(services, ready);
  loop_.reset();
}

}  // namespace shale::server
