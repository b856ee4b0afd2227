#include "storage/changes/change_reader.hpp"

#include <algorithm>

#include "query/timestamps.hpp"
#include "storage/changes/gaps.hpp"
#include "storage/changes/oplog_times.hpp"
#include "storage/changes/sequencer.hpp"
#include "storage/transaction/outage.hpp"
#include "storage/transaction/sql_transaction.hpp"
#include "storage/transaction/store_context.hpp"

namespace shale::storage {
namespace {

[[noreturn]] void fail_history_lost(std::string_view reason) {
  fail(code::change_stream_history_lost, "Resume of change stream was not possible: {}", reason);
}

constexpr std::string_view was_trimmed = "its place is older than the change log's retention";
constexpr std::string_view was_not_logged =
    "changes at its place were not logged; logging starts with a first watch, and ends a retention "
    "period after the last. The setting log-all-changes keeps it on for all collections";

Sql names_of(const Namespace& scope) {
  return sql("{}, {}", Sql::text(scope.database), Sql::text(scope.collection));
}

// Whether a watch that covers the scope meets the condition.
Sql has_watch(const Namespace& scope, const Sql& condition) {
  return sql(
      "EXISTS (SELECT FROM shale.watches WHERE shale.covers(database, collection, {}) AND {})",
      names_of(scope), condition);
}

Result read(OperationContext& op, const Sql& statement) {
  SqlTransaction txn(op, SqlTransaction::Mode::read);
  Result result = txn.queue(statement);
  txn.commit();
  return result;
}

LogPlace place_in(const Result& result, int row) {
  return {result.at(row, 0).integer(), loaded_time(result.at(row, 1).integer())};
}

// The time of the transaction that has an oplog entry at `time`, or else `time` itself.
uint64_t transaction_time_at(OperationContext& op, uint64_t time) {
  const Sql entry = Sql::bigint(stored_time(time));
  const Result found = read(op, sql(R"(
    SELECT cluster_time FROM shale.changes
    WHERE cluster_time = (SELECT max(cluster_time) FROM shale.changes WHERE cluster_time < {})
    GROUP BY cluster_time HAVING cluster_time + {} > {})",
                                    entry, reserved_times(), entry));
  return found.empty() ? time : loaded_time(found.value().integer());
}

std::optional<Document> image_in(Datum datum) {
  return datum.is_null() ? std::nullopt : std::optional(datum.document());
}

}  // namespace

struct ChangeReader::Page {
  std::deque<LoggedEvent> events;
  LogPlace end;
  bool is_last = false;
  // Of the event before the page. 0 if the log has none there.
  uint64_t start_time = 0;
};

ChangeReader::ChangeReader(OperationContext& op, Namespace scope, bool wants_images)
    : op_(internal_operation(op)),
      scope_(std::move(scope)),
      wants_images_(wants_images),
      watch_(op, scope_) {
  op.store.get<Sequencer>().catch_up(op);
  const Result log = read(*op_, "SELECT last_position, last_time, log_id FROM shale.change_log");
  fetched_ = place_in(log, 0);
  log_id_ = log.at(0, 2).integer();
}

std::optional<LoggedEvent> ChangeReader::event_at(int64_t position) {
  Page page = read_page(position - 1, 1);
  return page.events.empty() ? std::nullopt : std::optional(std::move(page.events.front()));
}

void ChangeReader::rewind_to(LogPlace place) {
  const Sql position = Sql::bigint(place.position);
  // Positions stand still while nothing is logged, so the time tells which watch a place is of.
  const Sql in_force = sql("since_position <= {} AND since_time <= {}", position,
                           Sql::bigint(stored_time(place.time)));
  const Result log =
      read(*op_, sql("SELECT trimmed_position <= {}, {} OR {} FROM shale.change_log", position,
                     has_watch(scope_, in_force), has_no_gap_since(scope_, place.time)));
  if (!log.at(0, 0).boolean()) fail_history_lost(was_trimmed);
  if (!log.at(0, 1).boolean()) fail_history_lost(was_not_logged);
  fetched_ = place;
}

