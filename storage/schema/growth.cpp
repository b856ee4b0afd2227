#include "storage/schema/growth.hpp"

#include "mapper/growth.hpp"
#include "mapper/model_growth.hpp"
#include "mapper/names.hpp"
#include "mapper/placement/row_format.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/protection.hpp"
#include "storage/catalog/records.hpp"
#include "storage/changes/events.hpp"
#include "storage/changes/watches.hpp"
#include "storage/sharding/shards.hpp"
#include "storage/sql_roles/grants.hpp"
#include "storage/sql_views/reserved_columns.hpp"
#include "storage/sql_views/schemas.hpp"
#include "storage/sql_views/upkeep.hpp"
#include "storage/transaction/store_context.hpp"

namespace shale::storage {
namespace {

using Cause = PostgresError::Cause;

void create_table(SqlTransaction& txn, const std::string& schema, int32_t collection_id,
                  std::string_view collection, const Node& node) {
  const auto constraint = [&](std::string_view key) {
    return sql("CONSTRAINT {}", Sql::quoted(constraint_name(collection_id, node.id, key)));
  };
  Sql columns = mapper::column_definitions(node);
  columns.add(sql("{} PRIMARY KEY ({})", constraint("did"), mapper::primary_key(node)));
  if (node.is_root()) columns.add(sql("{} UNIQUE (idkey)", constraint("idkey")));
  txn.queue(sql("CREATE TABLE {} ({})", relation(schema, node.table), columns), Reuse::once);
  protect_table(txn, relation(schema, node.table));
  if (is_staging(collection)) {
    txn.queue(sql("SELECT shale.revoke_privileges({}::regclass)",
                  Sql::text(relation(schema, node.table).render())));
  }
}

std::string free_schema_name(SqlTransaction& txn, const std::string& database) {
  std::string stem = mapper::snake_case(database);
  if (stem.starts_with("pg_") || stem == "pg") stem.insert(0, "db_");  // PostgreSQL's own prefix
  return mapper::unique_name(stem, "", [&](const std::string& name) {
    const Sql text = Sql::text(name);
    return name == "public" ||
           !txn.run(sql("SELECT FROM pg_namespace WHERE nspname = {}::name UNION ALL"
                        " SELECT FROM shale.databases WHERE schema_name = {}",
                        text, text))
                .empty();
  });
}

// A new marker is NULL in the rows that are there, and in those of writers that do not know of it.
// But a row that is written under a layout without keys has a mark that covers every later key.
std::set<Mark> marks_for_older_rows(const Layout& old, const Layout& grown) {
  std::set<Mark> marks;
  if (old.root().keys.empty()) return marks;
  for (const Node& node : old.nodes()) {
    for (const auto& column : std::span(grown.node(node.id).columns).subspan(node.columns.size())) {
      if (column.type == ColumnType::marker)
        marks.insert({Mark::Kind::absent, node.id, column.key});
    }
  }
  return marks;
}

std::chrono::milliseconds timeout_for(LockWait wait) {
  return wait == LockWait::none ? std::chrono::milliseconds(1) : brief_wait;
}

void prepare_to_alter(SqlTransaction& txn, const NewColumns& columns, LockWait wait) {
  if (wait == LockWait::background) lock_tables(txn, columns.tables_to_alter());
  txn.set_lock_timeout(timeout_for(wait));
}

// Everything but the ALTERs comes first, so that their locks are held for as little as can be.
// `viewed` has the documents if the SQL views are to follow.
void apply_growth(SqlTransaction& txn, const CollectionState& state, const Layout& grown,
                  const NewColumns& columns, LockWait wait,
                  std::optional<std::span<const DocView>> viewed) {
  const Layout& old = state.layout;
  for (const Node& node : std::span(grown.nodes()).subspan(old.nodes().size())) {
    create_table(txn, state.schema, state.id, state.info.name.collection, node);
    colocate(txn, state, relation(state.schema, node.table));
  }
  record_growth(txn, state.id, old, grown);
  record_marks(txn, state.id, marks_for_older_rows(old, grown));
  bump_version(txn, state.id, Invalidates::reads);
  const AccessChanges access = access_after_growth(txn, state);
  AccessChanges views;
  if (viewed) run_view_step(txn, [&] { views = views_after_growth(txn, state, *viewed); });

  if (!views.view_locks.empty()) {
    if (wait == LockWait::background && !columns.tables_to_alter().empty()) {
      keep_autovacuum_away(txn, state);
    }
    txn.set_lock_timeout(timeout_for(wait));
    run_view_step(txn, [&] { views.lock_views(txn); });
  }
  prepare_to_alter(txn, columns, wait);
  columns.add(txn);
  if (!views.statements.empty()) run_view_step(txn, [&] { views.queue(txn); });
  access.queue(txn);
}

size_t size_of(const Layout& layout) {
  size_t size = 0;
  for (const Node& node : layout.nodes()) {
    size += 1 + node.keys.size() + node.columns.size() +
            std::ranges::count_if(node.keys, &mapper::Key::is_inline);
  }
  return size;
}

// Nothing if it has only reserved the columns, and is to be called again.
std::optional<StatePtr> try_growth(OperationContext& op, int32_t collection_id,
                                   std::span<const DocView> documents, LockWait wait,
                                   const Layout* model) {
  Catalog& catalog = op.store.get<Catalog>();
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  // Whatever relies on this commit is logged after it, and flushes it.
  txn.skip_flush();
  StatePtr state = lock_state(txn, collection_id);
  if (!state) return state;
  const bool may_alter = wait >= LockWait::background || catalog.may_alter(collection_id);
  // A new table can change a row filter's view or a SQL view, whose lock is as hard to get as a
  // table's. So can an inline subdocument. A new key alone changes no SQL view's answers.
  const bool has_views = wants_views(txn, *state);
  const bool may_add_tables = may_alter || (!has_views && !has_row_filter(txn, state->info.name));
  const mapper::GrowthRules rules{
      [&](const std::string& name) { return is_name_taken(txn, state->schema, name); }, may_alter,
      may_add_tables, may_alter || !has_views};
  const Layout grown =
      model == nullptr
          ? mapper::grow(state->layout, documents, rules)
          : mapper::grow(mapper::grow_like(state->layout, *model, rules), documents, rules);
  if (size_of(grown) == size_of(state->layout)) return state;

  try {
    const NewColumns columns(txn, state->layout, grown);
    if (has_views && columns.may_reserve()) {
      prepare_to_alter(txn, columns, wait);
      columns.reserve(txn);
      txn.commit();
      return std::nullopt;
    }
    apply_growth(txn, *state, grown, columns, wait,
                 has_views && may_alter ? std::optional(documents) : std::nullopt);
    const Result record = queue_record(txn, has_id(collection_id));
    txn.commit();
    if (has_views && !may_alter) try_to_extend_views(op, collection_id, documents);
    return std::make_shared<CollectionState>(*read_record(record, state->layout.budget));
  } catch (const PostgresError& error) {
    if (error.cause() == Cause::lock_timeout) catalog.pause_alterations(collection_id);
    throw;
  }
}

}  // namespace

std::string open_database(SqlTransaction& txn, const std::string& database) {
  const Sql name = Sql::text(database);
  const Result known =
      txn.queue(sql("SELECT schema_name FROM shale.databases WHERE name = {} FOR SHARE", name));
  const Result twin =
      txn.run(sql("SELECT d.name FROM shale.databases d WHERE lower(d.name) = lower({} COLLATE "
                  "\"C\") AND d.name <> {}"
                  " AND EXISTS (SELECT FROM shale.collections c WHERE c.database = d.name AND {})",
                  name, name, is_listed()));
  if (!twin.empty()) {
    fail(code::database_differ_case,
         "db already exists with different case already have: [{}] trying to create [{}]",
         twin.value().bytes(), database);
  }
  if (!known.empty()) return known.value().text();
  std::string schema = free_schema_name(txn, database);
  txn.queue(sql("INSERT INTO shale.databases VALUES ({}, {})", name, Sql::text(schema)));
  txn.queue(sql("CREATE SCHEMA {}", Sql::quoted(schema)), Reuse::once);
  admit_sql_roles(txn, database, schema);
  if (txn.op().store.options().makes_sql_views)
    open_view_schema(txn, database, {.is_automatic = true});
  return schema;
}

void create_root_table(SqlTransaction& txn, const std::string& schema, int32_t collection_id,
                       const std::string& collection) {
  const auto is_taken = [&](const std::string& table) { return is_name_taken(txn, schema, table); };
  Layout layout;
  layout.add_node(mapper::none, mapper::none,
                  mapper::unique_name(mapper::snake_case(collection), "", is_taken), "");
  create_table(txn, schema, collection_id, collection, layout.root());
  record_growth(txn, collection_id, Layout(), layout);
}

bool add_collection(SqlTransaction& txn, const Namespace& name, const Document& given,
                    bool provisional) {
  const Document options = with_layout(given, txn.op().store.options().layout);
  const std::string schema = open_database(txn, name.database);
  const bool logged = is_watched(txn, name);
  const Result added =
      txn.run(sql("INSERT INTO shale.collections (database, name, options, provisional, logged)"
                  " VALUES ({}, {}, {}, {}, {}) ON CONFLICT (database, name) DO NOTHING"
                  " RETURNING id, uuid, options",
                  Sql::text(name.database), Sql::text(name.collection), Sql::bytea(options.bytes()),
                  Sql::boolean(provisional), Sql::boolean(logged)));
  if (added.empty()) return false;
  const CollectionInfo info = make_info(name, added.at(0, 1), added.at(0, 2));
  // A provisional one is logged when its creation commits.
  if (!provisional) log_creation(txn, {.info = info, .is_logged = logged});
  if (info.is_view_or_mapped()) return true;

  const int32_t id = added.value().int32();
  create_root_table(txn, schema, id, name.collection);
  txn.queue(sql("CREATE SEQUENCE {}", did_sequence(id)), Reuse::once);
  if (info.is_capped())
    txn.queue(sql("INSERT INTO shale.capped VALUES ({}, 0, 0)", Sql::integer(id)));
  if (txn.op().store.options().shards_new_collections && !info.is_capped()) {
    distribute_collection(txn, *load_state(txn, has_id(id)), Document{{"_id", "hashed"}}, 0);
  }
  admit_restricted_roles(txn, id, name.database);
  return true;
}

StatePtr grow_schema(OperationContext& op, const CollectionState& state,
                     std::span<const DocView> documents, LockWait wait, const Layout* model) {
  StatePtr grown;
  retry_on_name_clash(op, [&](int attempt) {
    // A third round is needed only if another growth has taken the reserved columns' names.
    std::optional<StatePtr> result;
    while (!result) {
      result = try_growth(op, state.id, documents, attempt == 0 ? wait : LockWait::none, model);
    }
    grown = *result;
  });
  if (grown) op.store.get<Catalog>().remember(grown);
  return grown;
}

}  // namespace shale::storage
