#include "storage/write/mapped/locked.hpp"

#include <algorithm>
#include <unordered_set>

#include "document/text.hpp"
#include "mapper/assembler.hpp"
#include "mapper/placement/tables.hpp"
#include "mapper/writing/statements.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/search_path.hpp"
#include "storage/read/fetch.hpp"
#include "storage/transaction/user_transaction.hpp"

namespace shale::storage {
namespace {

using mapper::WriteModel;
using mapper::WriteTable;

// Rows that keep arriving are different ones each time.
constexpr int most_misses_of_one_row = 8;

RootQuery query_for(const WriteModel& model, const Sql& condition, Sql check = {}) {
  return {.clauses = sql("{} WHERE {}", mapper::table(model.layout.root()), condition),
          .check = std::move(check),
          .is_small = true};
}

std::optional<Document> only_document(const WriteModel& model, const Fetch& fetch) {
  if (fetch.size() == 0) return std::nullopt;
  Document document =
      mapper::Assembler(model.layout, fetch.rows()).assemble(fetch.rows()[0].rows[0]);
  if (fetch.size() == 1) return document;
  fail(mapper::invalid_view_definition, "more than one row of {} shows the _id {}",
       model.root().name.dotted(), document::describe(document["_id"]));
}

// The `$row` of a row that has been read and is not among the locked, if there is one.
std::optional<std::string> unlocked_row(const WriteModel& model, const WriteTable& table,
                                        const Result& locked, const mapper::RowSet& read) {
  std::unordered_set<std::string_view> states;
  for (int row = 0; row < locked.size(); ++row) states.insert(locked.at(row, 0).bytes());
  const int column = model.layout.node(table.node).find(mapper::row_field)->whole;
  for (const mapper::Cell& cell : read[table.node].cells) {
    if (cell.column == column && !states.contains(cell.bytes())) return std::string(cell.bytes());
  }
  return std::nullopt;
}

// Counts the rows in the transaction's snapshot, without its own changes, and then the committed
// ones. It holds the locks of the first, so a difference is a row that it cannot see.
void refuse_newer_rows(SqlTransaction& txn, const CollectionState& state, const Sql& condition) {
  const WriteModel& model = *state.fit->writes;
  Sql total;
  for (const WriteTable& table : model.tables) {
    if (!table.is_writable || table.link != WriteTable::Link::to_parent) continue;
    total.add(
        sql("(SELECT count(*) FROM ({}) found)", mapper::select_states(model, table, condition)),
        " + ");
  }
  if (total.empty()) return;
  const Result snapshot = txn.run("SELECT pg_export_snapshot()");
  const OperationContextPtr side = internal_operation(txn.op());
  const auto count = [&](bool is_in_snapshot) {
    SqlTransaction survey(*side, SqlTransaction::Mode::read);
    if (is_in_snapshot) {
      survey.queue(sql("SET TRANSACTION SNAPSHOT '{}'", Sql::name(snapshot.value().bytes())),
                   Reuse::once);
    }
    extend_search_path(survey, state.fit->search_path);
    const Result rows = survey.queue(sql("SELECT {}", total));
    survey.commit();
    return rows.value().integer();
  };
  if (count(true) != count(false)) fail_with_write_conflict();
}

}  // namespace

std::optional<Document> lock_mapped_document(SqlTransaction& txn, const CollectionState& state,
                                             ValueView id) {
  const WriteModel& model = *state.fit->writes;
  const Sql condition = mapper::has_mapped_id(model, id);
  const bool has_snapshot = txn.is_in_user_transaction();
  std::map<std::string, int> misses;
  for (;;) {
    std::vector<std::pair<const WriteTable*, Result>> locks;
    for (const WriteTable& table : model.tables) {
      if (!table.is_writable) continue;
      Sql statement = mapper::lock_states(model, table, condition);
      locks.emplace_back(&table, txn.queue(has_snapshot ? statement += " NOWAIT" : statement));
    }
    Fetch fetch(
        txn, model.layout, *model.whole,
        query_for(model, condition, has_snapshot ? Sql() : version_check(state, Marks::ignored)));
    fetch.finish(false);

    bool is_locked = true;
    for (const auto& [table, locked] : locks) {
      const std::optional<std::string> missed = unlocked_row(model, *table, locked, fetch.rows());
      if (!missed) continue;
      is_locked = false;
      if (++misses[*missed] < most_misses_of_one_row) continue;
      fail(code::unauthorized,
           "a row security policy of {} lets Shale's role read a row of the "
           "document, but not update it",
           table->name.dotted());
    }
    if (is_locked) {
      if (has_snapshot && fetch.size() > 0) refuse_newer_rows(txn, state, condition);
      return only_document(model, fetch);
    }
    txn.op().interrupt->check();
  }
}

std::optional<Document> read_mapped_document(SqlTransaction& txn, const WriteModel& model,
                                             const Sql& condition) {
  Fetch fetch(txn, model.layout, *model.whole, query_for(model, condition));
  fetch.finish(false);
  return only_document(model, fetch);
}

}  // namespace shale::storage
