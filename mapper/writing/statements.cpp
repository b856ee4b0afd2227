#include "mapper/writing/statements.hpp"

#include <algorithm>

#include "document/compare.hpp"
#include "document/decimal.hpp"
#include "mapper/placement/tables.hpp"
#include "mapper/writing/values.hpp"

namespace shale::mapper {
namespace {

std::string_view id_part_name(const WriteModel& model, size_t part) {
  const std::string_view field = model.root().fields[part].name;
  return field.substr(field.find('.') + 1);
}

Value held_id_part(const WriteModel& model, ValueView id, size_t part) {
  const WriteTable::Field& field = model.root().fields[part];
  if (model.has_compound_id())
    id = id.is_object() ? id.as_document()[id_part_name(model, part)] : ValueView();
  const Value held = held_value(model.root().columns[field.column], id, field.name);
  if (held.is_missing()) refuse_path(field.name, "a key cannot be null");
  return held;
}

// Whether several stored values may be read as this one.
bool may_be_rounded(const WriteColumn& column, ValueView held) {
  if (column.reading.cast_kind == Cast::instant) return true;
  return column.reading.cast_kind == Cast::rounded && held.as_decimal().is_finite() &&
         held.as_decimal().to_string().size() >= document::Decimal::max_digits;
}

Sql shows_value(const WriteColumn& column, const Sql& stored, ValueView held) {
  const Sql value = typed_text(column, column_text(column, held, "_id"));
  if (!may_be_rounded(column, held)) return sql("{} = {}", stored, value);
  if (column.reading.cast_kind == Cast::rounded)
    return sql("abs({} - {}) <= abs({}) * 1e-33", stored, value, value);
  const Sql within = sql("{} >= {} AND {} < {} + interval '1 ms'", stored, value, stored, value);
  if (held.as_date() != infinite_past && held.as_date() != infinite_future) return within;
  return sql("({} OR {} = '{}infinity')", within, stored,
             held.as_date() == infinite_past ? Sql("-") : Sql());
}

Sql key_column(const WriteModel& model, size_t part) {
  const Node& root = model.layout.root();
  return column(root, root.mapped->order[part].column.name);
}

}  // namespace

bool is_plain_id(const WriteModel& model, ValueView id) {
  const WriteTable& root = model.root();
  const auto is_probed = [&](int column) { return needs_probe(root.columns[column]); };
  if (std::ranges::any_of(root.key, is_probed)) return false;
  try {
    for (size_t part = 0; part < root.key.size(); ++part) held_id_part(model, id, part);
    return true;
  } catch (const Error&) {
    return false;
  }
}

Sql has_mapped_id(const WriteModel& model, ValueView id) {
  const WriteTable& root = model.root();
  Sql condition;
  for (size_t part = 0; part < root.key.size(); ++part) {
    condition.add(shows_value(root.columns[root.key[part]], key_column(model, part),
                              held_id_part(model, id, part)),
                  " AND ");
  }
  return condition;
}

Sql has_root_state(const WriteModel& model, DocView state) {
  const WriteTable& root = model.root();
  Sql condition;
  for (size_t part = 0; part < root.key.size(); ++part) {
    const WriteColumn& key = root.columns[root.key[part]];
    condition.add(sql("{} = {}", key_column(model, part), stored_value(key, state, key.slot)),
                  " AND ");
  }
  return condition;
}

Sql select_states(const WriteModel& model, const WriteTable& written, const Sql& condition) {
  const Layout& layout = model.layout;
  const Node& own = layout.node(written.node);
  Sql from = table(own);
  for (const Node* node = &own; !node->is_root(); node = &layout.node(node->parent)) {
    from += sql(" JOIN {} ON {}", table(layout.node(node->parent)), joins_parent(layout, *node));
  }
  return sql("SELECT {} FROM {} WHERE {}", column(own, own.find(row_field)->whole), from,
             condition);
}

// Only FOR UPDATE keeps out new rows whose foreign keys refer to these. The weaker lock lets other
// tables go on referring to a row that has no such children in the document.
Sql lock_states(const WriteModel& model, const WriteTable& written, const Sql& condition) {
  const bool has_children = std::ranges::any_of(model.tables, [&](const WriteTable& other) {
    return other.parent == written.id && other.link == WriteTable::Link::to_parent;
  });
  const bool is_shared = written.link == WriteTable::Link::from_parent ||
                         !written.block_delete.empty() || !written.block_update.empty();
  return sql("{} FOR {}UPDATE OF t{}", select_states(model, written, condition),
             has_children || is_shared ? Sql() : Sql("NO KEY "), Sql::number(written.node));
}

Sql stored_value(const WriteColumn& column, DocView state, int slot) {
  const ValueView text = state.at(slot);
  return typed_text(column, text.is_string() ? std::optional(text.as_string()) : std::nullopt);
}

Sql names_row(const WriteTable& written, DocView state, std::optional<int64_t> rank) {
  Sql condition;
  for (const int position : written.key) {
    const WriteColumn& key = written.columns[position];
    condition.add(sql("{} = {}", Sql::name(key.quoted_name),
                      rank && position == written.rank ? typed_text(key, std::to_string(*rank))
                                                       : stored_value(key, state, key.slot)),
                  " AND ");
  }
  return condition;
}

Sql names_rows(const WriteTable& written, std::string_view qualifier,
               std::span<const DocView> states) {
  Sql names;
  Sql values;
  for (const int position : written.key) {
    const WriteColumn& key = written.columns[position];
    ArrayParameter texts(ColumnType::text);
    for (const DocView state : states) {
      const ValueView text = state.at(key.slot);
      texts.add_encoded(text.is_string() ? std::optional(text.as_string()) : std::nullopt);
    }
    names.add(Sql::name(std::string(qualifier) + key.quoted_name));
    values.add(sql("unnest({})::{}", texts.finish(), Sql::name(key.quoted_type)));
  }
  return sql("({}) IN (SELECT {})", names, values);
}

Sql is_as_read(const WriteColumn& column, DocView row) {
  const bool is_whole = !column.text_field.empty();
  const ColumnType type = is_whole ? ColumnType::text : column.reading.type;
  const ValueView value = row[is_whole ? column.text_field : column.shown[0]];
  return sql(
      "{} IS NOT DISTINCT FROM {}",
      Sql::name(is_whole ? column.quoted_name + "::text COLLATE \"C\"" : column.reading.value),
      value.is_missing() ? Sql::encoded(type, std::nullopt) : Sql::value(type, value));
}

// A row that is to be deleted may have gone already, by a cascade from an earlier write.
Sql write_statement(const WriteModel& model, const RowWrite& write,
                    std::span<const Document> states) {
  const WriteTable& written = model.tables[write.table];
  const Sql relation = Sql::name(written.quoted_name);
  if (write.kind == RowWrite::Kind::check)
    return sql("SELECT CASE WHEN EXISTS ({}) THEN shale.fail_skipped() END", write.condition);
  if (write.kind == RowWrite::Kind::remove) {
    return sql(
        "WITH written AS (DELETE FROM {} WHERE {} RETURNING 1) SELECT CASE WHEN NOT EXISTS (TABLE "
        "written) AND EXISTS (SELECT FROM {} WHERE {}) THEN shale.fail_skipped() END",
        relation, write.condition, relation, write.condition);
  }
  Sql names;
  Sql values;
  for (const Assignment& assignment : write.assignments) {
    const WriteColumn& target = written.columns[assignment.column];
    names.add(Sql::name(target.quoted_name));
    values.add(assignment.write == none
                   ? assignment.value
                   : stored_value(target, states[assignment.write], assignment.slot));
  }
  Sql change =
      sql("UPDATE {} SET ({}) = ROW({}) WHERE {}", relation, names, values, write.condition);
  if (write.kind == RowWrite::Kind::insert) {
    change = sql("INSERT INTO {} {}", relation,
                 names.empty() ? Sql("DEFAULT VALUES") : sql("({}) VALUES ({})", names, values));
  }
  return sql(
      "WITH written AS ({} RETURNING {}) SELECT coalesce((TABLE written), shale.fail_skipped())",
      change, Sql::name(state_expression(written)));
}

std::optional<Sql> names_root_exactly(const WriteModel& model, ValueView id) {
  const WriteTable& root = model.root();
  Sql condition;
  DocBuilder parts;
  for (size_t part = 0; part < root.key.size(); ++part) {
    const WriteColumn& key = root.columns[root.key[part]];
    const Value held = held_id_part(model, id, part);
    if (needs_probe(key) || may_be_rounded(key, held) ||
        key.reading.cast_kind == Cast::loosely_equal) {
      return std::nullopt;
    }
    condition.add(shows_value(key, Sql::name(key.quoted_name), held), " AND ");
    parts.add(id_part_name(model, part), held);
  }
  // To the filter, the order of a compound _id counts, and the double 0.1 is no decimal 0.1.
  const Document shown = parts.finish();
  const ValueView shown_id = model.has_compound_id() ? shown.as_value() : shown.front().value;
  return document::equal(shown_id, id) ? std::optional(condition) : std::nullopt;
}

}  // namespace shale::mapper
