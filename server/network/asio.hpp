#pragma once

// What the coroutines of this folder and the one below share. Asio is slow to compile: include this
// nowhere else.

#include <boost/asio/awaitable.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/use_awaitable.hpp>

#include <atomic>
#include <functional>
#include <memory>
#include <utility>

namespace shale::server {

namespace asio = boost::asio;

// Naming the executor spares each operation the cost of a type-erased one.
using Executor = asio::io_context::executor_type;
using Socket = asio::basic_stream_socket<asio::ip::tcp, Executor>;
using Timer = asio::steady_timer::rebind_executor<Executor>::other;
using Task = asio::awaitable<void, Executor>;
constexpr asio::use_awaitable_t<Executor> awaited;

// Suspends a coroutine, and passes `arrange` a function that resumes it. That function may be
// copied and called from any thread; only the first call counts.
template <typename Arrange>
Task suspend(Executor executor, Arrange arrange) {
  const auto start = [executor, arrange](auto handler) {
    using Pending = std::pair<std::atomic_flag, decltype(handler)>;
    const auto pending = std::make_shared<Pending>(std::piecewise_construct, std::tuple(),
                                                   std::forward_as_tuple(std::move(handler)));
    arrange(std::function<void()>([executor, pending] {
      if (!pending->first.test_and_set()) asio::post(executor, std::move(pending->second));
    }));
  };
  return asio::async_initiate<decltype(awaited), void()>(start, awaited);
}

}  // namespace shale::server
