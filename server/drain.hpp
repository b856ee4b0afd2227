#pragma once

#include <functional>

namespace shale::server {

struct GenericArguments;
struct Services;
class Request;

enum class Stage {
  serving,
  // No longer ready, but serving as usual until the open transactions have ended. A refusal would
  // make drivers drop the server, and so cut those transactions short.
  leaving,
  // New work is refused untouched, so it is safe to send it elsewhere.
  closing,
};

// Takes the server through those stages, and calls `close_port` between them. What is left after
// --shutdown-seconds is interrupted, and has a little longer to reply.
void drain(Services& services, const std::function<void()>& close_port);

// Throws ShutdownInProgress for new work once the server is closing.
void check_not_closing(const Request& request, const GenericArguments& arguments);

}  // namespace shale::server
