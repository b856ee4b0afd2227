#include "storage/admin/drop.hpp"

#include "storage/admin.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/changes/events.hpp"
#include "storage/changes/watches.hpp"
#include "storage/sharding/claims.hpp"
#include "storage/store.hpp"

namespace shale::storage {
namespace {

// Found out beforehand, so that a refusal leaves the whole database.
void refuse_if_depended_on(Work& work, const std::string& database) {
  const Result dependent = work.run(sql(R"(
    SELECT coalesce(r.ev_class::regclass::text, pg_describe_object(x.classid, x.objid, 0)), p.table_name
    FROM shale.databases d
    JOIN shale.collections c ON c.database = d.name
    JOIN shale.paths p ON p.collection_id = c.id
    JOIN pg_depend x ON x.refclassid = 'pg_class'::regclass AND x.deptype = 'n'
                    AND x.refobjid = to_regclass(format('%I.%I', d.schema_name, p.table_name))
    LEFT JOIN pg_rewrite r ON x.classid = 'pg_rewrite'::regclass AND r.oid = x.objid
    WHERE d.name = {} LIMIT 1)",
                                        Sql::text(database)));
  if (dependent.empty()) return;
  fail(code::illegal_operation, "cannot drop database {}: in PostgreSQL, {} depends on table {}",
       database, dependent.at(0, 0).bytes(), dependent.at(0, 1).bytes());
}

// A schema in which SQL users have made objects of their own stays, for the database's next use.
void drop_empty_schema(Work& work, const std::string& database) {
  const Sql name = Sql::text(database);
  work.queue(sql("SELECT FROM shale.databases WHERE name = {} FOR UPDATE", name));
  const Result schema = work.run(sql(R"(
    DELETE FROM shale.databases d WHERE name = {}
      AND NOT EXISTS (SELECT FROM shale.collections WHERE database = d.name)
      AND NOT EXISTS (SELECT FROM pg_depend WHERE refclassid = 'pg_namespace'::regclass AND deptype = 'n'
                      AND refobjid = to_regnamespace(quote_ident(d.schema_name)))
    RETURNING schema_name)",
                                     name));
  if (!schema.empty())
    work.queue(sql("DROP SCHEMA IF EXISTS {}", Sql::quoted(schema.value().bytes())), Reuse::once);
}

}  // namespace

void lock_all_tables(Work& work, const CollectionState& state, int attempt) {
  if (attempt == 0) return work.set_lock_timeout(brief_wait);
  std::vector<const Node*> nodes;
  for (const Node& node : state.layout.nodes()) nodes.push_back(&node);
  lock_tables(work, nodes);
}

void remove_collection(Work& work, const CollectionState& state, int attempt) {
  const Sql id = Sql::integer(state.id);
  work.queue(sql("DELETE FROM shale.collections WHERE id = {}", id));
  if (state.info.is_read_only()) return;
  for (const char* table : {"paths", "keys", "fields", "marks", "indexes", "capped"}) {
    work.queue(sql("DELETE FROM shale.{} WHERE collection_id = {}", Sql::name(table), id));
  }
  Sql tables;
  for (const Node& node : state.layout.nodes()) tables.add(Sql::name(node.relation));
  for (const Index& index : std::span(state.indexes).subspan(1)) tables.add(index.table.relation);
  if (state.info.is_sharded()) tables.add(claims_table(state.id));
  lock_all_tables(work, state, attempt);
  work.queue(sql("DROP TABLE IF EXISTS {}", tables), Reuse::once);
  work.queue(sql("DROP SEQUENCE IF EXISTS {}", did_sequence(state.id)), Reuse::once);
}

std::optional<Dropped> drop_collection(Session& session, const Namespace& name) {
  session.restartable = false;
  std::optional<Dropped> dropped;
  retry_on_conflict(session, [&](int attempt) {
    Work work(session, Work::Mode::catalog);
    const StatePtr state = lock_out_writers(work, name, attempt);
    if (!state) return;
    remove_collection(work, *state, attempt);
    if (state->is_listed()) log_drop(work, *state);
    work.commit();
    if (!state->is_listed()) return;
    dropped.emplace();
    if (state->info.is_read_only()) return;
    dropped->indexes =
        static_cast<int>(state->stored_indexes.size()) + (state->info.has_id_index() ? 1 : 0);
  });
  session.store.catalog().forget(name);
  return dropped;
}

void drop_database(Session& session, const std::string& database) {
  Work survey(session, Work::Mode::catalog);
  const Result names = survey.queue(
      sql("SELECT name FROM shale.collections WHERE database = {}", Sql::text(database)));
  refuse_if_depended_on(survey, database);
  survey.commit();

  // One by one: all at once could need more locks than PostgreSQL has room for.
  for (int row = 0; row < names.size(); ++row)
    drop_collection(session, {database, names.at(row, 0).text()});
  retry_on_conflict(session, [&](int) {
    Work work(session, Work::Mode::catalog);
    drop_empty_schema(work, database);
    if (!names.empty() && is_watched(work, {database})) log_database_drop(work, database);
    work.commit();
  });
}

}  // namespace shale::storage
