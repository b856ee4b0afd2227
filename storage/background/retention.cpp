#include <algorithm>

#include "document/number.hpp"
#include "query/timestamps.hpp"
#include "storage/background/tasks.hpp"
#include "storage/changes/gaps.hpp"
#include "storage/changes/oplog_times.hpp"
#include "storage/changes/sequencer.hpp"
#include "storage/changes/watches.hpp"
#include "storage/settings/shared_settings.hpp"
#include "storage/transaction/outcomes.hpp"
#include "storage/transaction/store_context.hpp"

namespace shale::storage {
namespace {

using std::chrono::seconds;

// Removes whole transactions, since the oplog counts from their first events. Returns whether it
// removed any.
bool trim_batch(OperationContext& op, uint64_t cutoff) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  const Result trimmed = txn.queue(sql(R"(
    WITH gone AS (
      DELETE FROM shale.changes
      WHERE cluster_time < {} AND cluster_time <= (
        SELECT cluster_time FROM shale.changes
        WHERE position = (SELECT least(trimmed_position + 5000, last_position) FROM shale.change_log))
      RETURNING position, cluster_time)
    UPDATE shale.change_log
    SET trimmed_position = greatest(trimmed_position, (SELECT max(position) FROM gone)),
        trimmed_time = greatest(trimmed_time, (SELECT cluster_time + {} FROM gone
                                               GROUP BY cluster_time ORDER BY cluster_time DESC LIMIT 1))
    WHERE EXISTS (SELECT FROM gone))",
                                       Sql::bigint(stored_time(cutoff)), reserved_times()));
  txn.commit();
  return trimmed.affected() > 0;
}

// Returns whether it removed any.
bool expire_image_batch(OperationContext& op, uint64_t cutoff) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  const Result cleared = txn.queue(sql(R"(
    UPDATE shale.changes SET pre_image = NULL, post_image = NULL
    WHERE position = ANY (ARRAY(
      SELECT position FROM shale.changes
      WHERE cluster_time < {} AND (pre_image IS NOT NULL OR post_image IS NOT NULL) LIMIT 5000)))",
                                       Sql::bigint(stored_time(cutoff))));
  txn.commit();
  return cleared.affected() > 0;
}

void expire_images(OperationContext& op) {
  const Document options = op.store.get<SharedSettings>().get(setting::change_stream_options);
  if (options.empty()) return;
  const std::optional<int64_t> seconds =
      document::exact_int64(options["preAndPostImages"].as_document()["expireAfterSeconds"]);
  if (!seconds) return;
  const uint64_t now = query::next_timestamp().as_timestamp();
  const uint64_t cutoff = now - (std::min(now >> 32, static_cast<uint64_t>(*seconds)) << 32);
  for (bool more = true; more;) {
    retry_on_conflict(op, [&](int) { more = expire_image_batch(op, cutoff); });
  }
}

void retire_changes(OperationContext& op) {
  // A server may have died between a commit and moving its events.
  op.store.get<Sequencer>().catch_up(op);
  const uint64_t now = query::next_timestamp().as_timestamp();
  const auto retention = static_cast<uint64_t>(change_retention_of(op.store).count());
  const uint64_t cutoff = now - std::min(now, retention << 32);
  for (bool more = true; more;) {
    retry_on_conflict(op, [&](int) { more = trim_batch(op, cutoff); });
  }
  expire_images(op);
  expire_watches(op);
  retry_on_conflict(op, [&](int) { close_gaps(op); });
  retry_on_conflict(op, [&](int) { merge_old_gaps(op, cutoff); });
}

}  // namespace

const BackgroundTask change_retention{.name = "removing old change events",
                                      .period =
                                          [](const StoreOptions& options) {
                                            return std::clamp(options.change_retention / 2,
                                                              seconds(1), seconds(60));
                                          },
                                      .run_on_store = retire_changes};

const BackgroundTask outcome_removal{.name = "removing old outcomes of writes",
                                     .period =
                                         [](const StoreOptions& options) {
                                           return options.ttl_period > seconds(0)
                                                      ? std::min(options.ttl_period, seconds(60))
                                                      : seconds(60);
                                         },
                                     .run_on_store = remove_old_outcomes};

}  // namespace shale::storage
