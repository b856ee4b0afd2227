#include "storage/write/mapped_changes/triggers.hpp"

#include <deque>

#include "mapper/mapping/fit.hpp"
#include "mapper/placement/tables.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/mappings.hpp"
#include "storage/catalog/sql_tables.hpp"
#include "storage/read/joined_rows.hpp"

namespace shale::storage {
namespace {

using mapper::Mapping;
using mapper::SqlTable;

// One table of the mapping, as its trigger sees it. Names have no casts, so that a column may
// change its type.
struct WatchedTable {
  const Mapping* mapping;
  const SqlTable* table;
  const WatchedTable* parent;
  int node;

  std::string alias() const { return fmt::format("t{}", node); }
  std::string column(const std::string& row, const std::string& name) const {
    return row + '.' + table->column(name).quoted_name;
  }
  std::vector<std::string> key() const {
    std::vector<std::string> columns;
    for (const Mapping::Field& part : mapper::key_of(*mapping, *table))
      columns.push_back(part.column);
    return columns;
  }
  // As mapper/placement/tables.hpp makes them: of the root's key, or of a child's join.
  std::string handle(const std::string& row) const {
    std::vector<std::string> columns = parent == nullptr ? key() : std::vector<std::string>();
    for (const Mapping::Join& pair : mapping->on) columns.push_back(pair.own);
    const std::string texts = list(row, columns, "::text COLLATE \"C\"");
    return columns.size() == 1 ? texts : fmt::format("ARRAY[{}]::text", texts);
  }
  // All that a document depends on.
  std::string content(const std::string& row) const {
    std::vector<std::string> columns = key();
    for (const Mapping::Join& pair : mapping->on) columns.push_back(pair.own);
    for (const Mapping::OrderTerm& term : mapping->order) columns.push_back(term.column);
    for (const Mapping::Field& field : mapping->fields) {
      if (!field.child) {
        columns.push_back(field.column);
        continue;
      }
      for (const Mapping::Join& pair : field.child->on) columns.push_back(pair.parents);
    }
    return fmt::format("ROW({})::text", list(row, columns, ""));
  }
  std::string list(const std::string& row, const std::vector<std::string>& columns,
                   std::string_view suffix) const {
    std::string text;
    for (const std::string& name : columns)
      text += fmt::format("{}{}{}", text.empty() ? "" : ", ", column(row, name), suffix);
    return text;
  }

  // Selects the handles of the documents that show `row`, which is OLD, NEW or the table's alias.
  std::string documents(const std::string& row) const {
    std::string from = row == alias() ? table->quoted_name + ' ' + row : "(SELECT) one";
    const WatchedTable* below = this;
    std::string below_row = row;
    for (; below->parent != nullptr; below = below->parent, below_row = below->alias()) {
      const WatchedTable& above = *below->parent;
      from += fmt::format(" JOIN {} {} ON true", above.table->quoted_name, above.alias());
      for (const Mapping::Join& pair : below->mapping->on) {
        const std::string& collation = below->table->column(pair.own).quoted_collation;
        from += fmt::format(" AND {} = {}{}{}", above.column(above.alias(), pair.parents),
                            below->column(below_row, pair.own),
                            collation.empty() ? "" : " COLLATE ", collation);
      }
    }
    return fmt::format("SELECT {} FROM {} WHERE {}", below->handle(below_row), from,
                       below->has_key(below_row));
  }
  std::string has_key(const std::string& row) const {
    return fmt::format("ROW({}) IS NOT NULL", list(row, key(), ""));
  }
};

// Fills the arrays of trigger_body(). The query names the table, which makes PostgreSQL plan it
// again when a column changes its type.
std::string branch_of(const WatchedTable& watched) {
  const bool is_root = watched.parent == nullptr;
  const auto changes_of = [&](const std::string& row, std::string_view skipped, bool existed) {
    std::string found =
        fmt::format("SELECT 0, handle, {}::boolean FROM ({}) found (handle)",
                    is_root ? (existed ? "true" : "false") : "NULL", watched.documents(row));
    found += fmt::format(" WHERE TG_OP <> '{}'", skipped);
    if (is_root) return found;
    found += " AND current_setting('transaction_isolation') <> 'serializable'";
    return found +
           fmt::format(" UNION ALL SELECT {0}, {1}, NULL WHERE {1} IS NOT NULL AND TG_OP <> '{2}'",
                       watched.node, watched.handle(row), skipped);
  };
  return fmt::format(R"(
    WHEN '{0}' THEN
      IF TG_OP = 'TRUNCATE' THEN
        SELECT array_agg(0), array_agg(handle), array_agg({1}::boolean) INTO nodes, handles, existences
        FROM (SELECT DISTINCT * FROM ({2}) found (handle)) found;
      ELSE
        SELECT array_agg(node), array_agg(handle), array_agg(existed) INTO nodes, handles, existences
        FROM (SELECT node, handle, bool_or(existed) FROM ({3} UNION ALL {4}) found (node, handle, existed)
              WHERE (TG_OP <> 'UPDATE' OR {5} <> {6}) AND NOT EXISTS (SELECT FROM {7} WHERE false)
              GROUP BY node, handle) found (node, handle, existed);
      END IF;)",
                     watched.node, is_root ? "true" : "NULL", watched.documents(watched.alias()),
                     changes_of("OLD", "INSERT", true), changes_of("NEW", "DELETE", false),
                     watched.content("OLD"), watched.content("NEW"), watched.table->quoted_name);
}

// The block that catches errors writes nothing, and so takes no id for its subtransaction. It does
// not catch those that tell the writer to try again.
std::string trigger_body(int32_t collection_id, const std::string& branches) {
  return fmt::format(R"(
#variable_conflict use_column
DECLARE
  nodes integer[];
  handles text[];
  existences boolean[];
BEGIN
  BEGIN
    CASE TG_ARGV[0] {1}
    END CASE;
  EXCEPTION WHEN syntax_error_or_access_rule_violation OR invalid_schema_name OR data_exception THEN
    nodes := ARRAY[0];
    handles := ARRAY[NULL];
  END;
  INSERT INTO shale.mapped_changes AS earlier (collection_id, node, handle, existed)
  SELECT {0}, * FROM unnest(nodes, handles, existences)
  ON CONFLICT (xid, collection_id, node, handle) WHERE NOT is_final
  DO UPDATE SET existed = excluded.existed
  WHERE earlier.existed IS NULL AND excluded.existed IS NOT NULL;
  RETURN NULL;
END)",
                     collection_id, branches);
}

