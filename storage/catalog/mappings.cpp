#include "storage/catalog/mappings.hpp"

#include <algorithm>

#include "mapper/mapping/fit.hpp"
#include "mapper/mapping/proposal.hpp"
#include "storage/admin.hpp"
#include "storage/catalog/sql_tables.hpp"
#include "translator/tables.hpp"

namespace shale::storage {
namespace {

// Calls `use` with a function that describes tables.
template <typename Use>
auto with_tables(Work& work, const Use& use) {
  SqlTables tables(work);
  return use([&](const mapper::TableName& name) -> const auto& { return tables.describe(name); });
}

Layout layout_of(Work& work, const mapper::Mapping& mapping) {
  return with_tables(work, [&](const mapper::DescribeTable& describe) {
    return mapper::fit_mapping(mapping, describe);
  });
}

// Filters are translated for the labels that an enum has, which are not in the fingerprint.
void add_label_checks(const Layout& layout, Sql& condition) {
  for (const Node& node : layout.nodes()) {
    for (const mapper::Column& column : node.columns) {
      if (column.conversion != mapper::Conversion::label) continue;
      translator::ArrayParameter labels(ColumnType::text);
      for (const std::string& label : column.labels) labels.add_encoded(label);
      condition += sql(" AND enum_range(NULL::{})::text[] = {}", Sql::name(column.stored.type),
                       labels.finish());
    }
  }
}

// The first values that two rows share. A NULL equals nothing.
Result repeated_values(Work& work, const Node& node, const std::vector<Sql>& columns) {
  const Sql list = translator::list_of(columns);
  return work.run(sql("SELECT ROW({})::text FROM {} WHERE ROW({}) IS NOT NULL GROUP BY {}"
                      " HAVING count(*) > 1 LIMIT 1",
                      list, translator::table(node), list, list),
                  Reuse::once);
}

void check_key(Work& work, const Node& root) {
  const std::string& table = root.mapped->name;
  const Result repeated = repeated_values(work, root, translator::row_order(root));
  if (!repeated.empty()) {
    fail(mapper::invalid_view_definition, "the key {} is in more than one row of {}",
         repeated.value().bytes(), table);
  }
  const Sql is_complete = sql("SELECT (SELECT count(*) FROM {}) = (SELECT count(*) FROM {})",
                              Sql::name(table), translator::table(root));
  if (!work.run(is_complete, Reuse::once).value().boolean()) {
    fail(mapper::invalid_view_definition, "the key is NULL in some row of {}", table);
  }
}

void check_subdocument(Work& work, const Node& node) {
  std::vector<Sql> columns;
  for (const auto& join : node.join) columns.push_back(translator::column(node, join.own));
  const Result repeated = repeated_values(work, node, columns);
  if (repeated.empty()) return;
  fail(mapper::invalid_view_definition,
       "'{}' needs array: true, because more than one row of {} joins on {}", node.path.dotted(),
       node.mapped->name, repeated.value().bytes());
}

}  // namespace

void fit_record(Work& work, CatalogRecord& record) {
  const auto mapping = mapper::Mapping::parse(record.info.options["mapping"].as_document());
  // It comes first, so that a change while the tables are described makes it out of date.
  const Sql fingerprint = fingerprint_of(mapping.tables());
  const int64_t present = work.run(sql("SELECT {}", fingerprint)).value().integer();
  record.fit = {sql("{} = {}", fingerprint, Sql::bigint(present))};
  try {
    record.layout = layout_of(work, mapping);
    add_label_checks(record.layout, record.fit->is_current);
  } catch (const PostgresError&) {
    throw;
  } catch (const Error& error) {
    work.session().interrupt->check();
    record.fit->fault =
        Error(error.code(), fmt::format("the mapping of {} no longer fits: {}",
                                        record.info.name.full_name(), error.what()));
  }
}

void check_mapping(Session& session, DocView spec) {
  const auto mapping = mapper::Mapping::parse(spec);
  retry_on_conflict(session, [&](int) {
    Work work(session, Work::Mode::read);
    const Layout layout = layout_of(work, mapping);
    work.plan_freely();
    for (const Node& node : layout.nodes()) {
      if (node.mapped->is_unique) continue;
      if (node.is_root()) {
        check_key(work, node);
      } else if (layout.parent_key(node).has(Mark::Kind::subdocument)) {
        check_subdocument(work, node);
      }
    }
    work.commit();
  });
}

bool reads_alike(const Layout& left, const Layout& right) {
  return std::ranges::equal(left.nodes(), right.nodes(), {}, &Node::relation, &Node::relation);
}

Document propose_mapping(Session& session, const std::string& schema, const std::string& table,
                         const std::vector<std::string>& key) {
  Work work(session, Work::Mode::read);
  Document spec = with_tables(work, [&](const mapper::DescribeTable& describe) {
    return mapper::propose_mapping({schema, table}, key, describe);
  });
  work.commit();
  return spec;
}

}  // namespace shale::storage
