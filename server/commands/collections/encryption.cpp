// The commands that maintain a collection with queryable encryption. `create` refuses to make one,
// so these have only MongoDB's answers for a collection that is missing or not encrypted.

#include "server/commands/collections/handlers.hpp"
#include "server/commands/collections/lookup.hpp"

namespace shale::server {
namespace {

constexpr ErrorCode collection_not_encrypted{6346807};

[[noreturn]] void refuse_unencrypted(Request& request, std::span<const Option> declared) {
  const Namespace name = request.target();
  request.options(declared);
  const bool is_time_series = require_collection(request, name).is_time_series();
  fail(is_time_series ? code::command_not_supported_on_view : collection_not_encrypted,
       "{} is not an encrypted collection; Shale has no queryable encryption", name.full_name());
}

}  // namespace

void commands::compact_encryption_data(Request& request, DocBuilder& /*reply*/) {
  static constexpr Option declared[] = {{"compactionTokens", Type::object, true},
                                        {"encryptionInformation", Type::object}};
  refuse_unencrypted(request, declared);
}

void commands::clean_up_encryption_data(Request& request, DocBuilder& /*reply*/) {
  static constexpr Option declared[] = {{"cleanupTokens", Type::object, true}};
  refuse_unencrypted(request, declared);
}

}  // namespace shale::server