// Each comes after its parent.
void add_watched(const Mapping& mapping, const WatchedTable* parent, SqlTables& tables,
                 const std::map<const Mapping*, int>& nodes, std::deque<WatchedTable>& watched) {
  const SqlTable& table = tables.describe(mapping.name);
  if (!table.is_plain) {
    fail(mapper::invalid_view_definition,
         "table {} cannot be watched: it is a view, a foreign table, or one that others inherit "
         "from",
         table.name.dotted());
  }
  watched.push_back({&mapping, &table, parent, nodes.at(&mapping)});
  const WatchedTable& added = watched.back();
  for (const Mapping::Field& field : mapping.fields) {
    if (field.child) add_watched(*field.child, &added, tables, nodes, watched);
  }
}

}  // namespace

void add_change_triggers(SqlTransaction& txn, const CatalogRecord& record) {
  const auto mapping = Mapping::parse(record.info.options["mapping"].as_document());
  if (!mapping.is_watchable) return;
  SqlTables tables(txn);
  std::map<const Mapping*, int> nodes;
  const Layout layout =
      mapper::fit_mapping(mapping, tables.describer(), [&](const Mapping& part, int node) {
        nodes[&part] = node;
        return std::vector<mapper::ExtraField>();
      });
  std::deque<WatchedTable> watched;
  add_watched(mapping, nullptr, tables, nodes, watched);
  std::string branches;
  for (const WatchedTable& table : watched) branches += branch_of(table);

  const Sql function = change_trigger_function(record.id);
  const Result body =
      txn.run(sql("SELECT quote_literal({})", Sql::text(trigger_body(record.id, branches))));
  // A handle is text, which these settings shape.
  txn.queue(sql("CREATE FUNCTION {}() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER"
                " SET search_path = pg_catalog, pg_temp SET timezone = 'UTC' SET datestyle = 'ISO'"
                " SET intervalstyle = 'postgres' SET extra_float_digits = 3"
                " SET bytea_output = 'hex' SET jit = off AS {}",
                function, Sql::name(body.value().bytes())),
            Reuse::once);
  txn.queue(sql("REVOKE EXECUTE ON FUNCTION {}() FROM PUBLIC", function), Reuse::once);
  // The tables' writers queue behind a request for these locks.
  txn.set_lock_timeout(brief_wait);
  for (const WatchedTable& table : watched) {
    const auto create = [&](std::string_view kind, const Sql& when, const Sql& each) {
      txn.queue(sql("CREATE TRIGGER {} {} ON {} FOR EACH {} EXECUTE FUNCTION {}({})",
                    Sql::quoted(fmt::format("shale {} {}.{}", kind, record.id, table.node)), when,
                    Sql::name(table.table->quoted_name), each, function, Sql::number(table.node)),
                Reuse::once);
    };
    create("change", "AFTER INSERT OR UPDATE OR DELETE", "ROW");
    create("truncate", "BEFORE TRUNCATE", "STATEMENT");
  }
  mapper::ArrayParameter schemas(ColumnType::text);
  mapper::ArrayParameter names(ColumnType::text);
  for (const mapper::TableName& name : mapping.tables()) {
    schemas.add_encoded(name.schema);
    names.add_encoded(name.table);
  }
  txn.queue(sql("INSERT INTO shale.mapped_watches VALUES ({}, {}, {}, {})", Sql::integer(record.id),
                Sql::text(image_query(layout)), schemas.finish(), names.finish()));
}

void check_change_triggers(OperationContext& op, const CollectionInfo& info) {
  SqlTransaction txn(op, SqlTransaction::Mode::catalog);
  const Result lacking = txn.queue(
      sql("SELECT min(shale.unwatched_table(w)) FROM shale.mapped_watches w WHERE collection_id ="
          " (SELECT id FROM shale.collections WHERE database = {} AND name = {})",
          Sql::text(info.name.database), Sql::text(info.name.collection)));
  txn.commit();
  if (lacking.value().is_null()) return;
  fail(mapper::invalid_view_definition,
       "table {} has lost the trigger that records its changes, or it is disabled; drop {} and "
       "create it again",
       lacking.value().bytes(), info.name.full_name());
}

Sql image_of(const Layout& layout, const Sql& handle) {
  const mapper::Shape whole(layout, query::Dependencies::everything());
  const ChildFilter all;
  return sql("array_send(ARRAY(SELECT ROW({}) FROM {} WHERE {}))",
             JoinedRows(layout, whole, true, all).root_columns(), mapper::table(layout.root()),
             mapper::compare_to_handle(layout.root(), "=", handle));
}

std::string image_query(const Layout& layout) {
  return sql("SELECT {}", image_of(layout, "$1")).render();
}

}  // namespace shale::storage
