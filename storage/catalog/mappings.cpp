#include "storage/catalog/mappings.hpp"

#include <algorithm>

#include "mapper/mapping/fit.hpp"
#include "mapper/placement/tables.hpp"
#include "mapper/writing/model.hpp"
#include "storage/catalog/search_path.hpp"
#include "storage/catalog/sql_tables.hpp"

namespace shale::storage {
namespace {

// A foreign key that refers to a table has triggers on it. Unlike the key itself, they can be found
// by an index.
Sql referring_keys_of(const mapper::WriteModel& model) {
  Sql total = "0";
  for (const mapper::WriteTable& table : model.tables) {
    if (!table.is_writable) continue;
    total +=
        sql(" + (SELECT coalesce(sum(hashoid(tgconstraint)), 0) FROM pg_trigger"
            " WHERE tgrelid = (SELECT oid FROM pg_class WHERE relname = {} AND relnamespace ="
            " (SELECT oid FROM pg_namespace WHERE nspname = {})) AND tgisinternal)",
            Sql::text(table.name.table), Sql::text(table.name.schema));
  }
  return model.other_tables.empty() ? total
                                    : sql("{} + {}", total, fingerprint_of(model.other_tables));
}

// The tables may have lost what only a write needs, such as a key's unique index.
void fit_writes(SqlTransaction& txn, const mapper::Mapping& mapping, SqlTables& tables,
                CatalogRecord& record) {
  record.fit->write_search_path = expected_schemas(txn, mapping.tables(), Access::write);
  try {
    record.fit->writes = mapper::make_write_model(mapping, tables.describer());
  } catch (const Error& error) {
    record.fit->write_fault =
        Error(error.code(), fmt::format("the mapping of {} can no longer be written: {}",
                                        record.info.name.full_name(), error.what()));
    return;
  }
  const Sql keys = referring_keys_of(*record.fit->writes);
  const int64_t present = txn.run(sql("SELECT {}", keys)).value().integer();
  record.fit->is_current += sql(" AND {} = {}", keys, Sql::bigint(present));
}

// Filters are translated for the labels that an enum has, which are not in the fingerprint.
void add_label_checks(const Layout& layout, Sql& condition) {
  for (const Node& node : layout.nodes()) {
    for (const mapper::Column& column : node.columns) {
      if (column.cast_kind != mapper::Cast::label) continue;
      mapper::ArrayParameter labels(ColumnType::text);
      for (const std::string& label : column.labels) labels.add_encoded(label);
      condition += sql(" AND enum_range(NULL::{})::text[] = {}", Sql::name(column.stored.type),
                       labels.finish());
    }
  }
}

// The first values that two rows share. A NULL equals nothing.
Result repeated_values(SqlTransaction& txn, const Node& node, const std::vector<Sql>& columns) {
  const Sql list = mapper::list_of(columns);
  return txn.run(sql("SELECT ROW({})::text FROM {} WHERE ROW({}) IS NOT NULL GROUP BY {}"
                     " HAVING count(*) > 1 LIMIT 1",
                     list, mapper::table(node), list, list),
                 Reuse::once);
}

void check_key(SqlTransaction& txn, const Node& root) {
  const std::string& table = root.mapped->name;
  const Result repeated = repeated_values(txn, root, mapper::row_order(root));
  if (!repeated.empty()) {
    fail(mapper::invalid_view_definition, "the key {} is in more than one row of {}",
         repeated.value().bytes(), table);
  }
  const Sql is_complete = sql("SELECT (SELECT count(*) FROM {}) = (SELECT count(*) FROM {})",
                              Sql::name(table), mapper::table(root));
  if (!txn.run(is_complete, Reuse::once).value().boolean()) {
    fail(mapper::invalid_view_definition, "the key is NULL in some row of {}", table);
  }
}

void check_subdocument(SqlTransaction& txn, const Node& node) {
  std::vector<Sql> columns;
  for (const auto& join : node.join) columns.push_back(mapper::column(node, join.own));
  const Result repeated = repeated_values(txn, node, columns);
  if (repeated.empty()) return;
  fail(mapper::invalid_view_definition,
       "'{}' needs array: true, because more than one row of {} joins on {}", node.path.dotted(),
       node.mapped->name, repeated.value().bytes());
}

}  // namespace

void fit_record(SqlTransaction& txn, CatalogRecord& record) {
  const auto mapping = mapper::Mapping::parse(record.info.options["mapping"].as_document());
  // It comes first, so that a change while the tables are described makes it out of date.
  const Sql fingerprint = fingerprint_of(mapping.tables());
  const int64_t present = txn.run(sql("SELECT {}", fingerprint)).value().integer();
  record.fit = {sql("{} = {}", fingerprint, Sql::bigint(present))};
  try {
    SqlTables tables(txn);
    record.layout = mapper::fit_mapping(mapping, tables.describer());
    add_label_checks(record.layout, record.fit->is_current);
    record.fit->search_path = expected_schemas(txn, mapping.tables());
    if (mapping.is_writable) fit_writes(txn, mapping, tables, record);
  } catch (const PostgresError&) {
    throw;
  } catch (const Error& error) {
    txn.op().interrupt->check();
    record.fit->fault =
        Error(error.code(), fmt::format("the mapping of {} no longer fits: {}",
                                        record.info.name.full_name(), error.what()));
  }
}

void check_mapping(OperationContext& op, DocView spec) {
  const auto mapping = mapper::Mapping::parse(spec);
  retry_on_conflict(op, [&](int) {
    SqlTransaction txn(op, SqlTransaction::Mode::read);
    SqlTables tables(txn);
    const Layout layout = mapper::fit_mapping(mapping, tables.describer());
    if (mapping.is_writable) mapper::make_write_model(mapping, tables.describer());
    extend_search_path(txn, expected_schemas(txn, mapping.tables()));
    txn.plan_freely();
    for (const Node& node : layout.nodes()) {
      if (node.mapped->is_unique) continue;
      if (node.is_root()) {
        check_key(txn, node);
      } else if (layout.parent_key(node).has(Mark::Kind::subdocument)) {
        check_subdocument(txn, node);
      }
    }
    txn.commit();
  });
}

Sql change_trigger_function(int32_t collection_id) {
  return Sql::name(fmt::format("shale_internal.mapped_change_{}", collection_id));
}

// Unlike DROP TRIGGER, the cascade needs no ownership of the tables. It waits for their writers, so
// no record comes after it.
void remove_change_triggers(SqlTransaction& txn, int32_t collection_id) {
  txn.queue(sql("DROP FUNCTION IF EXISTS {}() CASCADE", change_trigger_function(collection_id)),
            Reuse::once);
  for (const char* table : {"mapped_watches", "mapped_changes"}) {
    txn.queue(sql("DELETE FROM shale.{} WHERE collection_id = {}", Sql::name(table),
                  Sql::integer(collection_id)));
  }
}

bool reads_alike(const Layout& left, const Layout& right) {
  return std::ranges::equal(left.nodes(), right.nodes(), {}, &Node::relation, &Node::relation);
}

}  // namespace shale::storage
