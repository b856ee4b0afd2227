#include "mapper/writing/in_place.hpp"

#include <algorithm>
#include <set>

#include "mapper/placement/tables.hpp"
#include "mapper/writing/statements.hpp"
#include "mapper/writing/values.hpp"

namespace shale::mapper {
namespace {

// Only a write that reads the document can tell whether it grows too large, so large values go
// there.
constexpr size_t most_plain_update_bytes = size_t{64} * 1024;

// Whether SQL's sum is the one that $inc gives, and the column holds it or else fails.
bool can_increment_in_sql(const WriteColumn& column, ValueView operand) {
  switch (column.reading.type) {
    case ColumnType::int32:
    case ColumnType::int64: return operand.is_integer() && column.type != "oid";
    case ColumnType::decimal:
      return operand.is_integer() && column.type == "numeric" &&
             column.reading.cast_kind == Cast::none;
    default: return false;
  }
}

// The column of a field, if a scalar can be written to it without asking PostgreSQL first.
std::optional<int> plain_column(const WriteTable& table, std::string_view name, ValueView value) {
  const WriteTable::Field* field = table.find(name);
  if (field == nullptr || field->column == none || value.is_container()) return std::nullopt;
  const WriteColumn& column = table.columns[field->column];
  if (column.is_generated || column.reading.cast_kind >= Cast::array || needs_probe(column)) {
    return std::nullopt;
  }
  return field->column;
}

// The statement has its table's lock before its snapshot, so this sees any ALTER TABLE.
Sql has_its_type(const WriteTable& table, const WriteColumn& column) {
  return sql(
      "(SELECT concat_ws(' ', atttypid, atttypmod, attcollation) = {} FROM pg_attribute"
      " WHERE attrelid = {}::regclass AND attname = {}::name)",
      Sql::text(column.type_signature), Sql::text(table.quoted_name), Sql::text(column.name));
}

// One part of the `$row` that is called `state`, in the column's type.
Sql state_part(const WriteColumn& column, int slot) {
  return sql("state[{}]::{}", Sql::number(slot + 1), Sql::name(column.quoted_type));
}

// The $set and $inc of one row.
class ColumnEdits {
 public:
  explicit ColumnEdits(const WriteTable& table) : table_(table) {}

  const WriteTable& table() const { return table_; }
  bool empty() const { return written_.empty(); }

  bool add(bool is_increment, const std::string& field, ValueView operand) {
    const int position = plain_column(table_, field, operand).value_or(none);
    // A column in `$row` is a key, a join or an order.
    if (position == none || table_.columns[position].slot != none ||
        !written_.insert(position).second) {
      return false;
    }
    const WriteColumn& column = table_.columns[position];
    require_no_cascade(column);
    const Value held = held_value(column, operand, field);
    const Sql name = Sql::name(column.quoted_name);
    const Sql value = typed_text(column, column_text(column, held, field));
    if (is_increment) {
      if (!can_increment_in_sql(column, operand)) return false;
      assignments_.add(sql("{} = {} + {}", name, name, value));
      conditions_ += sql(" AND {} + {} <> {}", name, value, name);
    } else {
      assignments_.add(sql("{} = {}", name, value));
      const ColumnType type = column.reading.type;
      conditions_ +=
          sql(" AND {} IS DISTINCT FROM {}", Sql::name(column.reading.value),
              held.is_missing() ? Sql::encoded(type, std::nullopt) : Sql::value(type, held));
    }
    conditions_ += sql(" AND {}", has_its_type(table_, column));
    return true;
  }

  Sql statement(const Sql& names_row) const {
    return sql("UPDATE {} SET {} WHERE {}{}", Sql::name(table_.quoted_name), assignments_,
               names_row, conditions_);
  }

 private:
  // A foreign key can refer only to a unique column, and may be newer than the model. Each has a
  // trigger on this table for its ON UPDATE action.
  void require_no_cascade(const WriteColumn& column) {
    const auto has_column = [&](const SqlUniqueIndex& index) {
      return std::ranges::count(index.columns, column.name) > 0;
    };
    if (std::ranges::none_of(table_.unique_indexes, has_column)) return;
    conditions_ += sql(R"( AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = {}::regclass
        AND tgfoid IN ('"RI_FKey_cascade_upd"'::regproc, '"RI_FKey_setnull_upd"'::regproc,
                       '"RI_FKey_setdefault_upd"'::regproc)))",
                       Sql::text(table_.quoted_name));
  }

  const WriteTable& table_;
  Sql assignments_;
  Sql conditions_;
  std::set<int> written_;
};

class InPlacePlanner {
 public:
  InPlacePlanner(const WriteModel& model, ValueView id)
      : model_(model), id_(id), root_(model.root()) {}

  bool add(std::string_view name, const Element& field) {
    if (name == "$setOnInsert") return true;
    const query::Path path(field.key);
    if (name == "$push") return path.size() == 1 && add_push(path[0], field.value);
    if (name != "$set" && name != "$inc") return false;
    if (path.size() == 1) return root_.add(name == "$inc", path[0], field.value);
    const WriteTable* array = path.size() == 3 ? array_at(path[0]) : nullptr;
    const std::optional<size_t> position = query::array_position(path[1]);
    if (array == nullptr || !position || pushed_to_ != nullptr) return false;
    if (!element_) {
      element_.emplace(*array);
      position_ = *position;
    }
    return &element_->table() == array && position_ == *position &&
           element_->add(name == "$inc", path[2], field.value);
  }

