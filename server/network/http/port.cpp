#include "server/network/http/port.hpp"

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/detached.hpp>
#include <boost/beast/core/basic_stream.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <thread>

#include "server/network/endpoint.hpp"

namespace shale::server {
namespace {

namespace beast = boost::beast;
namespace http = beast::http;

constexpr int most_http_clients = 256;
constexpr std::chrono::seconds http_patience{5};

}  // namespace

class HttpPort::Loop {
 public:
  Loop(const std::string& listen, Pages pages)
      : pages_(std::move(pages)),
        acceptor_(open_port(io_, resolve_listen(io_, "http-listen", listen), "http-listen")) {
    asio::co_spawn(io_.get_executor(), accept(), asio::detached);
    thread_ = std::jthread([this] { io_.run(); });
  }
  ~Loop() { io_.stop(); }

  std::string address() const { return to_string(acceptor_.local_endpoint()); }

 private:
  Task accept() {
    for (;;) {
      std::optional<Socket> socket = co_await accept_next(acceptor_);
      if (!socket) co_return;
      if (clients_ == most_http_clients) continue;
      ++clients_;
      asio::co_spawn(io_.get_executor(), serve(std::move(*socket)),
                     [this](const std::exception_ptr&) { --clients_; });
    }
  }

  // What is not HTTP, has a body, or passes Beast's limit on headers ends in an exception.
  Task serve(Socket socket) {
    beast::basic_stream<asio::ip::tcp, Executor> stream(std::move(socket));
    stream.expires_after(http_patience);
    beast::flat_buffer buffer;
    http::request<http::empty_body> request;
    co_await http::async_read(stream, buffer, request, awaited);
    const auto response = respond(request);
    co_await http::async_write(stream, response, awaited);
  }

  http::response<http::string_body> respond(const http::request<http::empty_body>& request) const {
    http::response<http::string_body> response(http::status::method_not_allowed, request.version());
    response.set(http::field::allow, "GET, HEAD");
    response.keep_alive(false);
    if (request.method() == http::verb::get || request.method() == http::verb::head) {
      const std::string_view target = request.target();
      HttpPage page = pages_(target.substr(0, target.find('?')));
      response.result(page.status);
      response.set(http::field::content_type, page.content_type);
      response.body() = std::move(page.body);
    }
    response.prepare_payload();
    if (request.method() == http::verb::head) response.body().clear();
    return response;
  }

  const Pages pages_;
  int clients_ = 0;
  asio::io_context io_;
  Acceptor acceptor_;
  std::jthread thread_;
};

HttpPort::HttpPort(const std::string& listen, Pages pages)
    : loop_(std::make_unique<Loop>(listen, std::move(pages))) {}

HttpPort::~HttpPort() = default;

std::string HttpPort::address() const {
  return loop_->address();
}

}  // namespace shale::server
