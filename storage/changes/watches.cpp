#include "storage/changes/watches.hpp"

#include <algorithm>

#include "query/timestamps.hpp"
#include "storage/background/chores.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/changes/sequencer.hpp"
#include "storage/control/shared_settings.hpp"
#include "storage/store.hpp"

namespace shale::storage {
namespace {

using std::chrono::milliseconds;

// An advisory lock: no collection has this id.
constexpr char watches_lock[] = "1397244236, -1";

milliseconds renewal_period(const Session& session) {
  const milliseconds retention = change_retention_of(session.store);
  return std::min<milliseconds>(retention / 4, std::chrono::minutes(1));
}

// A full retention period after the last read that might not renew it.
Sql new_expiry(const Session& session) {
  const milliseconds lease = change_retention_of(session.store) + renewal_period(session);
  return sql("now() + {} * interval '1 ms'", Sql::bigint(lease.count()));
}

// Renews the watch that meets the condition, if it is in force, and returns its id or 0.
int64_t renew_where(Session& session, const Sql& condition) {
  Work work(session, Work::Mode::catalog);
  work.skip_flush();
  const Result id =
      work.queue(sql("UPDATE shale.watches SET expires = greatest(expires, {})"
                     " WHERE {} AND since_position IS NOT NULL RETURNING id",
                     new_expiry(session), condition));
  work.commit();
  return id.value().integer();
}

int64_t add_watch(Session& session, const Sql& scope) {
  Work work(session, Work::Mode::catalog);
  work.skip_flush();
  work.queue(sql("SELECT pg_advisory_xact_lock({})", Sql(watches_lock)));
  const Result id = work.queue(sql(
      "INSERT INTO shale.watches (database, collection, expires) VALUES ({}, {})"
      " ON CONFLICT (database, collection) DO UPDATE SET expires = excluded.expires RETURNING id",
      scope, new_expiry(session)));
  work.commit();
  return id.value().integer();
}

// From here on the log has all of the scope's changes. Returns 0 if the watch has expired.
int64_t put_in_force(Session& session, int64_t id) {
  session.store.sequencer().catch_up(session);
  Work work(session, Work::Mode::catalog);
  // The log's clock moves up, so that the watch's events are later than its start on any server.
  work.queue(sql("UPDATE shale.change_log SET last_time = greatest(last_time + 1, {})",
                 Sql::bigint(stored_time(query::next_timestamp().as_timestamp()))));
  const Result found = work.queue(
      sql("UPDATE shale.watches SET expires = {}, since_time = coalesce(since_time, last_time),"
          " since_position = coalesce(since_position, last_position)"
          " FROM shale.change_log WHERE id = {} RETURNING id",
          new_expiry(session), Sql::bigint(id)));
  work.commit();
  return found.value().integer();
}

// Makes the collection's logging agree with the watches. Unlike change_collection(), this also
// reaches one that an open transaction is creating.
void update_logging(Session& session, const Namespace& name, int attempt) {
  Work work(session, Work::Mode::catalog);
  work.skip_flush();
  const StatePtr state = lock_out_writers(work, name, attempt);
  if (!state || state->is_logged == is_watched(work, name)) return;
  work.queue(sql("UPDATE shale.collections c SET logged = NOT logged WHERE {}", has_id(state->id)));
  bump_version(work, state->id, Binds::writers);
  work.commit();
  session.store.catalog().forget(name);
}

}  // namespace

// Each step may be repeated, by this server or another, so the session stays restartable.
Watch::Watch(Session& session, const Namespace& scope) {
  const Sql names = sql("{}, {}", Sql::text(scope.database), Sql::text(scope.collection));
  retry_on_conflict(session, [&](int attempt) {
    id_ = renew_where(session, sql("(database, collection) = ({})", names));
    is_new_ = id_ == 0;
    while (id_ == 0) {
      const int64_t added = add_watch(session, names);
      const Sql unlogged = sql("NOT logged AND shale.covers({}, database, name)", names);
      for (const Namespace& name : collections_where(session, unlogged)) {
        update_logging(session, name, attempt);
      }
      id_ = put_in_force(session, added);
    }
  });
}

void Watch::renew(Session& session) {
  const Clock::time_point now = Clock::now();
  if (now - renewed_ < renewal_period(session)) return;
  retry_on_conflict(session, [&](int) { renew_where(session, sql("id = {}", Sql::bigint(id_))); });
  renewed_ = now;
}

bool is_watched(Work& work, const Namespace& name) {
  work.queue(sql("SELECT pg_advisory_xact_lock_shared({})", Sql(watches_lock)));
  return work
      .run(sql("SELECT shale.is_watched({}, {})", Sql::text(name.database),
               Sql::text(name.collection)))
      .value()
      .boolean();
}

void expire_watches(Session& session) {
  Work work(session, Work::Mode::catalog);
  work.queue("DELETE FROM shale.watches WHERE expires < now()");
  work.commit();
  for (const Namespace& name :
       collections_where(session, "logged AND NOT shale.is_watched(database, name)")) {
    retry_on_conflict(session, [&](int attempt) { update_logging(session, name, attempt); });
  }
}

}  // namespace shale::storage
