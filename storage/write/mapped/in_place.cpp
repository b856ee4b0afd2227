#include "storage/write/mapped/in_place.hpp"

#include "mapper/writing/in_place.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/search_path.hpp"
#include "storage/transaction/outcomes.hpp"
#include "storage/transaction/store_context.hpp"
#include "storage/write/mapped/refusals.hpp"

namespace shale::storage {
namespace {

// PostgreSQL checks a new row against the policies for SELECT only if RETURNING reads a column.
Sql with_written(const mapper::InPlaceUpdate::Write& write, const Sql& condition,
                 const Sql& result) {
  return sql("WITH written AS ({} AND {} RETURNING {}) SELECT {}", write.change, condition,
             Sql::name(mapper::state_expression(*write.table)), result);
}

}  // namespace

bool update_mapped_in_place(Target& target, const Modification& statement, ValueView id,
                            Flush flush, const Document& step) {
  OperationContext& op = target.op();
  // A transaction must conflict with a change of any of the document's rows.
  if (!statement.only_counts || op.transaction || !op.store.options().pushdown) return false;
  const CollectionState& state = target.state();
  const auto update = mapper::plan_in_place(*state.fit->writes, id, statement.operators);
  if (!update) return false;

  SqlTransaction txn(op, SqlTransaction::Mode::write);
  lock_as_writer(txn, state);
  extend_search_path(txn, state.fit->write_search_path);
  for (const Sql& lookup : update->lookups) txn.queue(lookup);
  const Sql must_write =
      "CASE WHEN (TABLE written) IS NOT NULL THEN true ELSE shale.fail_skipped() IS NULL END";
  for (const auto& write : std::span(update->writes).first(update->writes.size() - 1)) {
    txn.queue(with_written(write, "true", must_write));
  }
  // One write that finds no row has done nothing, unless it has fired triggers, and so can commit
  // without an error in PostgreSQL's log. Among several, it must undo the others.
  const mapper::InPlaceUpdate::Write& last = update->writes.back();
  const Sql is_written = update->writes.size() > 1
                             ? must_write
                             : sql("CASE WHEN (TABLE written) IS NOT NULL THEN true"
                                   " ELSE shale.fail_if_triggers_fired({}) END",
                                   Sql::text(last.table->quoted_name));
  const Result written = txn.queue(with_written(
      last, has_version(state),
      step.empty() ? is_written
                   : sql("set_config('shale.is_written', ({})::text, true)::boolean", is_written)));
  if (!step.empty())
    op.retryable->store_step(txn, step, "current_setting('shale.is_written')::boolean");
  if (flush == Flush::later || !op.durable) txn.skip_flush();
  try {
    txn.commit();
  } catch (const PostgresError& error) {
    if (!is_refusal(error)) throw;
    return false;
  }
  if (!written.value().boolean()) return false;
  op.restartable = false;
  if (!step.empty()) op.retryable->note_step(step);
  return true;
}

}  // namespace shale::storage
