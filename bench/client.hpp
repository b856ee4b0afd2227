#pragma once

#include <functional>
#include <memory>
#include <string>

#include "document/vocabulary.hpp"

namespace shale::bench {

// One libmongoc connection to any server. Failures throw Error. Used by one thread at a time.
class Client {
 public:
  Client(const std::string& uri, bool journalled);
  ~Client();

  Document run(DocView command, const char* database = "bench");
  Document write(DocView command);
  // Visits every document of the command's cursor.
  void read(DocView command, const std::function<void(DocView)>& visit);

  // Runs `body` as one transaction, again if it meets a conflict.
  void in_transaction(const std::function<void()>& body);

 private:
  struct Handles;
  std::unique_ptr<Handles> handles_;
  Document write_concern_;
};

// A reply's `n`.
uint64_t count_of(const Document& reply);

}  // namespace shale::bench
