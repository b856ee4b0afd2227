#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace shale::server {

struct HttpPage {
  unsigned status;
  std::string body;
  const char* content_type = "text/plain; charset=utf-8";
};

// Answers GET and HEAD on a thread of its own, whatever the workers are doing. Each connection gets
// one answer, and a few seconds for it.
class HttpPort {
 public:
  // Is given the path without its query. It must not block.
  using Pages = std::function<HttpPage(std::string_view path)>;

  // Throws an Error that says what to do.
  HttpPort(const std::string& listen, Pages pages);
  ~HttpPort();

  std::string address() const;

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace shale::server
