#include "storage/admin/creation.hpp"

#include "query/time_series/indexes.hpp"
#include "storage/admin.hpp"
#include "storage/admin/drop.hpp"
#include "storage/admin/index_build.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/mappings.hpp"
#include "storage/catalog/records.hpp"
#include "storage/changes/events.hpp"
#include "storage/store.hpp"
#include "storage/transaction.hpp"

namespace shale::storage {
namespace {

// For a collection that is empty, and that no one else can write to.
void add_ready_index(Work& work, const CollectionState& state, const Document& spec) {
  const int32_t id = add_index(work, state, query::IndexSpec(spec));
  work.queue(sql("UPDATE shale.indexes SET building = NULL WHERE id = {}", Sql::integer(id)));
}

// Adds what a new collection's options call for beyond its root table.
void equip(Work& work, const Namespace& name, DocView options) {
  if (!options.contains("timeseries") && !options.contains("expireAfterSeconds")) return;
  const StatePtr state = load_state(work, has_name(name));
  note_expiry(work, state->id, options);
  if (!state->time_series) return;
  if (const auto spec =
          query::default_index_spec(*state->time_series, state->info.collator.get())) {
    add_ready_index(work, *state, *spec);
  }
}

// False if a listed collection has the name.
bool take_name(Work& work, const Namespace& name, const Document& options, int attempt) {
  const bool provisional = work.session().transaction != nullptr;
  if (!add_collection(work, name, options, provisional)) {
    if (load_state(work, sql("{} AND {}", has_name(name), is_listed()))) return false;
    free_name(work, name, attempt);
    if (!add_collection(work, name, options, provisional)) return false;
  }
  equip(work, name, options);
  return true;
}

// Null if the name is in use.
StatePtr reserve(Session& session, const Namespace& name, const Document& options) {
  StatePtr state;
  retry_on_name_clash(session, [&](int attempt) {
    Work work(session, Work::Mode::catalog);
    if (!take_name(work, name, options, attempt)) return;
    work.queue(sql("UPDATE shale.collections c SET reserved = true WHERE {}", has_name(name)));
    const StatePtr added = load_state(work, has_name(name));
    work.skip_flush();  // the transaction's commit flushes it
    work.commit();
    state = added;
  });
  return state;
}

bool create_in_transaction(Session& session, const Namespace& name, const Document& options) {
  const CollectionInfo wanted{.options = options};
  if (wanted.is_read_only() || wanted.is_capped() || wanted.is_time_series()) {
    fail(code::operation_not_supported_in_transaction,
         "Cannot create a view, a capped collection or a time series in a transaction");
  }
  if (find_collection(session, name)) return false;
  StatePtr state = reserve(session, name, options);
  session.store.catalog().forget(name);
  if (!state) return false;
  session.transaction->uses()[name] = {.state = std::move(state), .is_created = true};

  Target target(std::make_shared<Session>(session), name);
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

bool has_documents(Session& session, const CollectionState& state) {
  Work work(session, Work::Mode::read);
  begin_read(work, state, Marks::ignored);
  return !work.run(sql("SELECT FROM {} LIMIT 1", Sql::name(state.layout.root().relation)),
                   Reuse::once)
              .empty();
}

}  // namespace

void free_name(Work& work, const Namespace& name, int attempt) {
  // Two transactions could wait for each other.
  if (attempt > 0 && work.session().transaction) fail_with_write_conflict();
  const StatePtr held = lock_out_writers(work, name, attempt);
  if (held && !held->is_listed()) remove_collection(work, *held, attempt);
}

void note_expiry(Work& work, int32_t collection_id, DocView options) {
  work.queue(sql("UPDATE shale.collections c SET expires = {} WHERE {}",
                 Sql::boolean(options.contains("expireAfterSeconds")), has_id(collection_id)));
}

bool create_collection(Session& session, const Namespace& name, const Document& options) {
  session.restartable = false;
  if (session.transaction) return create_in_transaction(session, name, options);
  if (options.contains("mapping")) check_mapping(session, options["mapping"].as_document());
  bool added = false;
  retry_on_name_clash(session, [&](int attempt) {
    Work work(session, Work::Mode::catalog);
    added = take_name(work, name, options, attempt);
    if (added) work.commit();
  });
  session.store.catalog().forget(name);
  return added;
}

StatePtr created_in_transaction(Session& session, const Namespace& name) {
  if (!session.transaction) return nullptr;
  const auto use = session.transaction->uses().find(name);
  if (use == session.transaction->uses().end()) return nullptr;
  const StatePtr& state = use->second.state;
  return state && state->provisional && state->is_listed() ? state : nullptr;
}

void create_indexes_in_transaction(
    Session& session, const Namespace& name,
    const std::function<std::vector<Document>(const std::vector<Document>&)>& choose) {
  std::vector<Document> existing;
  const Target target(std::make_shared<Session>(session), name);
  if (!target.exists() || !target.state().is_listed()) fail_with_write_conflict();
  const CollectionState& state = target.state();
  for (const Index* index : state.usable_indexes) existing.push_back(index->spec.spec);
  const std::vector<Document> specs = choose(existing);
  if (specs.empty()) return;
  Transaction::Use& use = session.transaction->uses()[name];
  if (!use.is_created || has_documents(session, state)) {
    fail(code::operation_not_supported_in_transaction,
         "A transaction can create indexes only on an empty collection that it has created");
  }

  Work work(session, Work::Mode::catalog);
  for (const Document& spec : specs) add_ready_index(work, state, spec);
  bump_version(work, state.id, Binds::writers);
  CatalogRecord record = *load_state(work, has_id(state.id));
  work.skip_flush();
  work.commit();
  record.layout.add_marks_of(state.layout);
  use.state = std::make_shared<CollectionState>(std::move(record));

  Work event(session, Work::Mode::write);
  log_indexes(event, *use.state, "createIndexes", document::to_array(specs));
  event.commit();
}

}  // namespace shale::storage
