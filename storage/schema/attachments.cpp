#include "storage/schema/attachments.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace shale::storage {
namespace {

// Each of these selects descriptions, from the tables and columns in `part`.

// A view depends on a table through its rule _RETURN. PostgreSQL 18 has a constraint of type 'n'
// for each NOT NULL column, which includes Shale's.
constexpr char dependent_objects[] = R"(
  SELECT coalesce((SELECT pg_describe_object('pg_class'::regclass, ev_class, 0) FROM pg_rewrite
                   WHERE d.classid = 'pg_rewrite'::regclass AND oid = d.objid AND rulename = '_RETURN'),
                  pg_describe_object(d.classid, d.objid, 0))
  FROM part, LATERAL (
    SELECT classid, objid, deptype FROM pg_depend
    WHERE refclassid = 'pg_class'::regclass AND refobjid = rel AND refobjsubid = coalesce(attnum, refobjsubid)
    UNION ALL
    SELECT classid, objid, deptype FROM pg_depend
    WHERE refclassid = 'pg_type'::regclass AND refobjid = reltype AND attnum IS NULL) d
  WHERE d.deptype IN ('n', 'a') AND CASE d.classid
    WHEN 'pg_class'::regclass THEN
      (SELECT relkind <> 'i' OR relname NOT LIKE 'shale %' FROM pg_class WHERE oid = d.objid)
    WHEN 'pg_constraint'::regclass THEN
      (SELECT contype <> 'n' AND conname NOT LIKE 'shale %' FROM pg_constraint WHERE oid = d.objid)
    WHEN 'pg_policy'::regclass THEN (SELECT polname NOT LIKE 'shale %' FROM pg_policy WHERE oid = d.objid)
    WHEN 'pg_rewrite'::regclass THEN
      (SELECT relnamespace <> 'shale_internal'::regnamespace AND v.oid NOT IN (SELECT relation FROM shale.views)
       FROM pg_rewrite r JOIN pg_class v ON v.oid = ev_class WHERE r.oid = d.objid)
    WHEN 'pg_trigger'::regclass THEN
      (SELECT NOT tgisinternal AND tgname NOT LIKE 'shale %' FROM pg_trigger WHERE oid = d.objid)
    ELSE true END)";

// The grantee 0 is PUBLIC. Shale itself decides what the roles in shale.sql_roles may select.
constexpr char changed_privileges[] = R"(
  SELECT format(wording, privilege_type, object,
                CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)
  FROM part, LATERAL (
    WITH held AS (SELECT grantee, privilege_type FROM aclexplode(relacl)),
    usual AS (
      SELECT grantee, privilege_type FROM pg_default_acl, aclexplode(defaclacl)
      WHERE defaclrole = relowner AND defaclobjtype = 'r' AND defaclnamespace IN (0, relnamespace))
    SELECT 'grant of %s on table %s to %s', rel::regclass::text, * FROM (TABLE held EXCEPT TABLE usual) x
    WHERE attnum IS NULL AND NOT (privilege_type = 'SELECT' AND
                                  pg_get_userbyid(grantee)::text IN (SELECT name FROM shale.sql_roles))
    UNION ALL
    SELECT 'revocation of %s on table %s from %s', rel::regclass::text, * FROM (TABLE usual EXCEPT TABLE held) x
    WHERE attnum IS NULL
    UNION ALL
    SELECT 'grant of %s on %s to %s', pg_describe_object('pg_class'::regclass, rel, a.attnum),
           grantee, privilege_type
    FROM pg_attribute a, aclexplode(a.attacl)
    WHERE a.attrelid = rel AND a.attnum = coalesce(part.attnum, a.attnum) AND NOT a.attisdropped
      AND pg_get_userbyid(grantee)::text NOT IN (
        SELECT role FROM shale.sql_access JOIN shale.databases d ON d.name = database
        WHERE is_restricted AND to_regnamespace(quote_ident(schema_name)) = relnamespace)
  ) privilege (wording, object, grantee, privilege_type)
  WHERE grantee <> relowner)";

