#include <algorithm>

#include "query/timestamps.hpp"
#include "storage/background/chores.hpp"
#include "storage/changes/sequencer.hpp"
#include "storage/changes/watches.hpp"
#include "storage/control/chores.hpp"
#include "storage/control/shared_settings.hpp"
#include "storage/store.hpp"

namespace shale::storage {
namespace {

using std::chrono::seconds;

// Returns whether it removed any.
bool trim_batch(Session& session, uint64_t cutoff) {
  Work work(session, Work::Mode::catalog);
  const Result trimmed = work.queue(sql(R"(
    WITH gone AS (
      DELETE FROM shale.changes
      WHERE position <= (SELECT trimmed_position + 5000 FROM shale.change_log) AND cluster_time < {}
      RETURNING position, cluster_time)
    UPDATE shale.change_log
    SET trimmed_position = greatest(trimmed_position, (SELECT max(position) FROM gone)),
        trimmed_time = greatest(trimmed_time, (SELECT max(cluster_time) FROM gone))
    WHERE EXISTS (SELECT FROM gone))",
                                        Sql::bigint(stored_time(cutoff))));
  work.commit();
  return trimmed.affected() > 0;
}

void retire_changes(Session& session) {
  // A server may have died between a commit and moving its events.
  session.store.sequencer().catch_up(session);
  const uint64_t now = query::next_timestamp().as_timestamp();
  const auto retention = static_cast<uint64_t>(change_retention_of(session.store).count());
  const uint64_t cutoff = now - std::min(now, retention << 32);
  for (bool more = true; more;) {
    retry_on_conflict(session, [&](int) { more = trim_batch(session, cutoff); });
  }
  expire_images(session);
  expire_watches(session);
}

}  // namespace

const Chore change_retention{.name = "removing old change events",
                             .period =
                                 [](const StoreOptions& options) {
                                   return std::clamp(options.change_retention / 2, seconds(1),
                                                     seconds(60));
                                 },
                             .run_on_store = retire_changes};

}  // namespace shale::storage
