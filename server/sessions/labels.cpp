#include "server/sessions/labels.hpp"

namespace shale::server {

bool is_outage(ErrorCode error) {
  return error == code::host_unreachable || error == code::interrupted_at_shutdown ||
         error == code::shutdown_in_progress;
}

std::string_view error_label(const Command& command, const GenericArguments& arguments,
                             ErrorCode error) {
  if (!arguments.transaction_number) return {};
  // A write or a commit may have gone through, so only the same one may be tried again.
  if (is_outage(error) && (!arguments.in_transaction || command.has(trait::ends_transaction))) {
    return "RetryableWriteError";
  }
  const bool is_transient = is_outage(error) || error == code::write_conflict ||
                            error == code::lock_timeout || error == code::no_such_transaction;
  return arguments.in_transaction && is_transient ? "TransientTransactionError" : "";
}

}  // namespace shale::server
