#include "storage/admin/creation.hpp"

#include "query/time_series/indexes.hpp"
#include "storage/admin/collections.hpp"
#include "storage/admin/listing.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/mappings.hpp"
#include "storage/catalog/records.hpp"
#include "storage/changes/events.hpp"
#include "storage/indexes/build.hpp"
#include "storage/indexes/search_tables.hpp"
#include "storage/schema/removal.hpp"
#include "storage/transaction/store_context.hpp"
#include "storage/transaction/user_transaction.hpp"
#include "storage/write/mapped_changes/triggers.hpp"

namespace shale::storage {
namespace {

// Adds what a new collection's options call for beyond its root table.
void apply_options(SqlTransaction& txn, const Namespace& name, DocView options) {
  if (options.contains("mapping"))
    return add_change_triggers(txn, *load_state(txn, has_name(name)));
  if (!options.contains("timeseries") && !options.contains("expireAfterSeconds")) return;
  const StatePtr state = load_state(txn, has_name(name));
  note_expiry(txn, state->id, options);
  if (!state->time_series) return;
  if (const auto spec =
          query::default_index_spec(*state->time_series, state->info.collator.get())) {
    add_ready_index(txn, *state, *spec);
  }
}

// False if a listed collection has the name.
bool take_name(SqlTransaction& txn, const Namespace& name, const Document& options, int attempt) {
  const bool provisional = txn.op().transaction != nullptr;
  if (!add_collection(txn, name, options, provisional)) {
    if (load_state(txn, sql("{} AND {}", has_name(name), is_listed()))) return false;
    free_name(txn, name, attempt);
    if (!add_collection(txn, name, options, provisional)) return false;
  }
  apply_options(txn, name, options);
  return true;
}

// Null if the name is in use.
StatePtr reserve(OperationContext& op, const Namespace& name, const Document& options) {
  StatePtr state;
  retry_on_name_clash(op, [&](int attempt) {
    SqlTransaction txn(op, SqlTransaction::Mode::catalog);
    if (!take_name(txn, name, options, attempt)) return;
    txn.queue(sql("UPDATE shale.collections c SET reserved = true WHERE {}", has_name(name)));
    const StatePtr added = load_state(txn, has_name(name));
    txn.skip_flush();  // the transaction's commit flushes it
    txn.commit();
    state = added;
  });
  return state;
}

bool create_in_transaction(OperationContext& op, const Namespace& name, const Document& options) {
  const CollectionInfo wanted{.options = options};
  if (wanted.is_view_or_mapped() || wanted.is_capped() || wanted.is_time_series()) {
    fail(code::operation_not_supported_in_transaction,
         "Cannot create a view, a capped collection or a time series in a transaction");
  }
  if (find_collection(op, name)) return false;
  StatePtr state = reserve(op, name, options);
  op.store.get<Catalog>().forget(name);
  if (!state) return false;
  op.transaction->uses()[name] = {.state = std::move(state), .is_created = true};

  Target target(std::make_shared<OperationContext>(op), name);
  const std::set<Mark> committed = {{Mark::Kind::committed}};
  target.attempt([&] {
    SqlTransaction txn(target.op(), SqlTransaction::Mode::write);
    target.begin_write(txn);
    record_marks(txn, target.state().id, committed);
    log_creation(txn, target.state());
    txn.commit();
  });
  target.add_marks(committed);
  return true;
}

bool has_documents(OperationContext& op, const CollectionState& state) {
  SqlTransaction txn(op, SqlTransaction::Mode::read);
  begin_read(txn, state, Marks::ignored);
  return !txn.run(sql("SELECT FROM {} LIMIT 1", Sql::name(state.layout.root().relation)),
                  Reuse::once)
              .empty();
}

}  // namespace

int32_t add_ready_index(SqlTransaction& txn, const CollectionState& state, const Document& spec) {
  const query::IndexSpec index(spec);
  const int32_t id = add_index(txn, state, index);
  add_hnsw(txn, id, index);
  mark_index_ready(txn, id);
  return id;
}

void note_expiry(SqlTransaction& txn, int32_t collection_id, DocView options) {
  txn.queue(sql("UPDATE shale.collections c SET expires = {} WHERE {}",
                Sql::boolean(options.contains("expireAfterSeconds")), has_id(collection_id)));
}

bool create_collection(OperationContext& op, const Namespace& name, const Document& options) {
  op.restartable = false;
  if (op.transaction) return create_in_transaction(op, name, options);
  if (options.contains("mapping")) check_mapping(op, options["mapping"].as_document());
  bool added = false;
  retry_on_name_clash(op, [&](int attempt) {
    SqlTransaction txn(op, SqlTransaction::Mode::catalog);
    added = take_name(txn, name, options, attempt);
    if (added) txn.commit();
  });
  op.store.get<Catalog>().forget(name);
  return added;
}

StatePtr created_in_transaction(OperationContext& op, const Namespace& name) {
  if (!op.transaction) return nullptr;
  const auto use = op.transaction->uses().find(name);
  if (use == op.transaction->uses().end()) return nullptr;
  const StatePtr& state = use->second.state;
  return state && state->provisional && state->is_listed() ? state : nullptr;
}

void create_indexes_in_transaction(
    OperationContext& op, const Namespace& name,
    const std::function<std::vector<Document>(const std::vector<Document>&)>& choose) {
  std::vector<Document> existing;
  const Target target(std::make_shared<OperationContext>(op), name);
  if (!target.exists() || !target.state().is_listed()) fail_with_write_conflict();
  const CollectionState& state = target.state();
  for (const Index* index : state.usable_indexes) {
    if (!index->spec.search) existing.push_back(index->spec.spec);
  }
  const std::vector<Document> specs = choose(existing);
  if (specs.empty()) return;
  UserTransaction::Use& use = op.transaction->uses()[name];
  if (!use.is_created || has_documents(op, state)) {
    fail(code::operation_not_supported_in_transaction,
         "A transaction can create indexes only on an empty collection that it has created");
  }

  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  for (const Document& spec : specs) add_ready_index(txn, state, spec);
  bump_version(txn, state.id, Invalidates::writes);
  CatalogRecord record = *load_state(txn, has_id(state.id));
  txn.skip_flush();
  txn.commit();
  record.layout.add_marks_of(state.layout);
  use.state = std::make_shared<CollectionState>(std::move(record));

  SqlTransaction event(op, SqlTransaction::Mode::write);
  log_indexes(event, *use.state, "createIndexes", document::to_array(specs));
  event.commit();
}

}  // namespace shale::storage