void ChangeReader::rewind_to_time(uint64_t time) {
  // If the transaction is trimmed between the two reads, the second finds that out.
  time = transaction_time_at(*op_, time);
  const Sql start = Sql::bigint(stored_time(time));
  const Result first =
      read(*op_, sql(R"(
    SELECT coalesce((SELECT position - 1 FROM shale.changes WHERE cluster_time >= {}
                     ORDER BY cluster_time, position LIMIT 1), last_position), trimmed_time < {},
           {} OR {}
    FROM shale.change_log)",
                     start, start, has_watch(scope_, sql("since_time <= {}", start)),
                     has_no_gap_since(scope_, time)));
  if (!first.at(0, 2).boolean()) fail_history_lost(was_not_logged);
  if (!first.at(0, 1).boolean()) fail_history_lost(was_trimmed);
  fetched_ = {first.at(0, 0).integer(), time};
}

std::optional<LoggedEvent> ChangeReader::next() {
  while (events_.empty() && !is_at_end_) retry_on_outage(*op_, [&] { fetch(); });
  if (events_.empty()) return std::nullopt;
  if (const DocView fields = events_.front().fields;
      fields["operationType"].as_string() == lost_changes) {
    fail_history_lost(fields["reason"].as_string());
  }
  LoggedEvent event = std::move(events_.front());
  events_.pop_front();
  returned_ = event.place;
  return event;
}

void ChangeReader::fetch() {
  watch_.renew(*op_);
  fetch_began_ = query::next_timestamp().as_timestamp();
  op_->store.get<Sequencer>().catch_up(*op_);
  Page page = read_page(fetched_.position, log_page_positions);
  // After a failover to a standby that lagged, the place is past the end, or is a later event's.
  if (page.end.position < fetched_.position || page.start_time > fetched_.time) {
    fail_history_lost("its place is in a part of the log that a failover or a restore has undone");
  }
  events_ = std::move(page.events);
  fetched_ = {page.end.position, std::max(page.end.time, fetched_.time)};
  is_at_end_ = page.is_last;
}

ChangeReader::Page ChangeReader::read_page(int64_t after, int64_t count) {
  const Sql names = names_of(scope_);
  const Sql end = Sql::bigint(after + count);
  const Sql images = wants_images_ ? Sql("pre_image, post_image")
                                   : Sql("NULL::bytea AS pre_image, NULL::bytea AS post_image");
  SqlTransaction txn(*op_, SqlTransaction::Mode::read);
  const Result log = txn.queue(sql(R"(
    SELECT least(last_position, {}),
           coalesce((SELECT cluster_time FROM shale.changes WHERE position = {}), last_time),
           last_position <= {}, trimmed_position, EXISTS (SELECT FROM shale.watches WHERE id = {}),
           (SELECT cluster_time FROM shale.changes WHERE position = {})
    FROM shale.change_log)",
                                   end, end, end, Sql::bigint(watch_.id()), Sql::bigint(after)));
  const Result rows =
      txn.queue(sql(R"(
    SELECT position, cluster_time, event, pre_image, post_image, total FROM (
      SELECT *, sum(size) OVER (ORDER BY position) AS total
      FROM (SELECT position, cluster_time, event, {} FROM shale.changes
            WHERE position > {} AND position <= {}
              AND (shale.covers({}, database, collection) OR
                   shale.covers({}, new_database, new_collection))) e,
           LATERAL (SELECT length(event) + coalesce(length(pre_image), 0)
                                         + coalesce(length(post_image), 0) AS size) s
    ) page WHERE total - size < {} ORDER BY position)",
                    images, Sql::bigint(after), end, names, names, Sql::bigint(log_page_bytes)));
  txn.commit();
  if (log.at(0, 3).integer() > after) fail_history_lost(was_trimmed);
  if (!log.at(0, 4).boolean()) fail_history_lost(was_not_logged);

  Page page{.end = place_in(log, 0), .is_last = log.at(0, 2).boolean()};
  if (!log.at(0, 5).is_null()) page.start_time = loaded_time(log.at(0, 5).integer());
  for (int row = 0; row < rows.size(); ++row) {
    page.events.push_back({place_in(rows, row), rows.at(row, 2).document(),
                           image_in(rows.at(row, 3)), image_in(rows.at(row, 4))});
    if (rows.at(row, 5).integer() < log_page_bytes) continue;
    page.end = page.events.back().place;
    page.is_last = false;
  }
  return page;
}

}  // namespace shale::storage
