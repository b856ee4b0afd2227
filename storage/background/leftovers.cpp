#include "storage/admin/btrees.hpp"
#include "storage/admin/drop.hpp"
#include "storage/admin/index_build.hpp"
#include "storage/background/chores.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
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

void remove_if_unborn(Target& target) {
  if (target.state().is_listed()) return;
  Work work(target.session(), Work::Mode::catalog);
  const StatePtr state = lock_out_writers(work, target.name(), 0);
  if (state && !state->is_listed()) remove_collection(work, *state, 0);
  work.commit();
  target.session().store.catalog().forget(target.name());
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

// A binding version is also a time, in microseconds.
const Chore unborn_removal{
    .name = "dropping collections of aborted transactions",
    .period = [](const StoreOptions&) { return std::chrono::seconds(60); },
    .collections =
        "SELECT id FROM shale.collections c WHERE provisional"
        " AND to_timestamp(binding / 1e6) < now() - interval '10 min'"
        " AND NOT EXISTS (SELECT FROM shale.marks WHERE collection_id = c.id AND kind = 11)",
    .run = remove_if_unborn};

}  // namespace shale::storage