  std::optional<InPlaceUpdate> finish(const Sql& names_root) const {
    InPlaceUpdate update;
    if (!root_.empty()) update.writes.push_back({root_.statement(names_root), &root_.table()});
    if (element_) add_element_write(update);
    if (pushed_to_ != nullptr) update.writes.push_back({insert_, pushed_to_});
    return update.writes.empty() ? std::nullopt : std::optional(std::move(update));
  }

 private:
  // Null unless it is a writable array whose rows the document shows nowhere else.
  const WriteTable* array_at(std::string_view name) const {
    const WriteTable::Field* field = model_.root().find(name);
    if (field == nullptr || field->child == none) return nullptr;
    const WriteTable& child = model_.tables[field->child];
    const bool is_plain = child.is_array && child.is_writable && !child.may_repeat &&
                          child.link == WriteTable::Link::to_parent;
    return is_plain ? &child : nullptr;
  }

  Sql root_lock() const { return lock_states(model_, model_.root(), has_mapped_id(model_, id_)); }

  void add_element_write(InPlaceUpdate& update) const {
    const WriteTable& array = element_->table();
    // A row security policy may keep the root from being locked. As a value, a subquery fails if it
    // has several rows, as when a key has lost its index.
    update.lookups.push_back(
        sql("SELECT set_config('shale.is_locked', (({}) IS NOT NULL)::text, true)", root_lock()));
    Sql found = sql("{} ORDER BY {} OFFSET {} LIMIT 1",
                    select_states(model_, array, has_mapped_id(model_, id_)),
                    list_of(row_order(model_.layout.node(array.node))),
                    Sql::bigint(static_cast<int64_t>(position_)));
    if (!root_.empty()) {
      update.lookups.push_back(sql(
          "SELECT set_config('shale.element', coalesce(({}), ARRAY[NULL])::text, true)", found));
      found = "SELECT current_setting('shale.element')::text[]";
    }
    update.writes.push_back({element_->statement(names_found_row(array, found)), &array});
  }

  // `found` selects a `$row`.
  static Sql names_found_row(const WriteTable& array, const Sql& found) {
    Sql names = Sql::name(state_expression(array));
    Sql values = "state";
    std::set<int> sorted_by(array.order.begin(), array.order.end());
    for (const int position : array.key) {
      const WriteColumn& key = array.columns[position];
      names.add(Sql::name(key.quoted_name));
      values.add(state_part(key, key.slot));
      if (!array.is_inherited(position)) sorted_by.insert(position);
    }
    Sql condition =
        sql("current_setting('shale.is_locked')::boolean AND ({}) = (SELECT {} FROM ({}) found "
            "(state))",
            names, values, found);
    for (const int position : sorted_by)
      condition += sql(" AND {}", has_its_type(array, array.columns[position]));
    return condition;
  }

  // With an `order`, the new element would have to be numbered, or its place checked.
  bool add_push(std::string_view name, ValueView element) {
    const WriteTable* array = array_at(name);
    if (array == nullptr || !array->order.empty() || !element.is_object() || element_ ||
        std::exchange(pushed_to_, array) != nullptr) {
      return false;
    }
    Sql names;
    Sql values;
    Sql conditions = "true";
    std::set<int> written;
    const auto assign = [&](int position, const Sql& value) {
      names.add(Sql::name(array->columns[position].quoted_name));
      values.add(value);
      conditions += sql(" AND {}", has_its_type(*array, array->columns[position]));
      return written.insert(position).second;
    };
    for (const auto [own, parents] : array->on) {
      const Sql link = state_part(array->columns[own], model_.root().columns[parents].slot);
      conditions += sql(" AND {} IS NOT NULL", link);
      if (!assign(own, link)) return false;
    }
    for (const auto [field, value] : element.as_document()) {
      const std::optional<int> position = plain_column(*array, field, value);
      if (!position || value.is_nullish()) return false;
      const WriteColumn& column = array->columns[*position];
      const std::string path(field);
      const auto text = column_text(column, held_value(column, value, path), path);
      if (!assign(*position, typed_text(column, text))) return false;
    }
    insert_ = sql("INSERT INTO {} ({}) SELECT {} FROM ({}) root (state) WHERE {}",
                  Sql::name(array->quoted_name), names, values, root_lock(), conditions);
    return true;
  }

  const WriteModel& model_;
  ValueView id_;
  ColumnEdits root_;
  std::optional<ColumnEdits> element_;
  size_t position_ = 0;
  const WriteTable* pushed_to_ = nullptr;
  Sql insert_;
};

}  // namespace

std::optional<InPlaceUpdate> plan_in_place(const WriteModel& model, ValueView id,
                                           DocView operators) {
  if (operators.size() > most_plain_update_bytes) return std::nullopt;
  try {
    const std::optional<Sql> names_root = names_root_exactly(model, id);
    if (!names_root) return std::nullopt;
    InPlacePlanner planner(model, id);
    for (const auto [name, fields] : operators) {
      for (const Element field : fields.as_document()) {
        if (!planner.add(name, field)) return std::nullopt;
      }
    }
    return planner.finish(*names_root);
  } catch (const Error&) {
    return std::nullopt;  // it is an error only if a document matches
  }
}

}  // namespace shale::mapper
