#include "mapper/writing/model.hpp"

#include <algorithm>

#include "mapper/mapping/fit.hpp"
#include "mapper/writing/referrers.hpp"

namespace shale::mapper {
namespace {

using Link = WriteTable::Link;

bool has_column(const std::vector<int>& columns, int column) {
  return std::ranges::count(columns, column) > 0;
}

void add_once(std::vector<int>& columns, int column) {
  if (!has_column(columns, column)) columns.push_back(column);
}

std::vector<std::string> names_of(const WriteTable& table, const std::vector<int>& columns) {
  std::vector<std::string> names;
  for (const int column : columns) names.push_back(table.columns[column].name);
  return names;
}

bool is_foreign_key(const SqlTable& from, const std::vector<std::string>& columns,
                    const TableName& to) {
  return std::ranges::any_of(from.foreign_keys, [&](const SqlForeignKey& key) {
    return key.from == from.name && key.to == to &&
           std::ranges::is_permutation(key.from_columns, columns);
  });
}

[[noreturn]] void refuse_table(const WriteTable& table, const std::string& reason) {
  fail(invalid_view_definition, "table {} cannot be writable: {}", table.name.dotted(), reason);
}

class ModelBuilder {
 public:
  explicit ModelBuilder(const DescribeTable& describe) : describe_(describe) {}

  std::shared_ptr<const WriteModel> build(const Mapping& mapping) && {
    add_table(mapping, none);
    model_->layout = fit_mapping(mapping, describe_, [&](const Mapping& part, int node) {
      const auto id = ids_.find(&part);
      if (id == ids_.end()) return std::vector<ExtraField>();
      table(id->second).node = node;
      return hidden_fields(table(id->second));
    });
    find_referrers(*model_, describe_);
    for (WriteTable& written : model_->tables) settle_repeats(written);
    model_->whole.emplace(model_->layout, query::Dependencies::everything());
    return model_;
  }

 private:
  WriteTable& table(int id) { return model_->tables[id]; }

  int add_table(const Mapping& mapping, int parent) {
    const SqlTable& described = describe_(mapping.name);
    const int id = static_cast<int>(model_->tables.size());
    ids_[&mapping] = id;
    model_->tables.push_back({.name = described.name,
                              .quoted_name = described.quoted_name,
                              .id = id,
                              .parent = parent,
                              .is_writable = mapping.is_writable,
                              .is_array = mapping.is_array,
                              .unique_indexes = described.unique_indexes,
                              .foreign_keys = described.foreign_keys});
    for (const SqlColumn& column : described.columns)
      table(id).columns.push_back({column, reading_of(column)});
    const std::vector<Mapping::Field> key = key_of(mapping, described);
    for (const Mapping::Field& part : key) {
      table(id).key.push_back(table(id).position_of(part.column));
      if (parent == none) add_field(id, {key.size() > 1 ? "_id." + part.name : "_id", part.column});
    }
    if (parent != none) join(table(id), mapping, described);
    if (mapping.is_writable) settle_key(table(id), described);
    for (const Mapping::Field& field : mapping.fields) add_field(id, field);
    settle_order(table(id), mapping, described);
    settle_identity(table(id), described);
    if (mapping.is_writable) settle_state(table(id));
    return id;
  }

  void add_field(int id, const Mapping::Field& field) {
    WriteTable::Field added{field.name};
    if (field.child) {
      added.child = add_table(*field.child, id);
      show_links(table(id), field.name, table(added.child));
    } else {
      added.column = table(id).position_of(field.column);
      WriteColumn& column = table(id).columns[added.column];
      if (!std::exchange(column.is_field, true))
        column.shown = query::Path(std::vector<std::string>{field.name});
    }
    table(id).field_places.emplace(field.name, static_cast<int>(table(id).fields.size()));
    table(id).fields.push_back(std::move(added));
  }

  // The row's column has the same value as the one that it joins.
  static void show_links(WriteTable& parent, const std::string& field, const WriteTable& child) {
    if (child.link != Link::from_parent) return;
    for (const auto [own, parents] : child.on) {
      const query::Path& inner = child.columns[own].shown;
      if (inner.empty() || !parent.columns[parents].shown.empty()) continue;
      std::vector<std::string> parts = {field};
      parts.insert(parts.end(), inner.begin(), inner.end());
      parent.columns[parents].shown = query::Path(std::move(parts));
    }
  }

