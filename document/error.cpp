#include "document/error.hpp"

namespace shale::document {

std::string Error::code_name() const {
  return code_.name != nullptr ? code_.name : fmt::format("Location{}", code_.number);
}

void throw_error(ErrorCode code, fmt::string_view format, fmt::format_args arguments) {
  throw Error(code, fmt::vformat(format, arguments));
}

}  // namespace shale::document
