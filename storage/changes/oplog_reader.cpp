#include "storage/changes/oplog_reader.hpp"

#include <algorithm>

#include "storage/changes/sequencer.hpp"
#include "storage/transaction/outage.hpp"
#include "storage/transaction/sql_transaction.hpp"
#include "storage/transaction/store_context.hpp"

namespace shale::storage {
namespace {

[[noreturn]] void fail_oplog(std::string_view reason) {
  fail(code::capped_position_lost, "the oplog cannot be read without a gap: {}", reason);
}

// The part of the log that has all changes, with reserved times.
struct OplogExtent {
  // No two marks have the same.
  int64_t mark_time;
  LogPlace start;
  int64_t last_position;

  static Result queue(SqlTransaction& txn) {
    return txn.queue(
        "SELECT oplog_time, greatest(oplog_position, trimmed_position),"
        " greatest(oplog_time, trimmed_time), last_position FROM shale.change_log, shale.watches"
        " WHERE database = '' AND oplog_time IS NOT NULL");
  }

  static OplogExtent of(const Result& row) {
    if (row.empty()) fail_oplog("the logging of all changes was interrupted");
    return {row.at(0, 0).integer(),
            {row.at(0, 1).integer(), loaded_time(row.at(0, 2).integer())},
            row.at(0, 3).integer()};
  }
};

}  // namespace

OplogReader::OplogReader(OperationContext& op, uint64_t from, bool is_backwards)
    : op_(internal_operation(op)), from_(from), is_backwards_(is_backwards) {
  retry_on_outage(*op_, [&] { start(); });
}

void OplogReader::start() {
  op_->store.get<Sequencer>().catch_up(*op_);
  const Sql from = Sql::bigint(stored_time(from_.value_or(0)));
  SqlTransaction txn(*op_, SqlTransaction::Mode::read);
  const Result log = OplogExtent::queue(txn);
  // The last event that is earlier than `from` is in the last transaction that is.
  const Result earlier = txn.queue(sql(R"(
    SELECT least(max(position)::numeric, min(position)::numeric + {} - cluster_time - 1)::bigint
    FROM shale.changes
    WHERE cluster_time = (SELECT max(cluster_time) FROM shale.changes WHERE cluster_time < {})
    GROUP BY cluster_time)",
                                       from, from));
  txn.commit();
  const OplogExtent extent = OplogExtent::of(log);
  if (from_ && *from_ < extent.start.time) from_.reset();
  mark_time_ = extent.mark_time;
  if (is_backwards_) {
    position_ = extent.last_position;
    return;
  }
  position_ = std::max(extent.start.position, earlier.empty() ? 0 : earlier.value().integer());
  if (from_.value_or(0) <= extent.start.time) events_.push_back({.place = extent.start});
}

std::optional<LoggedEvent> OplogReader::next() {
  if (!is_backwards_) is_at_end_ = false;
  while (events_.empty() && !is_at_end_) retry_on_outage(*op_, [&] { fetch(); });
  if (events_.empty()) return std::nullopt;
  LoggedEvent event = std::move(events_.front());
  events_.pop_front();
  return event;
}

void OplogReader::fetch() {
  if (!is_backwards_) op_->store.get<Sequencer>().catch_up(*op_);
  const int64_t after = is_backwards_ ? position_ - page_positions_ : position_;
  const Sql order = is_backwards_ ? Sql("position DESC") : Sql("position");
  SqlTransaction txn(*op_, SqlTransaction::Mode::read);
  const Result log = OplogExtent::queue(txn);
  const Result rows = txn.queue(sql(R"(
    SELECT position,
           cluster_time + (position - (SELECT position FROM shale.changes
                                       WHERE cluster_time = page.cluster_time
                                       ORDER BY position LIMIT 1)),
           event, shale.covers('', '', database, collection) OR
                  coalesce(shale.covers('', '', new_database, new_collection), false)
    FROM (SELECT *, sum(length(event)) OVER (ORDER BY {}) - length(event) AS bytes_before
          FROM shale.changes WHERE position > {} AND position <= {}) page
    WHERE bytes_before < {} ORDER BY {})",
                                    order, Sql::bigint(after), Sql::bigint(after + page_positions_),
                                    Sql::bigint(log_page_bytes), order));
  const Result here = txn.queue(
      sql("SELECT cluster_time FROM shale.changes WHERE position = {}", Sql::bigint(position_)));
  txn.commit();
  const OplogExtent extent = OplogExtent::of(log);
  if (extent.mark_time != mark_time_) fail_oplog("the logging of all changes was interrupted");
  if (position_ < extent.start.position) fail_oplog("the cursor has fallen behind the retention");
  if (position_ > extent.last_position ||
      (time_ != 0 && !here.empty() && loaded_time(here.value().integer()) > time_)) {
    fail_oplog("a failover or a restore has undone the cursor's part of the log");
  }

  for (int row = 0; row < rows.size(); ++row) {
    const LogPlace place{rows.at(row, 0).integer(), loaded_time(rows.at(row, 1).integer())};
    if (place.position <= extent.start.position) break;
    if (time_ != 0 && (is_backwards_ ? place.time >= time_ : place.time <= time_)) {
      fail_oplog("the times in this part of the log are out of order");
    }
    time_ = place.time;
    position_ = is_backwards_ ? place.position - 1 : place.position;
    if (rows.at(row, 3).boolean()) events_.push_back({place, rows.at(row, 2).document()});
  }
  page_positions_ = std::min(log_page_positions, page_positions_ * 4);
  if (!is_backwards_) {
    is_at_end_ = position_ == extent.last_position;
  } else if (position_ == extent.start.position) {
    if (from_ && *from_ < extent.start.time) fail_oplog("the retention has overtaken the cursor");
    events_.push_back({.place = extent.start});
    is_at_end_ = true;
  } else {
    is_at_end_ = from_ && time_ <= *from_;
  }
}

}  // namespace shale::storage
