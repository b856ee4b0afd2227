#include "mapper/writing/statements.hpp"

#include <algorithm>
#include <set>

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

// Whether SQL's sum is the one that $inc gives, and the column holds it or else fails.
bool adds_alike(const WriteColumn& column, ValueView operand) {
  switch (column.reading.type) {
    case ColumnType::int32:
    case ColumnType::int64: return operand.is_integer() && column.type != "oid";
    case ColumnType::decimal:
      return operand.is_integer() && column.type == "numeric" &&
             column.reading.cast_kind == Cast::none;
    default: return false;
  }
}

class RootUpdate {
 public:
  explicit RootUpdate(const WriteTable& root) : root_(root) {}

  bool add_key(int position, ValueView held) {
    const WriteColumn& column = root_.columns[position];
    if (needs_probe(column) || may_be_rounded(column, held) ||
        column.reading.cast_kind == Cast::loosely_equal) {
      return false;
    }
    where_.add(shows_value(column, Sql::name(column.quoted_name), held), " AND ");
    return true;
  }

  bool add_edit(const query::Edit& edit) {
    const WriteTable::Field* field = root_.find(edit.key);
    if (field == nullptr || field->column == none || edit.kind == query::Edit::Kind::push)
      return false;
    const WriteColumn& column = root_.columns[field->column];
    // A column in `$row` is a key or a join.
    if (column.slot != none || column.is_generated || column.reading.cast_kind >= Cast::array ||
        needs_probe(column) || !written_.insert(field->column).second) {
      return false;
    }
    require_no_action(column);
    const Value held = held_value(column, edit.value, field->name);
    const Sql name = Sql::name(column.quoted_name);
    const Sql value = typed_text(column, column_text(column, held, field->name));
    if (edit.kind == query::Edit::Kind::increment) {
      if (!adds_alike(column, edit.value)) return false;
      assignments_.add(sql("{} = {} + {}", name, name, value));
      where_ += sql(" AND {} + {} <> {}", name, value, name);
    } else {
      assignments_.add(sql("{} = {}", name, value));
      const ColumnType type = column.reading.type;
      where_ += sql(" AND {} IS DISTINCT FROM {}", Sql::name(column.reading.value),
                    held.is_missing() ? Sql::encoded(type, std::nullopt) : Sql::value(type, held));
    }
    // The statement has its table's lock before its snapshot, so this sees any ALTER TABLE.
    where_ +=
        sql(" AND (SELECT concat(atttypid, ' ', atttypmod) = {} FROM pg_attribute"
            " WHERE attrelid = {}::regclass AND attname = {}::name)",
            Sql::text(column.type_signature), Sql::text(root_.quoted_name), Sql::text(column.name));
    return true;
  }

  Sql finish() const {
    return sql("UPDATE {} SET {} WHERE {}", Sql::name(root_.quoted_name), assignments_, where_);
  }

 private:
  // A foreign key can refer only to a unique column, and may be newer than the model. Each has a
  // trigger on this table for its ON UPDATE action.
  void require_no_action(const WriteColumn& column) {
    const auto has_column = [&](const SqlUniqueIndex& index) {
      return std::ranges::count(index.columns, column.name) > 0;
    };
    if (std::ranges::none_of(root_.unique_indexes, has_column)) return;
    where_ += sql(R"( AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = {}::regclass
        AND tgfoid IN ('"RI_FKey_cascade_upd"'::regproc, '"RI_FKey_setnull_upd"'::regproc,
                       '"RI_FKey_setdefault_upd"'::regproc)))",
                  Sql::text(root_.quoted_name));
  }

  const WriteTable& root_;
  Sql assignments_;
  Sql where_;
  std::set<int> written_;
};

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

std::optional<Sql> update_statement(const WriteModel& model, ValueView id,
                                    std::span<const query::Edit> edits) {
  if (edits.empty()) return std::nullopt;
  RootUpdate update(model.root());
  try {
    DocBuilder parts;
    for (size_t part = 0; part < model.root().key.size(); ++part) {
      const Value held = held_id_part(model, id, part);
      if (!update.add_key(model.root().key[part], held)) return std::nullopt;
      parts.add(id_part_name(model, part), held);
    }
    // To the filter, the order of a compound _id counts, and the double 0.1 is no decimal 0.1.
    const Document shown = parts.finish();
    if (!document::equal(model.has_compound_id() ? shown.as_value() : shown.front().value, id))
      return std::nullopt;
    for (const query::Edit& edit : edits) {
      if (!update.add_edit(edit)) return std::nullopt;
    }
  } catch (const Error&) {
    return std::nullopt;  // it is an error only if a document matches
  }
  return update.finish();
}

}  // namespace shale::mapper