  // Foreign keys say which side refers to the other. Where they do not, a subdocument that joins
  // on its parent's key refers to the parent.
  void join(WriteTable& child, const Mapping& mapping, const SqlTable& described) {
    const WriteTable& parent = table(child.parent);
    std::vector<std::string> own;
    std::vector<std::string> parents;
    for (const Mapping::Join& pair : mapping.on) {
      child.on.push_back({child.position_of(pair.own), parent.position_of(pair.parents)});
      own.push_back(pair.own);
      parents.push_back(pair.parents);
    }
    const bool refers = is_foreign_key(described, own, parent.name);
    const bool is_referred_to = is_foreign_key(describe_(parent.name), parents, child.name);
    const bool is_on_key = std::ranges::is_permutation(parents, names_of(parent, parent.key));
    const bool holds_link = child.is_array || (refers != is_referred_to ? refers : is_on_key);
    child.link = holds_link ? Link::to_parent : Link::from_parent;
    child.has_foreign_key = holds_link ? refers : is_referred_to;
    if (child.is_writable && !parent.is_writable)
      refuse_table(child, fmt::format("its parent {} is not", parent.name.dotted()));
  }

  // A statement must reach one row, so a unique index has to vouch for the key.
  static void settle_key(WriteTable& table, const SqlTable& described) {
    if (!described.is_plain)
      refuse_table(table, "it is a view, a foreign table, or one that others inherit from");
    if (!described.is_updatable) refuse_table(table, "Shale's role needs UPDATE on it");
    for (const int column : table.key) {
      if (!table.columns[column].is_not_null && !table.is_inherited(column))
        refuse_table(table, fmt::format("its key '{}' may be NULL", table.columns[column].name));
    }
    if (described.is_unique(names_of(table, table.key))) return;
    for (const WriteTable::Join& pair : table.on) add_once(table.key, pair.own);
    if (!described.is_unique(names_of(table, table.key)))
      refuse_table(table, "its key needs a primary key or a unique index");
  }

  static void settle_order(WriteTable& table, const Mapping& mapping, const SqlTable& described) {
    for (const Mapping::OrderTerm& term : mapping.order)
      table.order.push_back(table.position_of(term.column));
    if (table.order.empty()) return;
    const WriteColumn& first = table.columns[table.order[0]];
    const bool is_integer = first.type == "int2" || first.type == "int4" || first.type == "int8";
    if (!is_integer || table.is_inherited(table.order[0])) return;
    const auto has_first = [&](const std::vector<std::string>& names) {
      return std::ranges::count(names, first.name) > 0;
    };
    table.rank = table.order[0];
    table.is_descending = mapping.order[0].descending;
    table.is_rank_unique =
        std::ranges::any_of(table.unique_indexes, has_first, &SqlUniqueIndex::columns);
    // Its numbers must mean nothing but an order among one parent's rows.
    const bool refers = std::ranges::any_of(described.foreign_keys, [&](const SqlForeignKey& key) {
      return key.from == table.name && has_first(key.from_columns);
    });
    table.is_numbered = first.shown.empty() && !first.is_generated && !first.is_serial && !refers &&
                        !described.is_unique({first.name});
  }

  static void settle_identity(WriteTable& table, const SqlTable& described) {
    const auto is_shown = [&](int column) { return !table.columns[column].shown.empty(); };
    std::vector<int> joined;
    for (const WriteTable::Join& pair : table.on) joined.push_back(pair.own);
    if (!table.is_writable) {
      if (std::ranges::all_of(joined, is_shown)) {
        table.identity = joined;
      } else if (std::ranges::all_of(table.key, is_shown) &&
                 described.is_unique(names_of(table, table.key))) {
        table.identity = table.key;
      }
      return;
    }
    for (const int column : table.key) {
      if (table.is_inherited(column) || (table.is_numbered && column == table.rank)) continue;
      if (is_shown(column)) {
        table.identity.push_back(column);
      } else if (table.is_array) {
        refuse_table(table, fmt::format("elements are matched to rows by their key, so '{}' must "
                                        "be a field",
                                        table.columns[column].name));
      }
    }
    for (const int column : joined) {
      if (table.link == Link::from_parent && is_shown(column)) add_once(table.identity, column);
    }
  }

