#include "storage/catalog/sql_tables.hpp"

namespace shale::storage {
namespace {

using mapper::SqlTable;
using mapper::TableName;
using Record = std::span<const Datum>;

enum TableColumn {
  quoted_table,
  lockable,
  readable,
  shredded,
  reads_catalog,
  table_columns,
  table_indexes,
  foreign_keys,
  unique_indexes,
  plain_table,
  updatable,
};

// The names of a relation's columns with these numbers, in their order.
Sql column_names(const Sql& relation, const Sql& numbers) {
  return sql(
      "ARRAY(SELECT attname::text FROM unnest({}) WITH ORDINALITY u (number, place)"
      " JOIN pg_attribute ON attrelid = {} AND attnum = u.number ORDER BY u.place)",
      numbers, relation);
}

// For a column `a` of the relation `c`. NOT NULL is not enforced on a foreign table, and need not
// hold in the tables that inherit from this one. Since PostgreSQL 18 it may also be NOT VALID.
Sql holds_no_null() {
  return "(a.attnotnull AND c.relkind <> 'f' AND (c.relkind = 'p' OR NOT c.relhassubclass)"
         " AND NOT EXISTS (SELECT FROM pg_constraint WHERE conrelid = c.oid AND contype = 'n'"
         " AND NOT convalidated AND conkey[1] = a.attnum))";
}

// `base` goes down through domains and one level of array. Before PostgreSQL 15 a database has no
// datlocprovider.
Sql column_records() {
  return sql(R"(ARRAY(
    SELECT ROW(a.attname::text, quote_ident(a.attname),
      CASE WHEN t.typnamespace = 'pg_catalog'::regnamespace THEN t.typname::text END,
      CASE WHEN t.typnamespace = 'pg_catalog'::regnamespace THEN quote_ident(t.typname)
           ELSE format('%s.%I', t.typnamespace::regnamespace, t.typname) END,
      base.modifier, t.typtype = 'e', base.is_array, {},
      o.oid::regcollation::text, o.collisdeterministic IS NOT FALSE,
      o.collnamespace = 'pg_catalog'::regnamespace AND (o.collname = 'C' OR o.collname = 'default' AND
        (SELECT datcollate = 'C' AND coalesce(to_jsonb(d) ->> 'datlocprovider', 'c') = 'c'
         FROM pg_database d WHERE datname = current_database())),
      ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder),
      format_type(a.atttypid, a.atttypmod), concat_ws(' ', a.atttypid, a.atttypmod, a.attcollation),
      a.attgenerated <> '' OR a.attidentity = 'a',
      a.attidentity <> '' OR EXISTS (
        SELECT FROM pg_attrdef WHERE adrelid = c.oid AND adnum = a.attnum
          AND starts_with(pg_get_expr(adbin, adrelid), 'nextval(')))
    FROM pg_attribute a CROSS JOIN LATERAL (
      WITH RECURSIVE way (type, modifier, is_array, depth) AS (
        SELECT a.atttypid, a.atttypmod, false, 0
        UNION ALL
        SELECT CASE typtype WHEN 'd' THEN typbasetype ELSE typelem END,
               CASE typtype WHEN 'd' THEN typtypmod ELSE modifier END,
               is_array OR typtype <> 'd', depth + 1
        FROM way JOIN pg_type ON oid = type
        WHERE typtype = 'd' OR typcategory = 'A' AND typelem <> 0 AND NOT is_array)
      SELECT * FROM way ORDER BY depth DESC LIMIT 1) base
    JOIN pg_type t ON t.oid = base.type
    LEFT JOIN pg_collation o ON o.oid = a.attcollation
    WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum))",
             holds_no_null());
}

// An index vouches for nothing in the tables that inherit from its own, nor in another collation.
Sql index_records() {
  return sql(R"(ARRAY(
    SELECT ROW({}, i.indisunique AND (c.relkind = 'p' OR NOT c.relhassubclass), i.indisprimary)
    FROM pg_index i
    WHERE i.indrelid = c.oid AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL
      AND NOT EXISTS (SELECT FROM generate_series(0, i.indnkeyatts - 1) k
                      JOIN pg_attribute ON attrelid = c.oid AND attnum = i.indkey[k]
                      WHERE attcollation <> i.indcollation[k])))",
             column_names("c.oid", "i.indkey[0:i.indnkeyatts - 1]"));
}

