#include "server/version.hpp"

namespace shale::server {

std::string_view shale_version() {
  return SHALE_VERSION;
}

}  // namespace shale::server