  void settle_state(WriteTable& row) {
    row.state = row.key;
    for (const WriteTable::Join& pair : row.on) add_once(row.state, pair.own);
    for (const int column : row.order) add_once(row.state, column);
    for (const WriteTable::Field& field : row.fields) {
      if (field.child == none) continue;
      for (const WriteTable::Join& pair : table(field.child).on) add_once(row.state, pair.parents);
    }
    for (int slot = 0; slot < std::ssize(row.state); ++slot)
      row.columns[row.state[slot]].slot = slot;
  }

  void settle_repeats(WriteTable& written) {
    const auto is_twin = [&](const WriteTable& other) {
      return other.is_writable && other.id != written.id && other.name == written.name;
    };
    const bool is_below_repeat = written.parent != none && table(written.parent).may_repeat;
    written.may_repeat = is_below_repeat || written.link == Link::from_parent ||
                         std::ranges::any_of(model_->tables, is_twin);
  }

  static std::vector<ExtraField> hidden_fields(WriteTable& table) {
    if (!table.is_writable) return {};
    std::vector<ExtraField> hidden = {{std::string(row_field), state_expression(table), true}};
    for (WriteColumn& column : table.columns) {
      const Reading& reading = column.reading;
      if (!column.is_field || reading.cast_kind < Cast::array) continue;
      column.text_field = fmt::format("${}", hidden.size());
      hidden.push_back({column.text_field, column.quoted_name + "::text"});
      if (!column.is_array) {
        column.source_field = column.text_field;
      } else if (reading.cast_kind == Cast::json_array || reading.type == ColumnType::date ||
                 column.type == "numeric") {
        column.source_field = fmt::format("${}", hidden.size());
        hidden.push_back({column.source_field, column.quoted_name + "::text[]", true});
      }
    }
    return hidden;
  }

  const DescribeTable& describe_;
  std::shared_ptr<WriteModel> model_ = std::make_shared<WriteModel>();
  std::map<const Mapping*, int> ids_;
};

void add_shown_fields(const WriteModel& model, const WriteTable& table, DocView row,
                      DocBuilder& out) {
  for (const auto [name, value] : row) {
    if (name.starts_with('$')) continue;
    const WriteTable::Field* field = table.find(name);
    if (field == nullptr || field->child == none || !model.tables[field->child].is_writable) {
      out.add(name, value);
      continue;
    }
    const WriteTable& child = model.tables[field->child];
    out.open(name, value.type());
    if (child.is_array) {
      for (const auto [position, element] : value.as_document()) {
        add_shown_fields(model, child, element.as_document(), out.open(position));
        out.close();
      }
    } else {
      add_shown_fields(model, child, value.as_document(), out);
    }
    out.close();
  }
}

}  // namespace

const WriteTable::Field* WriteTable::find(std::string_view field) const {
  const auto place = field_places.find(field);
  return place == field_places.end() ? nullptr : &fields[place->second];
}

bool WriteTable::is_inherited(int column) const {
  return link == Link::to_parent && std::ranges::count(on, column, &Join::own) > 0;
}

bool WriteTable::is_in_key(int column) const {
  return has_column(key, column);
}

bool WriteTable::is_free_link(int column) const {
  return !columns[column].is_field && !is_inherited(column) && !is_in_key(column);
}

int WriteTable::position_of(std::string_view column) const {
  return static_cast<int>(std::ranges::find(columns, column, &WriteColumn::name) - columns.begin());
}

std::shared_ptr<const WriteModel> make_write_model(const Mapping& mapping,
                                                   const DescribeTable& describe) {
  return ModelBuilder(describe).build(mapping);
}

std::string state_expression(const WriteTable& table) {
  std::string texts;
  for (const int column : table.state) {
    texts += fmt::format("{}{}::text COLLATE \"C\"", texts.empty() ? "" : ", ",
                         table.columns[column].quoted_name);
  }
  return "ARRAY[" + texts + "]";
}

Document without_hidden_fields(const WriteModel& model, const WriteTable& table, DocView row) {
  DocBuilder shown;
  add_shown_fields(model, table, row, shown);
  return shown.finish();
}

}  // namespace shale::mapper