Sql unique_index_records() {
  return sql(R"(ARRAY(
    SELECT ROW(ARRAY(SELECT relname::text FROM pg_class WHERE oid = ANY (
                 ARRAY(SELECT relid::oid FROM pg_partition_tree(i.indexrelid)) || i.indexrelid)), {})
    FROM pg_index i WHERE i.indrelid = c.oid AND i.indisunique))",
             column_names("c.oid",
                          "CASE WHEN i.indexprs IS NULL THEN i.indkey[0:i.indnkeyatts - 1]::int2[]"
                          " ELSE ARRAY(SELECT DISTINCT refobjsubid::int2 FROM pg_depend"
                          " WHERE classid = 'pg_class'::regclass AND objid = i.indexrelid"
                          " AND refobjid = c.oid ORDER BY 1) END"));
}

Sql foreign_key_records() {
  return sql(R"(ARRAY(
    SELECT ROW(fn.nspname::text, f.relname::text, tn.nspname::text, t.relname::text, {}, {},
               k.confdeltype::text, k.confupdtype::text, k.condeferrable)
    FROM pg_constraint k
    JOIN pg_class f ON f.oid = k.conrelid JOIN pg_namespace fn ON fn.oid = f.relnamespace
    JOIN pg_class t ON t.oid = k.confrelid JOIN pg_namespace tn ON tn.oid = t.relnamespace
    WHERE k.contype = 'f' AND k.conparentid = 0 AND c.oid IN (k.conrelid, k.confrelid)
    ORDER BY f.relname, k.conname))",
             column_names("k.conrelid", "k.conkey"), column_names("k.confrelid", "k.confkey"));
}

// Whether it is a view over Shale's own schemas, at any remove.
Sql is_view_of_catalog() {
  return R"(EXISTS (
    WITH RECURSIVE used (oid) AS (
      SELECT c.oid
      UNION
      SELECT d.refobjid FROM used JOIN pg_rewrite r ON r.ev_class = used.oid
      JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid
                      AND d.refclassid = 'pg_class'::regclass)
    SELECT FROM used JOIN pg_class u USING (oid) JOIN pg_namespace un ON un.oid = u.relnamespace
    WHERE un.nspname IN ('shale', 'shale_internal')))";
}

// The columns are TableColumn.
Sql description_of(const TableName& name) {
  return sql(R"(
    SELECT format('%I.%I', n.nspname, c.relname), c.relkind IN ('r', 'p', 'v'),
      has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT'),
      EXISTS (SELECT FROM shale.databases d JOIN shale.collections s ON s.database = d.name
              JOIN shale.paths p ON p.collection_id = s.id
              WHERE d.schema_name = n.nspname::text AND p.table_name = c.relname::text),
      {}, {}, {}, {}, {}, c.relkind = 'p' OR c.relkind = 'r' AND NOT c.relhassubclass,
      has_any_column_privilege(c.oid, 'UPDATE')
    FROM pg_namespace n JOIN pg_class c ON c.relnamespace = n.oid
    WHERE n.nspname = {} AND c.relname = {} AND c.relkind IN ('r', 'p', 'v', 'm', 'f'))",
             is_view_of_catalog(), column_records(), index_records(), foreign_key_records(),
             unique_index_records(), Sql::text(name.schema), Sql::text(name.table));
}

std::vector<std::string> texts_of(Datum array) {
  std::vector<std::string> texts;
  array.for_each_element([&](Datum text) { texts.push_back(text.text()); });
  return texts;
}

mapper::SqlForeignKey::Action action_of(Datum letter) {
  using Action = mapper::SqlForeignKey::Action;
  if (letter.bytes() == "c") return Action::cascade;
  return letter.bytes() == "n" || letter.bytes() == "d" ? Action::set : Action::refuse;
}