// Row security without any policy hides every row.
constexpr char table_properties[] = R"(
  SELECT 'row security on table ' || rel::regclass::text FROM part
  WHERE attnum IS NULL AND relrowsecurity
    AND NOT EXISTS (SELECT FROM pg_policy WHERE polrelid = rel AND polname NOT LIKE 'shale filter %')
  UNION ALL
  SELECT 'replica identity of table ' || rel::regclass::text FROM part
  WHERE attnum IS NULL AND relreplident <> 'd'
  UNION ALL
  SELECT format('storage parameter %s of table %s', unnest(reloptions), rel::regclass) FROM part
  WHERE attnum IS NULL
  UNION ALL
  SELECT 'comment on ' || pg_describe_object(classoid, objoid, objsubid) FROM part
  JOIN pg_description ON classoid = 'pg_class'::regclass AND objoid = rel
                     AND objsubid = coalesce(attnum, objsubid))";

}  // namespace

std::vector<std::string> list_attachments(SqlTransaction& txn, std::span<const TablePart> parts) {
  mapper::ArrayParameter relations(ColumnType::text);
  mapper::ArrayParameter columns(ColumnType::text);
  for (const auto& [relation, column] : parts) {
    relations.add_encoded(relation);
    columns.add_encoded(column);
  }
  const Result rows = txn.run(sql(R"(
    WITH part AS (
      SELECT t.oid AS rel, t.reltype, t.relowner, t.relnamespace, t.relacl, t.relrowsecurity,
             t.relreplident, t.reloptions, a.attnum
      FROM unnest({}, {}) u (relation, name)
      JOIN pg_class t ON t.oid = to_regclass(u.relation)
      LEFT JOIN pg_attribute a ON a.attrelid = t.oid AND a.attname = u.name::name
      WHERE u.name = '' OR a.attnum IS NOT NULL
    )
    SELECT name FROM ({} UNION {} UNION {}) found (name) ORDER BY name COLLATE "C")",
                                  relations.finish(), columns.finish(), Sql(dependent_objects),
                                  Sql(changed_privileges), Sql(table_properties)));
  std::vector<std::string> names;
  for (int row = 0; row < rows.size(); ++row) names.push_back(rows.at(row, 0).text());
  return names;
}

std::vector<std::string> list_attachments(SqlTransaction& txn, const CollectionState& state) {
  if (state.info.is_view_or_mapped() || is_staging(state.info.name.collection)) return {};
  std::vector<TablePart> tables;
  for (const Node& node : state.layout.nodes()) tables.push_back({node.relation, ""});
  return list_attachments(txn, tables);
}

std::vector<std::string> list_dependents(SqlTransaction& txn, const CollectionState& state) {
  std::vector<std::string> names = list_attachments(txn, state);
  const Result publications = txn.run(sql(R"(
    SELECT 'publication ' || quote_ident(pubname) FROM pg_publication p
    WHERE NOT EXISTS (SELECT FROM pg_publication_rel WHERE prpubid = p.oid AND prrelid = to_regclass({}))
      AND to_regclass({}) IN (SELECT relid FROM pg_get_publication_tables(pubname::text))
    ORDER BY pubname)",
                                          Sql::text(state.layout.root().relation),
                                          Sql::text(state.layout.root().relation)));
  for (int row = 0; row < publications.size(); ++row)
    names.push_back(publications.at(row, 0).text());
  return names;
}

std::string describe_attachments(std::span<const std::string> attachments) {
  constexpr size_t most_named = 10;
  std::string text;
  for (const std::string& name : attachments.first(std::min(attachments.size(), most_named))) {
    (text += text.empty() ? "" : "; ") += name;
  }
  if (attachments.size() > most_named) {
    text += fmt::format("; and {} more", attachments.size() - most_named);
  }
  return text;
}

}  // namespace shale::storage
