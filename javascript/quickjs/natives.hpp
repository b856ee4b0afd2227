#pragma once

// What the prelude cannot do in JavaScript. These are all that a script can reach outside the
// engine, and none touches a file or a socket. Scripts can replace the built-in functions that the
// prelude uses, so none trusts its arguments.

#include <span>
#include <string>
#include <string_view>

#include "document/vocabulary.hpp"

namespace shale::javascript {

struct Native {
  const char* name;
  // `arguments` is an array.
  Value (*run)(DocView arguments);
  // Whether the result is boxed even if JavaScript has its type.
  bool boxes = false;
};

std::span<const Native> natives();

// In hexadecimal. Empty if OpenSSL has no MD5, as in FIPS mode.
std::string md5_of(std::string_view bytes);

}  // namespace shale::javascript
