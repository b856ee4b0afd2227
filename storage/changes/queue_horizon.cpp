#include "storage/changes/queue_horizon.hpp"

namespace shale::storage {
namespace {

Sql intact_row_version() {
  return "(SELECT concat(started, ' ', xmin) FROM shale.intact)";
}

}  // namespace

// OFFSET keeps PostgreSQL from a join that reads the whole queue, as it would for an empty one.
Sql QueueHorizon::rows_beyond() const {
  const std::lock_guard lock(mutex_);
  const Sql first = sql("(SELECT CASE WHEN {} = {} THEN {} ELSE 0 END)", intact_row_version(),
                        Sql::text(intact_row_), Sql::bigint(first_not_ended_));
  return sql(
      "(SELECT xid, draw FROM shale.change_queue WHERE xid >= {} UNION ALL"
      " SELECT q.* FROM unnest({}) r (xid),"
      " LATERAL (SELECT xid, draw FROM shale.change_queue WHERE xid = r.xid OFFSET 0) q"
      " WHERE r.xid < {}) queued",
      first, mapper::bigint_array(running_), first);
}

Result QueueHorizon::queue_snapshot(SqlTransaction& txn) {
  return txn.queue(
      sql("SELECT {}, pg_snapshot_xmax(s)::text::bigint,"
          " ARRAY(SELECT pg_snapshot_xip(s)::text::bigint) FROM pg_current_snapshot() s",
          intact_row_version()));
}

void QueueHorizon::advance(const Result& snapshot) {
  const std::lock_guard lock(mutex_);
  intact_row_ = snapshot.at(0, 0).text();
  first_not_ended_ = snapshot.at(0, 1).integer();
  running_.clear();
  snapshot.at(0, 2).for_each_element([&](Datum xid) { running_.push_back(xid.integer()); });
}

}  // namespace shale::storage
