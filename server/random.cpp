#include "server/random.hpp"

#include <openssl/rand.h>

#include "document/vocabulary.hpp"

namespace shale::server {

std::string random_bytes(size_t count) {
  std::string bytes(count, '\0');
  if (RAND_bytes(reinterpret_cast<unsigned char*>(bytes.data()), static_cast<int>(count)) != 1) {
    fail(code::internal_error, "the system has no random bytes to give");
  }
  return bytes;
}

}  // namespace shale::server
