#include "query/javascript/settings.hpp"

namespace shale::query::javascript {
namespace {

Settings process_settings;

}  // namespace

void configure(const Settings& settings) {
  process_settings = settings;
}

const Settings& current_settings() {
  return process_settings;
}

bool is_available() {
  return process_settings.is_on && process_settings.is_built;
}

void require_available(std::string_view feature, ErrorCode refusal) {
  if (!process_settings.is_on) {
    fail(refusal, "{} needs server-side JavaScript, which is off: start Shale with --javascript",
         feature);
  }
  if (!process_settings.is_built) {
    fail(refusal,
         "{} needs server-side JavaScript, and this build of Shale was made without QuickJS",
         feature);
  }
}

}  // namespace shale::query::javascript
