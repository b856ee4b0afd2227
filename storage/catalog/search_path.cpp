#include "storage/catalog/search_path.hpp"

namespace shale::storage {
namespace {

// What the owner of the function `p` gets at a login to this database.
Sql owners_search_path() {
  return R"(coalesce(
    (SELECT substr(setting, length('search_path=') + 1)
     FROM pg_db_role_setting, unnest(setconfig) setting
     WHERE setrole IN (0, p.proowner) AND starts_with(setting, 'search_path=')
       AND setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = current_database()))
     ORDER BY setrole DESC, setdatabase DESC LIMIT 1),
    (SELECT reset_val FROM pg_settings WHERE name = 'search_path')))";
}

// Whether the schema `n` has a namesake of a built-in object, other than an extension's. What users
// create has an oid from 16384 up.
Sql has_overload(const Sql& catalog, const Sql& name, const Sql& schema) {
  return sql(R"(EXISTS (
    SELECT FROM {} own JOIN {} builtin USING ({})
    WHERE own.oid >= 16384 AND own.{} = n.oid AND builtin.{} = 'pg_catalog'::regnamespace
      AND NOT EXISTS (SELECT FROM pg_depend
                      WHERE classid = own.tableoid AND objid = own.oid AND deptype = 'e')))",
             catalog, catalog, name, schema, schema);
}

// More rows (catalog, oid) of what belongs to the relation `u`.
Sql parts_that_writes_run() {
  return R"(UNION ALL
        SELECT tableoid, oid FROM pg_trigger
        WHERE u.class = 'pg_class'::regclass AND tgrelid = u.oid AND NOT tgisinternal
        UNION ALL
        SELECT tableoid, oid FROM pg_attrdef WHERE u.class = 'pg_class'::regclass AND adrelid = u.oid
        UNION ALL
        SELECT tableoid, oid FROM pg_constraint
        WHERE u.class = 'pg_class'::regclass AND contype = 'c' AND conrelid = u.oid)";
}

// More rows (class, oid) of the tables that a write to `u` may change.
Sql tables_that_writes_reach() {
  return R"(UNION ALL
        SELECT u.class, inhrelid FROM pg_inherits WHERE u.class = 'pg_class'::regclass AND inhparent = u.oid
        UNION ALL
        SELECT u.class, conrelid FROM pg_constraint
        WHERE u.class = 'pg_class'::regclass AND confrelid = u.oid
          AND (confdeltype NOT IN ('a', 'r') OR confupdtype NOT IN ('a', 'r')))";
}

}  // namespace

std::vector<std::string> expected_schemas(SqlTransaction& txn,
                                          const std::vector<mapper::TableName>& tables,
                                          Access access) {
  const bool writes = access == Access::write;
  Sql names;
  for (const mapper::TableName& name : tables) {
    names.add(sql("({}, {})", Sql::text(name.schema), Sql::text(name.table)));
  }
  const Result found =
      txn.run(sql(R"sql(
    WITH RECURSIVE used (class, oid) AS (
      SELECT 'pg_class'::regclass::oid, c.oid FROM (VALUES {}) mapped (schema, name)
      JOIN pg_namespace n ON nspname = schema::name
      JOIN pg_class c ON relnamespace = n.oid AND relname = mapped.name::name
      UNION
      SELECT next.* FROM used u CROSS JOIN LATERAL (
      SELECT d.refclassid, d.refobjid FROM (
        SELECT tableoid, oid FROM pg_rewrite WHERE u.class = 'pg_class'::regclass AND ev_class = u.oid
        UNION ALL
        SELECT tableoid, oid FROM pg_policy WHERE u.class = 'pg_class'::regclass AND polrelid = u.oid
        UNION ALL
        SELECT u.class, u.oid WHERE u.class <> 'pg_class'::regclass {}) part (class, oid)
      JOIN pg_depend d ON d.classid = part.class AND d.objid = part.oid
      WHERE d.refclassid IN ('pg_class'::regclass, 'pg_proc'::regclass, 'pg_operator'::regclass)
      {}) next)
    SELECT n.nspname::text
    FROM used JOIN pg_proc p ON used.class = 'pg_proc'::regclass AND p.oid = used.oid
    CROSS JOIN LATERAL regexp_matches(concat({}, ',', p.pronamespace::regnamespace),
                                      '"((?:[^"]|"")*)"|([^,\s]+)', 'g')
      WITH ORDINALITY entry (parts, place)
    JOIN pg_namespace n ON n.nspname = CASE WHEN '$user' = ANY (parts) THEN pg_get_userbyid(p.proowner)
      ELSE coalesce(replace(parts[1], '""', '"'), lower(parts[2]))::name END
    WHERE n.nspname NOT IN ('pg_catalog', 'shale', 'shale_internal')
      AND p.pronamespace <> 'shale_internal'::regnamespace
    GROUP BY n.nspname ORDER BY min(place), n.nspname)sql",
                  names, writes ? parts_that_writes_run() : Sql(),
                  writes ? tables_that_writes_reach() : Sql(), owners_search_path()));
  std::vector<std::string> schemas;
  for (int row = 0; row < found.size(); ++row) schemas.push_back(found.at(row, 0).text());
  return schemas;
}

// With pg_catalog first, no table, type or collation can take the place of a built-in one. But a
// function or an operator of the same name wins from anywhere on the path if its argument types fit
// better. So a schema is left out if it has one, or if every role could create one after this look.
Sql search_path_statement(const std::vector<std::string>& schemas) {
  mapper::ArrayParameter names(ColumnType::text);
  for (const std::string& schema : schemas) names.add_encoded(schema);
  return sql(R"(
    SELECT set_config('search_path', concat_ws(', ', 'pg_catalog',
                      string_agg(quote_ident(nspname), ', ' ORDER BY place), 'pg_temp'), true)
    FROM unnest({}) WITH ORDINALITY wanted (name, place) JOIN pg_namespace n ON nspname = wanted.name::name
    WHERE NOT has_schema_privilege('public', n.oid, 'CREATE') AND NOT {} AND NOT {})",
             names.finish(), has_overload("pg_proc", "proname", "pronamespace"),
             has_overload("pg_operator", "oprname", "oprnamespace"));
}

void extend_search_path(SqlTransaction& txn, const std::vector<std::string>& schemas) {
  if (schemas.empty()) return;
  txn.queue(search_path_statement(schemas));
  if (txn.is_in_user_transaction()) txn.check_at_end("SET LOCAL search_path = pg_catalog");
}

}  // namespace shale::storage
