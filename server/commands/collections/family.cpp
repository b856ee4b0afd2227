#include "server/commands/collections/handlers.hpp"
#include "server/commands/families.hpp"

namespace shale::server {
namespace {

constexpr Traits stable_write = trait::write_concern | trait::stable_api;

constexpr Command rows[] = {
    {.name = "cloneCollectionAsCapped",
     .run = commands::clone_collection_as_capped,
     .needs = needs::on_database<Action::find, Action::insert, Action::convert_to_capped>,
     .traits = trait::write_concern,
     .help = "Copies a collection into a new capped one"},
    {.name = "collMod",
     .run = commands::coll_mod,
     .needs = needs::coll_mod,
     .traits = stable_write,
     .help = "Changes the options of a collection, a view or an index"},
    {.name = "collStats",
     .run = commands::coll_stats,
     .needs = needs::on_collection<Action::coll_stats>,
     .alias = "collstats",
     .help = "Reports a collection's count and sizes"},
    {.name = "convertToCapped",
     .run = commands::convert_to_capped,
     .needs = needs::on_collection<Action::convert_to_capped>,
     .traits = trait::write_concern,
     .help = "Caps a collection, and drops its indexes"},
    {.name = "create",
     .run = commands::create,
     .needs = needs::create,
     .traits = stable_write,
     .help = "Creates a collection or a view"},
    {.name = "dataSize",
     .run = commands::data_size,
     .needs = needs::find_by_full_name,
     .alias = "datasize",
     .help = "Adds up the sizes of a collection's documents, or of those in a range of keys"},
    {.name = "dbHash",
     .run = commands::db_hash,
     .needs = needs::on_database<Action::db_hash>,
     .alias = "dbhash",
     .help = "Hashes the documents of each collection"},
    {.name = "dbStats",
     .run = commands::db_stats,
     .needs = needs::on_database<Action::db_stats>,
     .alias = "dbstats",
     .help = "Reports a database's counts and sizes"},
    {.name = "drop",
     .run = commands::drop,
     .needs = needs::on_collection<Action::drop_collection>,
     .traits = stable_write,
     .help = "Drops a collection or a view"},
    {.name = "dropDatabase",
     .run = commands::drop_database,
     .needs = needs::on_database<Action::drop_database>,
     .traits = stable_write,
     .help = "Drops a database"},
    {.name = "listCollections",
     .run = commands::list_collections,
     .needs = needs::list_collections,
     .traits = trait::stable_api,
     .help = "Lists a database's collections and views"},
    {.name = "listDatabases",
     .run = commands::list_databases,
     .needs = needs::list_databases,
     .traits = trait::admin_only | trait::stable_api,
     .help = "Lists the databases"},
    {.name = "renameCollection",
     .run = commands::rename_collection,
     .needs = needs::rename_collection,
     .traits = trait::admin_only | trait::write_concern,
     .help = "Renames a collection, or moves it to another database"},
    {.name = "validate",
     .run = commands::validate,
     .needs = needs::on_collection<Action::validate>,
     .help = "Checks a collection's rows and index keys against each other"},
    {.name = "validateDBMetadata",
     .run = commands::validate_db_metadata,
     .needs = needs::on_cluster<Action::validate>,
     .help = "Lists the indexes that the Stable API does not allow"},
};

}  // namespace

Family collection_commands() {
  return rows;
}

}  // namespace shale::server
