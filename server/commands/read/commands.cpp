#include "server/commands/read/commands.hpp"

#include "server/commands/families.hpp"

namespace shale::server {
namespace {

constexpr Command rows[] = {
    {.name = "find",
     .run = run_find,
     .needs = needs::on_collection<Action::find>,
     .traits = trait::read_concern | trait::in_transaction | trait::stable_api,
     .explain = explain_find,
     .help = "Returns matching documents"},
    {.name = "count",
     .run = run_count,
     .needs = needs::on_collection<Action::find>,
     .traits = trait::read_concern | trait::stable_api,
     .explain = explain_count,
     .help = "Counts matching documents"},
    {.name = "distinct",
     .run = run_distinct,
     .needs = needs::on_collection<Action::find>,
     .traits = trait::read_concern | trait::in_transaction,
     .explain = explain_distinct,
     .help = "Returns the different values of a field"},
    {.name = "explain",
     .run = run_explain,
     .needs = needs::explain,
     .traits = trait::stable_api,
     .help = "Describes how a command is answered, with its SQL"},
};

}  // namespace

Namespace read_target(const Request& request) {
  Namespace name = request.target();
  if (name.collection.find('$') != std::string::npos) {
    fail(code::invalid_namespace, "Invalid collection name specified '{}'", name.full_name());
  }
  return name;
}

Family read_commands() {
  return rows;
}

}  // namespace shale::server
