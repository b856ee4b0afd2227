#include "storage/sql_roles/grants.hpp"

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "document/assert.hpp"
#include "storage/catalog/records.hpp"
#include "storage/sql_roles/hidden_paths.hpp"
#include "storage/sql_roles/row_condition.hpp"
#include "storage/sql_roles/row_security.hpp"
#include "storage/transaction/store_context.hpp"

namespace shale::storage {
namespace {

// A role that may read some of a database.
struct SqlReader {
  int32_t id;
  std::string name;
  Restrictions restrictions;
};

// Without those that someone has since dropped in SQL.
std::vector<SqlReader> readers_of(SqlTransaction& txn, const std::string& database) {
  const Result rows =
      txn.run(sql("SELECT r.id, r.name, restrictions FROM shale.sql_access a"
                  " JOIN shale.sql_roles r ON r.name = a.role"
                  " WHERE a.database = {} AND to_regrole(quote_ident(r.name)) IS NOT NULL"
                  " ORDER BY r.id",
                  Sql::text(database)));
  std::vector<SqlReader> readers;
  for (int row = 0; row < rows.size(); ++row) {
    readers.push_back({rows.at(row, 0).int32(), rows.at(row, 1).text(),
                       Restrictions(rows.at(row, 2).document())});
  }
  return readers;
}

std::vector<SqlReader> restricted_readers_of(SqlTransaction& txn, const std::string& database) {
  std::vector<SqlReader> readers = readers_of(txn, database);
  std::erase_if(readers, [](const SqlReader& reader) { return reader.restrictions.is_empty(); });
  return readers;
}

// What cannot be restricted cannot be read.
CollectionAccess access_of(const SqlReader& reader, const CollectionState& state) {
  if (is_staging(state.info.name.collection)) return {};
  CollectionAccess access = reader.restrictions.access_to(state.info.name.collection);
  return state.info.is_sharded() && access.is_partial() ? CollectionAccess() : access;
}

Sql tables_of(const Layout& layout) {
  Sql tables;
  for (const Node& node : layout.nodes()) tables.add(Sql::name(node.relation));
  return tables;
}

// Grants what `layout` has beyond `old`.
void grant_tables(const Layout& old, const Layout& layout, std::span<const std::string> hidden,
                  const Sql& role, AccessChanges& changes) {
  Sql whole_tables;
  for (const Node& node : layout.nodes()) {
    const bool is_new = std::cmp_greater_equal(node.id, old.nodes().size());
    const Exposure exposure = exposure_of(node, hidden);
    if (exposure == Exposure::all && is_new) whole_tables.add(Sql::name(node.relation));
    if (exposure != Exposure::some_columns) continue;
    Sql columns;
    if (is_new) columns = node.is_root() ? Sql("did") : Sql("did, rid, pid, seq");
    const size_t granted = is_new ? 0 : old.node(node.id).columns.size();
    for (const mapper::Column& column : std::span(node.columns).subspan(granted)) {
      if (!is_hidden(node, column, hidden)) columns.add(Sql::name(column.name));
    }
    if (columns.empty()) continue;
    changes.statements.push_back(
        sql("GRANT SELECT ({}) ON {} TO {}", columns, Sql::name(node.relation), role));
  }
  if (whole_tables.empty()) return;
  changes.statements.push_back(sql("GRANT SELECT ON {} TO {}", whole_tables, role));
}

// Lets the readers read what the collection has beyond `old`. Returns their filters.
std::vector<RowFilter> grant_collection(const Layout& old, const CollectionState& state,
                                        std::span<const SqlReader> readers,
                                        AccessChanges& changes) {
  std::vector<RowFilter> filters;
  for (const SqlReader& reader : readers) {
    const CollectionAccess access = access_of(reader, state);
    if (!access.is_readable) continue;
    grant_tables(old, state.layout, access.hidden, Sql::quoted(reader.name), changes);
    if (access.filter.empty()) continue;
    const Sql condition = row_condition(state.layout, access.filter);
    const bool is_current = !old.nodes().empty() && condition == row_condition(old, access.filter);
    filters.push_back({reader.id, reader.name, condition, is_current});
  }
  return filters;
}

// Takes the collection from those who are `leaving`, and then gives it to those who are `coming`.
// A role may be in both. One without a name no longer exists, and has left only its filter's view.
// Revoking a table revokes its columns too.
void regrant_collection(SqlTransaction& txn, const CollectionState& state,
                        std::span<const SqlReader> leaving, std::span<const SqlReader> coming,
                        AccessChanges& changes) {
  for (const SqlReader& reader : leaving) {
    if (reader.name.empty()) continue;
    changes.statements.push_back(
        sql("REVOKE SELECT ON {} FROM {}", tables_of(state.layout), Sql::quoted(reader.name)));
  }
  std::vector<RowFilter> filters = grant_collection(Layout(), state, coming, changes);
  for (const SqlReader& reader : leaving) {
    if (reader.restrictions.spec().contains("filter") &&
        std::ranges::count(filters, reader.id, &RowFilter::role_id) == 0) {
      filters.push_back({.role_id = reader.id});
    }
  }
  plan_row_security(txn, state, filters, changes);
}

void grant_schema(const std::string& schema, const SqlReader& reader, AccessChanges& changes) {
  const Sql name = Sql::quoted(schema);
  const Sql role = Sql::quoted(reader.name);
  changes.statements.push_back(sql("GRANT USAGE ON SCHEMA {} TO {}", name, role));
  if (!reader.restrictions.is_empty()) return;
  changes.statements.push_back(
      sql("ALTER DEFAULT PRIVILEGES IN SCHEMA {} GRANT SELECT ON TABLES TO {}", name, role));
}

// Default privileges have also granted the views that someone made in the schema as Shale's role,
// and those would show what the restrictions hide.
void revoke_schema(SqlTransaction& txn, const std::string& schema, const SqlReader& reader,
                   AccessChanges& changes) {
  const Sql name = Sql::quoted(schema);
  const Sql role = Sql::quoted(reader.name);
  changes.statements.push_back(sql("REVOKE USAGE ON SCHEMA {} FROM {}", name, role));
  if (!reader.restrictions.is_empty()) return;
  changes.statements.push_back(
      sql("ALTER DEFAULT PRIVILEGES IN SCHEMA {} REVOKE SELECT ON TABLES FROM {}", name, role));
  const Result owned = txn.run(
      sql("SELECT string_agg(oid::regclass::text, ', ') FROM pg_class"
          " WHERE relnamespace = to_regnamespace({}) AND relkind IN ('r', 'p', 'v', 'm', 'f')"
          " AND relowner = to_regrole(quote_ident(current_user))",
          Sql::text(name.render())));
  if (owned.value().is_null()) return;
  changes.statements.push_back(
      sql("REVOKE SELECT ON {} FROM {}", Sql::name(owned.value().bytes()), role));
}

[[noreturn]] void refuse_sharded_restrictions(const Namespace& name, std::string_view role) {
  fail(code::illegal_operation,
       "{} cannot be sharded and have hide or filter for the SQL role \"{}\"", name.full_name(),
       role);
}

void check_enforceable(SqlTransaction& txn, const Namespace& name, const SqlReader& reader) {
  const StatePtr state = load_state(txn, has_name(name));
  if (state && state->info.is_view_or_mapped()) {
    fail(code::command_not_supported_on_view,
         "{} is a view or a mapped collection, and has no tables of Shale's to grant",
         name.full_name());
  }
  const bool is_sharded =
      state ? state->info.is_sharded() : txn.op().store.options().shards_new_collections;
  if (is_sharded && reader.restrictions.access_to(name.collection).is_partial()) {
    refuse_sharded_restrictions(name, reader.name);
  }
}

void record_access(SqlTransaction& txn, const AccessChange& change) {
  const Sql database = Sql::text(change.database);
  const Sql role = Sql::text(change.role);
  txn.queue(sql("DELETE FROM shale.sql_access WHERE database = {} AND role = {}", database, role));
  if (!change.after) return;
  txn.queue(sql("INSERT INTO shale.sql_access VALUES ({}, {}, {}, {})", database, role,
                Sql::bytea(change.after->spec().bytes()), Sql::boolean(!change.after->is_empty())));
}

}  // namespace

// The database's new row is one that a change of access cannot see, and so cannot lock. This lock
// conflicts with lock_sql_roles() instead.
void admit_sql_roles(SqlTransaction& txn, const std::string& database, const std::string& schema) {
  txn.queue("LOCK shale.sql_access IN ROW EXCLUSIVE MODE");
  AccessChanges changes;
  for (const SqlReader& reader : readers_of(txn, database)) grant_schema(schema, reader, changes);
  changes.queue(txn);
}

void admit_restricted_roles(SqlTransaction& txn, int32_t collection_id,
                            const std::string& database) {
  const std::vector<SqlReader> readers = restricted_readers_of(txn, database);
  if (readers.empty()) return;
  AccessChanges changes;
  regrant_collection(txn, *load_state(txn, has_id(collection_id)), {}, readers, changes);
  changes.queue(txn);
}

AccessChanges access_after_growth(SqlTransaction& txn, const CollectionState& old) {
  AccessChanges changes;
  const std::vector<SqlReader> readers = restricted_readers_of(txn, old.info.name.database);
  if (readers.empty()) return changes;
  const StatePtr grown = load_state(txn, has_id(old.id));
  SHALE_ASSERT(grown && grown->info.name == old.info.name);
  plan_row_security(txn, *grown, grant_collection(old.layout, *grown, readers, changes), changes);
  return changes;
}

// Within a database, a role without restrictions keeps whatever it has.
void move_sql_grants(SqlTransaction& txn, int32_t collection_id, const std::string& from_database,
                     const std::string& to_database) {
  const bool stays = from_database == to_database;
  const std::vector<SqlReader> leaving =
      stays ? restricted_readers_of(txn, from_database) : readers_of(txn, from_database);
  const std::vector<SqlReader> coming = stays ? leaving : readers_of(txn, to_database);
  if (leaving.empty() && coming.empty()) return;
  AccessChanges changes;
  regrant_collection(txn, *load_state(txn, has_id(collection_id)), leaving, coming, changes);
  changes.queue(txn);
}

std::vector<std::string> roles_of_database(SqlTransaction& txn, const std::string& database) {
  std::vector<std::string> names;
  for (const SqlReader& reader : readers_of(txn, database)) names.push_back(reader.name);
  return names;
}

std::vector<RoleAccess> roles_of_collection(SqlTransaction& txn, const CollectionState& state) {
  std::vector<RoleAccess> roles;
  for (const SqlReader& reader : readers_of(txn, state.info.name.database)) {
    CollectionAccess access = access_of(reader, state);
    if (access.is_readable) roles.push_back({reader.name, std::move(access)});
  }
  return roles;
}

bool has_row_filter(SqlTransaction& txn, const Namespace& name) {
  return std::ranges::any_of(readers_of(txn, name.database), [&](const SqlReader& reader) {
    return !reader.restrictions.access_to(name.collection).filter.empty();
  });
}

void refuse_sharding_if_restricted(SqlTransaction& txn, const Namespace& name) {
  for (const SqlReader& reader : readers_of(txn, name.database)) {
    if (reader.restrictions.access_to(name.collection).is_partial()) {
      refuse_sharded_restrictions(name, reader.name);
    }
  }
}

void lock_sql_roles(SqlTransaction& txn) {
  txn.queue("LOCK shale.sql_access IN SHARE ROW EXCLUSIVE MODE");
}

void change_access(SqlTransaction& txn, const AccessChange& change, AccessChanges& changes) {
  const Sql database = Sql::text(change.database);
  const Result schema = txn.queue(
      sql("SELECT schema_name FROM shale.databases WHERE name = {} FOR UPDATE", database));
  const Result ids = txn.run(
      sql("SELECT id FROM shale.collections WHERE database = {} ORDER BY id FOR UPDATE", database));
  record_access(txn, change);
  std::vector<SqlReader> leaving;
  std::vector<SqlReader> coming;
  if (change.before) {
    leaving.push_back({change.role_id, change.role_exists ? change.role : "", *change.before});
  }
  if (change.after) {
    coming.push_back({change.role_id, change.role, *change.after});
    for (const std::string& collection : change.after->named_collections()) {
      check_enforceable(txn, {change.database, collection}, coming[0]);
    }
  }
  if (schema.empty()) return;
  if (change.before && change.role_exists) {
    revoke_schema(txn, schema.value().text(), leaving[0], changes);
  }
  if (change.after) grant_schema(schema.value().text(), coming[0], changes);
  for (const int64_t id : integers_of(ids)) {
    const StatePtr state = load_state(txn, has_id(static_cast<int32_t>(id)));
    if (!state->info.is_view_or_mapped()) regrant_collection(txn, *state, leaving, coming, changes);
  }
}

}  // namespace shale::storage
