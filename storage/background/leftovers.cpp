#include "storage/admin/btrees.hpp"
#include "storage/admin/creation.hpp"
#include "storage/admin/index_build.hpp"
#include "storage/background/chores.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/records.hpp"
#include "storage/store.hpp"

namespace shale::storage {
namespace {

void finish_indexes(Target& target) {
  Work work(target.session(), Work::Mode::catalog);
  const Result abandoned =
      work.queue(sql("SELECT id FROM shale.indexes WHERE collection_id = {}"
                     " AND building < now() - interval '30 s'",
                     Sql::integer(target.state().id)));
  work.commit();
  for (const int64_t id : integers_of(abandoned)) build_indexes(target, {static_cast<int32_t>(id)});
  if (target.exists()) add_btrees(target.session(), target.state());
}

// A binding version is also a time, in microseconds.
void remove_unborn(Session& session) {
  const Sql is_abandoned =
      sql("NOT {} AND to_timestamp(binding / 1e6) < now() - interval '10 min'", is_listed());
  for (const Namespace& name : collections_where(session, is_abandoned)) {
    Work work(session, Work::Mode::catalog);
    free_name(work, name, 0);
    work.commit();
    session.store.catalog().forget(name);
  }
}

}  // namespace

const Chore index_upkeep{
    .name = "finishing indexes",
    .period = [](const StoreOptions&) { return std::chrono::seconds(3); },
    .collections =
        "SELECT c.id FROM shale.indexes i JOIN shale.collections c ON c.id = i.collection_id"
        " WHERE building < now() - interval '30 s' OR building IS NULL AND btrees_version < "
        "c.version",
    .run = finish_indexes};

const Chore unborn_removal{.name = "dropping collections of aborted transactions",
                           .period = [](const StoreOptions&) { return std::chrono::seconds(60); },
                           .run_on_store = remove_unborn};

}  // namespace shale::storage
