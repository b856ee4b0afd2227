#include "server/commands/write/batch.hpp"
#include "server/commands/write/commands.hpp"

namespace shale::server {
namespace {

constexpr auto insert_options =
    join_options(batch_options, {{"documents", Type::array}, uuid_option});

}  // namespace

void run_insert(Request& request, DocBuilder& reply) {
  const Options options = request.options(insert_options);
  WriteTarget target(request, request.target(), options["collectionUUID"]);
  const storage::InsertResult result =
      insert_documents(target, batch_of(request, "documents"), write_options(request, options));
  reply.add("n", Value::narrowest(result.inserted));
  add_write_errors(reply, result.errors);
}

}  // namespace shale::server
