#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>

#include "document/error_codes.hpp"
#include "document/value.hpp"

namespace shale::document {

// The one exception that ends a command with an error for the client.
class Error : public std::runtime_error {
 public:
  // The fields of `details` (keyPattern, errInfo...) go into the reply beside the message.
  Error(ErrorCode code, const std::string& message, Document details = {})
      : std::runtime_error(message), code_(code), details_(std::move(details)) {}

  ErrorCode code() const { return code_; }
  // The reply's codeName: the code's name, or "Location<number>".
  std::string code_name() const;
  const Document& details() const { return details_; }

 private:
  ErrorCode code_;
  Document details_;
};

[[noreturn]] void throw_error(ErrorCode code, fmt::string_view format, fmt::format_args arguments);

// Throws an Error: fail(code::bad_value, "unknown operator: {}", name).
template <typename... Arguments>
[[noreturn]] void fail(ErrorCode code, fmt::format_string<Arguments...> format,
                       Arguments&&... arguments) {
  throw_error(code, format, fmt::make_format_args(arguments...));
}

}  // namespace shale::document
