#include "server/commands/collections/handlers.hpp"
#include "storage/admin.hpp"

namespace shale::server {
namespace {

constexpr Option propose_mapping_options[] = {
    {"proposeMapping", Type::string, true},
    {"schema", Type::string},
    {"key", Type::array},
    {"writable", Type::boolean},
};

}  // namespace

void commands::propose_mapping(Request& request, DocBuilder& reply) {
  const Options options = request.options(propose_mapping_options);
  std::vector<std::string> key;
  for (const auto [position, column] : options.document("key")) {
    document::require_type("proposeMapping.key", position, column, Type::string);
    key.emplace_back(column.as_string());
  }
  const std::string schema(options.has("schema") ? options.string("schema") : "public");
  reply.add("mapping", storage::propose_mapping(*request.op(), schema,
                                                std::string(options.string("proposeMapping")), key,
                                                options.flag("writable")));
}

}  // namespace shale::server
