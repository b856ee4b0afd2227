#include "server/commands/write/commands.hpp"

#include "server/commands/families.hpp"

namespace shale::server {
namespace {

constexpr Traits write_traits =
    trait::write_concern | trait::in_transaction | trait::retryable_write | trait::stable_api;

constexpr Command rows[] = {
    {.name = "insert",
     .run = run_insert,
     .needs = needs::insert,
     .traits = write_traits,
     .help = "Inserts documents"},
    {.name = "update",
     .run = run_update,
     .needs = needs::update,
     .traits = write_traits,
     .explain = explain_update,
     .help = "Updates, replaces or upserts documents"},
    {.name = "delete",
     .run = run_delete,
     .needs = needs::on_collection<Action::remove>,
     .traits = write_traits,
     .explain = explain_delete,
     .help = "Deletes documents"},
    {.name = "findAndModify",
     .run = run_find_and_modify,
     .needs = needs::find_and_modify,
     .traits = write_traits,
     .explain = explain_find_and_modify,
     .alias = "findandmodify",
     .help = "Updates or deletes one document, and returns it"},
    {.name = "bulkWrite",
     .run = run_bulk_write,
     .needs = needs::bulk_write,
     .traits = write_traits | trait::admin_only,
     .explain = explain_bulk_write,
     .help = "Inserts, updates and deletes documents in several collections"},
};

}  // namespace

Family write_commands() {
  return rows;
}

}  // namespace shale::server