void read_description(const Result& found, SqlTable& table) {
  table.quoted_name = found.at(0, quoted_table).text();
  table.is_lockable = found.at(0, lockable).boolean();
  found.at(0, table_columns).for_each_record([&](Record column) {
    table.columns.push_back({column[0].text(), column[1].text(), column[2].text(), column[3].text(),
                             column[4].int32(), column[5].boolean(), column[6].boolean(),
                             column[7].boolean(), column[8].text(), column[9].boolean(),
                             column[10].boolean(), texts_of(column[11]), column[12].text(),
                             column[13].text(), column[14].boolean(), column[15].boolean()});
  });
  found.at(0, table_indexes).for_each_record([&](Record index) {
    table.indexes.push_back({texts_of(index[0]), index[1].boolean(), index[2].boolean()});
  });
  found.at(0, foreign_keys).for_each_record([&](Record key) {
    table.foreign_keys.push_back({{key[0].text(), key[1].text()},
                                  {key[2].text(), key[3].text()},
                                  texts_of(key[4]),
                                  texts_of(key[5]),
                                  action_of(key[6]),
                                  action_of(key[7]),
                                  key[8].boolean()});
  });
  found.at(0, unique_indexes).for_each_record([&](Record index) {
    table.unique_indexes.push_back({texts_of(index[0]), texts_of(index[1])});
  });
  table.is_plain = found.at(0, plain_table).boolean();
  table.is_updatable = found.at(0, updatable).boolean();
}

std::optional<Error> refusal_of(const TableName& name, const Result& found) {
  const auto refusal = [&](ErrorCode code, std::string_view reason) {
    return Error(code, fmt::format("cannot map table {}: {}", name.dotted(), reason));
  };
  if (name.schema.starts_with("pg_") || name.schema == "information_schema") {
    return refusal(code::illegal_operation, "its schema is PostgreSQL's own");
  }
  if (name.schema == "shale" || name.schema == "shale_internal") {
    return refusal(code::illegal_operation, "its schema is Shale's own");
  }
  if (found.empty()) return refusal(mapper::invalid_view_definition, "it does not exist");
  if (found.at(0, shredded).boolean()) {
    return refusal(code::illegal_operation, "it holds a collection, which has its own privileges");
  }
  if (found.at(0, reads_catalog).boolean()) {
    return refusal(code::illegal_operation, "it is a view of Shale's own tables");
  }
  if (found.at(0, readable).boolean()) return std::nullopt;
  return refusal(code::unauthorized, "Shale's role needs SELECT on it, and USAGE on its schema");
}

}  // namespace

const SqlTable& SqlTables::describe(const TableName& name) {
  if (const auto known = known_.find(name); known != known_.end()) return known->second;
  const Result found = txn_.run(description_of(name));
  SqlTable table{.name = name, .refusal = refusal_of(name, found)};
  if (!table.refusal) read_description(found, table);
  return known_.emplace(name, std::move(table)).first->second;
}

Sql fingerprint_of(const std::vector<TableName>& tables) {
  Sql total;
  for (const TableName& name : tables) {
    total.add(
        sql("coalesce((SELECT (SELECT sum(hashtext(concat_ws(' ', attrelid, attnum, attname,"
            " atttypid, atttypmod, attcollation, attnotnull, attgenerated, attidentity,"
            " c.relhassubclass)))"
            " FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0)"
            " + (SELECT coalesce(sum(hashoid(indexrelid)), 0) FROM pg_index"
            " WHERE indrelid = c.oid AND indisvalid)"
            " + (SELECT coalesce(sum(hashoid(oid)), 0) FROM pg_constraint"
            " WHERE conrelid = c.oid AND (contype = 'f' OR contype = 'n' AND NOT convalidated))"
            " FROM pg_class c WHERE relname = {} AND relnamespace ="
            " (SELECT oid FROM pg_namespace WHERE nspname = {})), 0)",
            Sql::text(name.table), Sql::text(name.schema)),
        " + ");
  }
  return total;
}

}  // namespace shale::storage
