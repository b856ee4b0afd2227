#include "storage/catalog/key_checks.hpp"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "query/index/index_spec.hpp"
#include "query/libraries/versions.hpp"

namespace shale::storage {
namespace {

// A collection's options stand for the spec of its _id_, which shares their collation. Views and
// the shadows of conversions have no keys of their own.
Sql indexes_with_specs() {
  return R"((
    SELECT collection_id, id AS index_id, spec FROM shale.indexes
    UNION ALL
    SELECT id, 0, options FROM shale.collections c
    WHERE EXISTS (SELECT FROM shale.paths WHERE collection_id = c.id)
      AND id NOT IN (SELECT shadow_id FROM shale.conversions)) i)";
}

Document spec_in(Datum index_id, Datum stored) {
  Document spec = stored.document();
  if (index_id.integer() != 0) return spec;
  return {{"key", Document{{"_id", 1}}},
          {"name", query::id_index_name},
          {"collation", Value(spec["collation"])}};
}

// Servers that start together take turns at the upsert, and only the first finds a change.
std::vector<std::string_view> record_libraries(SqlTransaction& txn) {
  std::vector<std::string_view> changed;
  for (const query::KeyLibrary& library : query::key_libraries()) {
    const Result written =
        txn.run(sql("INSERT INTO shale.key_libraries AS l VALUES ({}, {}) ON CONFLICT (name)"
                    " DO UPDATE SET version = excluded.version WHERE l.version <> excluded.version",
                    Sql::text(library.name), Sql::text(library.version)));
    if (written.affected() > 0) changed.push_back(library.name);
  }
  return changed;
}

// Returns how many there are. An outdated index becomes unchecked too, since the change may be
// back to the library that made its keys.
int list_as_unchecked(SqlTransaction& txn, const std::vector<std::string_view>& changed) {
  txn.plan_freely();
  txn.queue(sql("DELETE FROM shale.key_checks WHERE (collection_id, index_id) NOT IN"
                " (SELECT collection_id, index_id FROM {})",
                indexes_with_specs()),
            Reuse::once);
  const Result all = txn.run(sql("SELECT * FROM {}", indexes_with_specs()), Reuse::once);
  int listed = 0;
  for (int row = 0; row < all.size(); ++row) {
    const auto used = query::libraries_of_index(spec_in(all.at(row, 1), all.at(row, 2)));
    if (std::ranges::find_first_of(used, changed) == used.end()) continue;
    txn.queue(
        sql("INSERT INTO shale.key_checks VALUES ({}, {})"
            " ON CONFLICT (collection_id, index_id) DO UPDATE SET is_outdated = false",
            Sql::integer(all.at(row, 0).int32()), Sql::integer(all.at(row, 1).int32())));
    ++listed;
  }
  return listed;
}

Sql are_own_libraries_recorded() {
  Sql differs = "false";
  for (const query::KeyLibrary& library : query::key_libraries()) {
    differs = sql("{} OR (name = {} AND version <> {})", differs, Sql::text(library.name),
                  Sql::text(library.version));
  }
  return sql("NOT EXISTS (SELECT FROM shale.key_libraries WHERE {})", differs);
}

// A starting server records its versions and writes the rows in one transaction. The lock waits for
// one that has written these rows, and the next statement then sees its versions. One that has not
// yet written them does so after this change, and lists the indexes again.
Result queue_key_check_change(SqlTransaction& txn, const Sql& change, const Sql& rows) {
  txn.queue(sql("SELECT FROM shale.key_checks WHERE {} FOR UPDATE", rows));
  return txn.queue(sql("{} WHERE {} AND {}", change, rows, are_own_libraries_recorded()));
}

bool change_key_check(OperationContext& op, const KeyCheck& check, const Sql& change) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  const Result changed =
      queue_key_check_change(txn, change,
                             sql("collection_id = {} AND index_id = {}",
                                 Sql::integer(check.collection_id), Sql::integer(check.index_id)));
  txn.commit();
  return changed.affected() > 0;
}

}  // namespace

std::string_view KeyCheck::index_name() const {
  return (is_search_index() ? spec["search"].as_document() : DocView(spec))["name"].as_string();
}

std::string KeyCheck::advice() const {
  return fmt::format(
      "the {} {:?} of {:?} has other keys than this server makes with its {}, so queries can miss "
      "documents; rebuild it by running reIndex on the collection",
      is_search_index() ? "search index" : "index", index_name(), collection.full_name(),
      fmt::join(query::libraries_of_index(spec), " and "));
}

void notice_new_libraries(OperationContext& op) {
  retry_on_conflict(op, [&](int) {
    SqlTransaction txn(op, SqlTransaction::Mode::catalog);
    const std::vector<std::string_view> changed = record_libraries(txn);
    const int listed = changed.empty() ? 0 : list_as_unchecked(txn, changed);
    txn.commit();
    if (listed == 0) return;
    spdlog::info("the database was not known to use this server's {}; indexes to check: {}",
                 fmt::join(changed, ", "), listed);
  });
}

std::vector<KeyCheck> list_key_checks(OperationContext& op) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  const Result rows = txn.queue(R"(
    SELECT c.database, c.name, c.id, k.index_id, coalesce(i.spec, c.options), k.is_outdated
    FROM shale.key_checks k JOIN shale.collections c ON c.id = k.collection_id
    LEFT JOIN shale.indexes i ON i.id = k.index_id
    WHERE k.index_id = 0 OR i.id IS NOT NULL ORDER BY 1, 2, 4)");
  txn.commit();
  std::vector<KeyCheck> checks;
  for (int row = 0; row < rows.size(); ++row) {
    checks.push_back({.collection = {rows.at(row, 0).text(), rows.at(row, 1).text()},
                      .collection_id = rows.at(row, 2).int32(),
                      .index_id = rows.at(row, 3).int32(),
                      .spec = spec_in(rows.at(row, 3), rows.at(row, 4)),
                      .is_outdated = rows.at(row, 5).boolean()});
  }
  return checks;
}

bool has_recorded_libraries(OperationContext& op) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  const Result are_recorded = txn.queue(sql("SELECT {}", are_own_libraries_recorded()));
  txn.commit();
  return are_recorded.value().boolean();
}

// A rebuild deletes the row in its own transaction, so a finding from before it is not recorded.
bool record_outdated(OperationContext& op, const KeyCheck& check) {
  return change_key_check(op, check, "UPDATE shale.key_checks SET is_outdated = true");
}

void record_current(OperationContext& op, const KeyCheck& check) {
  change_key_check(op, check, "DELETE FROM shale.key_checks");
}

void forget_key_checks(SqlTransaction& txn, int32_t collection_id) {
  queue_key_check_change(txn, "DELETE FROM shale.key_checks",
                         sql("collection_id = {}", Sql::integer(collection_id)));
}

}  // namespace shale::storage
