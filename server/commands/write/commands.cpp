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
};

}  // namespace

Family write_commands() {
  return rows;
}

}  // namespace shale::server
