#include "mapper/growth.hpp"
#include "mapper/names.hpp"
#include "query/time_series/indexes.hpp"
#include "storage/admin.hpp"
#include "storage/admin/drop.hpp"
#include "storage/admin/index_build.hpp"
#include "storage/background/maintenance.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/mappings.hpp"
#include "storage/catalog/records.hpp"
#include "storage/catalog/schema.hpp"
#include "storage/changes/events.hpp"
#include "storage/changes/watches.hpp"
#include "storage/read/walk.hpp"
#include "storage/sql_role.hpp"
#include "storage/store.hpp"
#include "storage/write/capped.hpp"

namespace shale::storage {
namespace {

// Each table first takes a name that nothing else can have, which frees the old ones for reuse.
void move_tables(Work& work, const CollectionState& state, const std::string& schema,
                 const std::string& collection) {
  const auto parked = [&](const Node& node) {
    return constraint_name(state.id, node.id, "moving");
  };
  for (const Node& node : state.layout.nodes()) {
    work.queue(
        sql("ALTER TABLE {} RENAME TO {}", Sql::name(node.relation), Sql::quoted(parked(node))),
        Reuse::once);
    work.queue(sql("ALTER TABLE {} SET SCHEMA {}", relation(state.schema, parked(node)),
                   Sql::quoted(schema)),
               Reuse::once);
  }
  const auto is_taken = [&](const std::string& table) {
    return is_name_taken(work, schema, table);
  };
  std::vector<std::string> tables;
  for (const Node& node : state.layout.nodes()) {
    tables.push_back(node.is_root()
                         ? mapper::unique_name(mapper::snake_case(collection), "", is_taken)
                         : mapper::child_table_name(tables[node.parent],
                                                    state.layout.parent_key(node), is_taken));
    work.queue(sql("ALTER TABLE {} RENAME TO {}", relation(schema, parked(node)),
                   Sql::quoted(tables.back())),
               Reuse::once);
    work.queue(sql("UPDATE shale.paths SET table_name = {} WHERE collection_id = {} AND id = {}",
                   Sql::text(tables.back()), Sql::integer(state.id), Sql::integer(node.id)));
  }
}

void start_counting_capped(Work& work, const CollectionState& state) {
  const Volume volume = measure_collection(work, state, 1);
  work.queue(sql("INSERT INTO shale.capped VALUES ({}, {}, {})", Sql::integer(state.id),
                 Sql::bigint(volume.documents), Sql::bigint(volume.bytes)));
}

void note_expiry(Work& work, int32_t collection_id, DocView options) {
  work.queue(sql("UPDATE shale.collections c SET expires = {} WHERE {}",
                 Sql::boolean(options.contains("expireAfterSeconds")), has_id(collection_id)));
}

// Adds what a new collection's options call for beyond its root table.
void equip(Work& work, const Namespace& name, DocView options) {
  if (!options.contains("timeseries") && !options.contains("expireAfterSeconds")) return;
  const StatePtr state = load_state(work, has_name(name));
  note_expiry(work, state->id, options);
  if (!state->time_series) return;
  if (auto spec = query::default_index_spec(*state->time_series, state->info.collator.get())) {
    const int32_t id = add_index(work, *state, query::IndexSpec(std::move(*spec)));
    work.queue(sql("UPDATE shale.indexes SET building = NULL WHERE id = {}", Sql::integer(id)));
  }
}

// Inside a transaction, the collection exists at once but is listed only after the commit.
bool create_in_transaction(Session& session, const Namespace& name, const Document& options) {
  // They would outlive an abort.
  if (!options.empty()) {
    fail(code::operation_not_supported_in_transaction,
         "Shale cannot create a view, or a collection with options, in a transaction");
  }
  Target target(std::make_shared<Session>(session), name);
  target.create_if_missing();
  if (target.state().is_listed()) return false;
  const std::set<Mark> born = {{Mark::Kind::born}};
  target.attempt([&] {
    Work work(target.session(), Work::Mode::write);
    target.begin_write(work);
    record_marks(work, target.state().id, born);
    log_creation(work, target.state());
    work.commit();
  });
  target.add_marks(born);
  return true;
}

}  // namespace

bool create_collection(Session& session, const Namespace& name, const Document& options) {
  session.restartable = false;
  if (session.transaction) return create_in_transaction(session, name, options);
  if (options.contains("mapping")) check_mapping(session, options["mapping"].as_document());
  bool added = false;
  retry_on_name_clash(session, [&](int attempt) {
    Work work(session, Work::Mode::catalog);
    added = add_collection(work, name, options, false);
    if (!added && !load_state(work, sql("{} AND {}", has_name(name), is_listed()))) {
      // The name is held by a transaction. Once that has ended, it is either listed or free.
      const StatePtr held = lock_out_writers(work, name, attempt);
      if (held && !held->is_listed()) remove_collection(work, *held, attempt);
      added = add_collection(work, name, options, false);
    }
    if (!added) return;
    equip(work, name, options);
    work.commit();
  });
  session.store.catalog().forget(name);
  return added;
}

void rename_collection(Session& session, const Namespace& from, const Namespace& to,
                       bool drop_target) {
  session.restartable = false;
  retry_on_name_clash(session, [&](int attempt) {
    Work work(session, Work::Mode::catalog);
    const StatePtr source = lock_out_writers(work, from, attempt);
    if (!source || !source->is_listed()) fail_not_found(from);
    if (source->info.is_read_only()) {
      fail(code::command_not_supported_on_view, "cannot rename view: {}", from.full_name());
    }
    const StatePtr target = lock_out_writers(work, to, attempt);
    if (target) {
      if (from == to || (target->is_listed() && (!drop_target || target->info.is_read_only()))) {
        fail(code::namespace_exists, "target namespace exists: {}", to.full_name());
      }
      remove_collection(work, *target, attempt);
    }
    const std::string schema = open_database(work, to.database);
    const bool logged = is_watched(work, to);
    work.queue(sql(
        "UPDATE shale.collections c SET database = {}, name = {}, logged = {}, uuid = {} WHERE {}",
        Sql::text(to.database), Sql::text(to.collection), Sql::boolean(logged),
        from.database == to.database ? Sql("uuid") : Sql("gen_random_uuid()"), has_id(source->id)));
    bump_version(work, source->id, Binds::writers);
    lock_all_tables(work, *source, attempt);
    move_tables(work, *source, schema, to.collection);
    move_sql_grants(work, source->id, from.database, to.database);
    if (source->is_logged || logged) log_rename(work, *source, to, target.get());
    work.commit();
  });
  session.store.catalog().forget(from);
  session.store.catalog().forget(to);
}

void change_options(Session& session, const Namespace& name,
                    const std::function<Document(DocView)>& change) {
  bool caps = false;
  change_collection(session, name, [&](Work& work, const CollectionState& state) {
    const CollectionInfo changed{.options = change(state.info.options)};
    caps = changed.is_capped() && !state.info.is_capped();
    if (caps) start_counting_capped(work, state);
    if (!changed.options["pins"].identical(state.info.options["pins"])) {
      record_marks(work, state.id, {{Mark::Kind::repin}});
    }
    work.queue(sql("UPDATE shale.collections c SET options = {} WHERE {}",
                   Sql::bytea(changed.options.bytes()), has_id(state.id)));
    note_expiry(work, state.id, changed.options);
    log_options_change(work, state, changed.options);
  });
  session.store.maintenance().wake();
  if (!caps) return;
  Target target(side_session(session), name);
  target.refresh();
  trim_capped(target);
}

}  // namespace shale::storage
