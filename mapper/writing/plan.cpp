#include "mapper/writing/plan.hpp"

#include <algorithm>
#include <limits>
#include <set>

#include "mapper/writing/checks.hpp"
#include "mapper/writing/elements.hpp"
#include "mapper/writing/row_edit.hpp"
#include "mapper/writing/statements.hpp"
#include "mapper/writing/values.hpp"

namespace shale::mapper {
namespace {

// The parts of a compound _id become the fields "_id.org" and so on.
Document with_flat_id(DocView document) {
  DocBuilder flat;
  for (const auto [name, value] : document) {
    if (name.starts_with("_id.")) refuse_path(std::string(name), "the mapping has no such field");
    if (name != "_id") {
      flat.add(name, value);
    } else if (value.is_object()) {
      for (const Element part : value.as_document()) flat.add(path_to("_id", part.key), part.value);
    } else if (!value.is_null()) {
      refuse_path("_id",
                  "it is a subdocument of the key's columns. A driver adds an ObjectId to a "
                  "document that has no _id, so give one",
                  code::type_mismatch);
    }
  }
  return flat.finish();
}

// A child's subdocuments, be it an array or not.
std::vector<DocView> rows_in(const WriteTable& child, ValueView value, const std::string& path) {
  if (value.is_missing() || value.is_null()) return {};
  const auto require = [&](ValueView given, Type type, const std::string& at) {
    if (given.is(type)) return;
    refuse_path(at,
                fmt::format("it stands for {} of {}, and must be an {}",
                            type == Type::array ? "rows" : "a row", child.name.dotted(),
                            document::type_name(type)),
                code::type_mismatch);
  };
  require(value, child.is_array ? Type::array : Type::object, path);
  if (!child.is_array) return {value.as_document()};
  std::vector<DocView> rows;
  for (const auto [position, element] : value.as_document()) {
    if (!element.is_object()) require(element, Type::object, path_to(path, position));
    rows.push_back(element.as_document());
  }
  return rows;
}

DocView state_of(DocView row) {
  return row[row_field].as_document();
}

std::optional<int64_t> rank_of(const WriteTable& table, DocView row) {
  const ValueView text = state_of(row).at(table.columns[table.rank].slot);
  return text.is_string() ? std::optional(std::stoll(std::string(text.as_string()))) : std::nullopt;
}

class Planner {
 public:
  explicit Planner(const WriteModel& model) : model_(model) {}

  WritePlan plan(std::optional<DocView> before, std::optional<DocView> after) && {
    if (!after) {
      remove(model_.root(), *before, "", {});
      return std::move(plan_);
    }
    Document flat_after;
    if (model_.has_compound_id()) {
      if (before) before = plan_.flat_before = with_flat_id(*before);
      after = flat_after = with_flat_id(*after);
    }
    RowEdit root(plan_, model_.root(), before, *after, "");
    plan_.root = write_row(root);
    refuse_moves();
    return std::move(plan_);
  }

 private:
  // A row whose children are being planned.
  struct Parent {
    const RowEdit& edit;
    RowName name;
  };
  // One array, or one subdocument, whose rows hold their parent's key.
  struct Siblings {
    std::string path_of(size_t element) const {
      return table.is_array ? path_to(path, std::to_string(element)) : path;
    }
    bool keeps_order() const {
      std::vector<int> kept = matches;
      std::erase(kept, none);
      return std::ranges::is_sorted(kept);
    }

    const WriteTable& table;
    std::string path;
    std::vector<DocView> stored;
    std::vector<DocView> wanted;
    // By wanted element.
    std::vector<int> matches;
    std::vector<RowName> names;
    // The ranks that rows are to get, where they have none or another.
    std::map<size_t, int64_t> ranks;
    // The elements with a new value in a column that sorts them.
    std::set<size_t> resorted;
  };

  // `amend` sees the row's columns just before they are written.
  RowName write_row(RowEdit& edit, const std::function<void()>& amend = {}) {
    edit.take_fields();
    std::vector<const WriteTable::Field*> released;
    const size_t first_check = plan_.references.size();
    for (const WriteTable::Field& field : edit.table().fields) {
      if (field.child == none || child(field).link != WriteTable::Link::from_parent) continue;
      if (!child(field).is_writable) {
        point(edit, field);
      } else if (write_target(edit, field)) {
        released.push_back(&field);
      }
    }
    if (amend) amend();
    const Parent row{edit, edit.finish()};
    for (ReferenceCheck& check : std::span(plan_.references).subspan(first_check)) {
      if (model_.tables[check.table].parent == edit.table().id) check.parent = row.name;
    }
    for (const WriteTable::Field& field : edit.table().fields) {
      if (field.child != none && child(field).link == WriteTable::Link::to_parent)
        write_children(row, field);
    }
    for (const WriteTable::Field* field : released) {
      remove_target(child(*field), edit.stored(field->name), path_to(edit.path(), field->name), {});
    }
    return row.name;
  }

  const WriteTable& child(const WriteTable::Field& field) const {
    return model_.tables[field.child];
  }

  // Whether a subdocument stands for the stored row: it gives no other key.
  static bool is_same_row(const WriteTable& table, DocView stored, DocView wanted,
                          const std::string& path) {
    const std::optional<std::string> identity = identity_of(table, wanted, path);
    return !identity || identity == identity_of(table, stored, path);
  }

  static void unlink(RowEdit& edit, const WriteTable& target, const std::string& path) {
    for (const WriteTable::Join& pair : target.on) {
      if (edit.table().is_free_link(pair.parents) && !edit.assigns(pair.parents))
        edit.set(pair.parents, {}, path);
    }
  }

  // A reference changes only the columns of the row that holds it.
  void point(RowEdit& edit, const WriteTable::Field& field) {
    const WriteTable& target = child(field);
    const std::string path = path_to(edit.path(), field.name);
    const ValueView stored = edit.stored(field.name);
    const ValueView given = edit.wanted()[field.name];
    if (given.identical(stored)) return;
    if (rows_in(target, given, path).empty()) return unlink(edit, target, path);
    const DocView wanted = given.as_document();
    if (stored.is_object() && is_same_row(target, stored.as_document(), wanted, path))
      return check_unchanged(model_, target, given, stored, path);
    check_fields(target, wanted, path);
    if (target.identity.empty() || !identity_of(target, wanted, path)) {
      refuse_path(path,
                  fmt::format("it refers to a row of {}, and needs a field with that row's key",
                              target.name.dotted()));
    }
    link(edit, target, wanted, path);
    // After {$set: {"billTo.id": 2}}, the other fields are still those of the former row.
    DocBuilder expected;
    for (const auto [name, value] : wanted) {
      if (!stored.is_object() || !value.identical(stored.as_document()[name]))
        expected.add(name, value);
    }
    plan_.references.push_back({target.id, {}, field.name, path, expected.finish()});
  }

  static void link(RowEdit& edit, const WriteTable& target, DocView wanted,
                   const std::string& path) {
    Sql has_identity;
    for (const int position : target.identity) {
      const WriteColumn& column = target.columns[position];
      const std::string at = path_to(path, column.shown.dotted());
      const Value held = held_value(column, shown_value(column, wanted), at);
      has_identity.add(sql("{} = {}", Sql::name(column.quoted_name),
                           typed_text(column, column_text(column, held, at))),
                       " AND ");
    }
    for (const auto [own, parents] : target.on) {
      const WriteColumn& column = target.columns[own];
      if (std::ranges::count(target.identity, own) > 0) {
        const std::string at = path_to(path, column.shown.dotted());
        edit.set(parents,
                 held_value(edit.table().columns[parents], shown_value(column, wanted), at), at);
      } else {
        edit.set({parents, sql("(SELECT {} FROM {} WHERE {})", Sql::name(column.quoted_name),
                               Sql::name(target.quoted_name), has_identity)},
                 path);
      }
    }
  }

  // For a writable subdocument whose key the row holds. Returns whether the row lets go of one.
  bool write_target(RowEdit& edit, const WriteTable::Field& field) {
    const WriteTable& target = child(field);
    const std::string path = path_to(edit.path(), field.name);
    const ValueView stored = edit.stored(field.name);
    const ValueView given = edit.wanted()[field.name];
    const auto is_assigned = [&](const WriteTable::Join& pair) {
      return edit.assigns(pair.parents);
    };
    const bool is_redirected = std::ranges::any_of(target.on, is_assigned);
    if (rows_in(target, given, path).empty()) {
      if (!given.identical(stored)) unlink(edit, target, path);
      return stored.is_object();
    }
    const bool is_kept =
        stored.is_object() && is_same_row(target, stored.as_document(), given.as_document(), path);
    RowEdit below(plan_, target, is_kept ? std::optional(stored.as_document()) : std::nullopt,
                  given.as_document(), path);
    const size_t writes_before = plan_.writes.size();
    // A column that the row already has, such as a tenant's, goes into the new one.
    const RowName name = write_row(below, [&] {
      for (const auto [own, parents] : target.on) {
        const ShownValue& shared = edit.value(parents);
        if (!is_kept && !shared.value.is_nullish() &&
            (edit.table().is_inherited(parents) || edit.table().is_in_key(parents) ||
             edit.assigns(parents))) {
          below.set(own, held_value(target.columns[own], shared.value, shared.path), shared.path);
        }
      }
    });
    if (is_kept && is_redirected && plan_.writes.size() > writes_before)
      refuse_path(path, "it cannot change in the same write as the field that it joins on");
    if (is_kept) return false;
    for (const auto [own, parents] : target.on) {
      if (!edit.table().is_in_key(parents) || edit.stored(row_field).is_missing())
        edit.set({parents, {}, name.write, target.columns[own].slot}, path);
    }
    return stored.is_object();
  }

  // Deletes come first, and inserts last, so that a unique value is free before it is taken.
  void write_children(const Parent& parent, const WriteTable::Field& field) {
    const WriteTable& table = child(field);
    const std::string path = path_to(parent.edit.path(), field.name);
    const ValueView stored = parent.edit.stored(field.name);
    const ValueView given = parent.edit.wanted()[field.name];
    if (!table.is_writable) return check_unchanged(model_, table, given, stored, path);
    Siblings rows{table, path, rows_in(table, stored, path), rows_in(table, given, path)};
    for (const WriteTable::Join& pair : table.on) {
      if (rows.stored.empty() || !parent.edit.assigns(pair.parents)) continue;
      refuse_path(parent.edit.value(pair.parents).path,
                  fmt::format("the rows of '{}' join on it", path), code::immutable_field);
    }
    if (table.is_array) {
      rows.matches = match_elements(model_, table, rows.stored, rows.wanted, path);
    } else if (!rows.wanted.empty()) {
      const bool is_kept =
          !rows.stored.empty() && is_same_row(table, rows.stored[0], rows.wanted[0], path);
      rows.matches = {is_kept ? 0 : none};
    }
    rows.names.resize(rows.wanted.size());

    const std::set<int> kept(rows.matches.begin(), rows.matches.end());
    for (int row = 0; row < std::ssize(rows.stored); ++row) {
      if (kept.contains(row)) continue;
      note_key(removed_, table, rows.stored[row], rows.path_of(row));
      remove(table, rows.stored[row], rows.path_of(row), {});
    }
    if (table.is_numbered) number(rows);
    for (size_t element = 0; element < rows.wanted.size(); ++element) {
      if (rows.matches[element] != none) write_element(parent, rows, element);
    }
    move_ranks(rows);
    for (size_t element = 0; element < rows.wanted.size(); ++element) {
      if (rows.matches[element] == none) write_element(parent, rows, element);
    }
    if (!table.is_numbered) expect_order(rows);
  }

  void write_element(const Parent& parent, Siblings& rows, size_t element) {
    const WriteTable& table = rows.table;
    const bool is_new = rows.matches[element] == none;
    const std::optional<DocView> stored =
        is_new ? std::nullopt : std::optional(rows.stored[rows.matches[element]]);
    RowEdit edit(plan_, table, stored, rows.wanted[element], rows.path_of(element));
    for (const auto [own, parents] : table.on) {
      Assignment link{own, {}, parent.name.write, parent.edit.table().columns[parents].slot};
      if (is_new && !parent.name.state.empty() && !parent.edit.assigns(parents))
        link = {own, stored_value(table.columns[own], parent.name.state, link.slot)};
      edit.inherit(parent.edit.value(parents), std::move(link));
    }
    if (is_new) note_key(inserted_, table, edit.wanted(), edit.path());
    if (is_new && table.is_numbered) edit.set(table.rank, rows.ranks.at(element), edit.path());
    rows.names[element] = write_row(edit, [&] {
      const auto is_assigned = [&](int column) { return edit.assigns(column); };
      if (is_new || !std::ranges::any_of(table.order, is_assigned)) return;
      rows.resorted.insert(element);
      if (!table.is_rank_unique || !edit.assigns(table.rank) ||
          !edit.value(table.rank).value.is_integer()) {
        return;
      }
      rows.ranks[element] = edit.value(table.rank).value.as_integer();
      edit.postpone(table.rank);
    });
  }

  static void number(Siblings& rows) {
    if (rows.keeps_order() && std::ranges::count(rows.matches, none) == 0) return;
    const WriteTable& table = rows.table;
    int64_t first = 1;
    for (const DocView row : rows.stored) first = std::min(first, rank_of(table, row).value_or(1));
    std::vector<std::optional<int64_t>> present;
    for (const int row : rows.matches)
      present.push_back(row == none ? std::nullopt : rank_of(table, rows.stored[row]));
    if (table.is_descending) std::ranges::reverse(present);
    const std::vector<int64_t> numbers = number_rows(present, first);
    for (size_t i = 0; i < numbers.size(); ++i) {
      if (present[i] != numbers[i])
        rows.ranks[table.is_descending ? numbers.size() - 1 - i : i] = numbers[i];
    }
  }

  // PostgreSQL checks a unique index row by row, even within one statement.
  void move_ranks(const Siblings& rows) {
    const WriteTable& table = rows.table;
    // It stands for NULL, which is in no row's way.
    constexpr int64_t unranked = std::numeric_limits<int64_t>::min();
    std::vector<RankMove> moves;
    int64_t highest = 0;
    for (const auto& [element, rank] : rows.ranks) {
      highest = std::max(highest, rank);
      const int row = rows.matches[element];
      if (row != none)
        moves.push_back({element, rank_of(table, rows.stored[row]).value_or(unranked), rank});
    }
    if (moves.empty()) return;
    refuse_detaching(rows);
    for (const DocView row : rows.stored)
      highest = std::max(highest, rank_of(table, row).value_or(0));
    const int64_t spare = highest < std::numeric_limits<int64_t>::max() ? highest + 1 : unranked;
    if (table.is_rank_unique) moves = order_moves(std::move(moves), spare);
    for (const auto [element, from, to] : moves) {
      const WriteColumn& rank = table.columns[table.rank];
      RowWrite write{RowWrite::Kind::update, table.id, rows.path_of(element)};
      write.assignments.push_back({table.rank, typed_text(rank, std::to_string(to))});
      write.condition = names_row(table, state_of(rows.stored[rows.matches[element]]), from);
      write.values.resize(table.columns.size());
      if (!rank.shown.empty())
        write.values[table.rank] = {path_to(write.path, rank.shown.dotted()), Value::narrowest(to)};
      plan_.writes.push_back(std::move(write));
    }
  }

  // A foreign key either takes the rows below along, or refuses.
  void refuse_detaching(const Siblings& rows) const {
    for (const WriteTable::Field& field : rows.table.fields) {
      if (field.child == none || child(field).has_foreign_key ||
          std::ranges::count(child(field).on, rows.table.rank, &WriteTable::Join::parents) == 0) {
        continue;
      }
      refuse_path(rows.path, fmt::format("its order cannot change, because the rows of {} join on "
                                         "'{}' without a foreign key",
                                         child(field).name.dotted(),
                                         rows.table.columns[rows.table.rank].name));
    }
  }

  // Only PostgreSQL knows how its collations and defaults sort the rows. Two things express no
  // order: an append to an array that the mapping gives none, and a new value in a sorting column
  // of an element that stays where it was.
  void expect_order(const Siblings& rows) {
    const bool keeps_order = rows.keeps_order();
    size_t end = rows.matches.size();
    while (rows.table.order.empty() && end > 0 && rows.matches[end - 1] == none) --end;
    OrderCheck check{rows.table.id, rows.path};
    bool has_new = false;
    for (size_t element = 0; element < end; ++element) {
      has_new |= rows.matches[element] == none;
      if (!keeps_order || !rows.resorted.contains(element))
        check.rows.push_back(rows.names[element]);
    }
    if (check.rows.size() > 1 && (!keeps_order || has_new))
      plan_.orders.push_back(std::move(check));
  }

  // `guard` is a further condition, if any, for this row and all below it.
  void remove(const WriteTable& table, DocView row, const std::string& path, const Sql& guard) {
    for (const WriteTable::Field& field : table.fields) {
      if (field.child == none) continue;
      const WriteTable& below = child(field);
      if (!below.is_writable || below.link != WriteTable::Link::to_parent) continue;
      const Siblings rows{below, path_to(path, field.name), rows_in(below, row[field.name], path)};
      for (size_t i = 0; i < rows.stored.size(); ++i)
        remove(below, rows.stored[i], rows.path_of(i), guard);
    }
    Sql condition = names_row(table, state_of(row));
    if (!guard.empty()) condition.add(guard, " AND ");
    plan_.writes.push_back({RowWrite::Kind::remove, table.id, path, {}, std::move(condition)});
    for (const WriteTable::Field& field : table.fields) {
      if (field.child == none) continue;
      const WriteTable& below = child(field);
      if (below.is_writable && below.link == WriteTable::Link::from_parent)
        remove_target(below, row[field.name], path_to(path, field.name), guard);
    }
  }

  // A row that other documents show too stays for them.
  void remove_target(const WriteTable& table, ValueView stored, const std::string& path,
                     Sql guard) {
    if (!stored.is_object()) return;
    const WriteTable& parent = model_.tables[table.parent];
    Sql refers;
    for (const auto [own, parents] : table.on) {
      const WriteColumn& column = table.columns[own];
      refers.add(sql("referring.{} = {}", Sql::name(parent.columns[parents].quoted_name),
                     stored_value(column, state_of(stored.as_document()), column.slot)),
                 " AND ");
    }
    guard.add(sql("NOT EXISTS (SELECT FROM {} referring WHERE {})", Sql::name(parent.quoted_name),
                  refers),
              " AND ");
    remove(table, stored.as_document(), path, guard);
  }

  using Keys = std::map<std::pair<std::string, std::string>, std::string>;

  // Only a key that is the same under any parent can move.
  static void note_key(Keys& keys, const WriteTable& table, DocView row, const std::string& path) {
    if (table.identity.size() != table.key.size()) return;
    if (const auto identity = identity_of(table, row, path))
      keys.emplace(std::pair(table.quoted_name, *identity), path);
  }

  // As a delete and an insert, the move would lose the row's unmapped columns.
  void refuse_moves() const {
    for (const auto& [key, path] : inserted_) {
      const auto former = removed_.find(key);
      if (former == removed_.end()) continue;
      refuse_path(path,
                  fmt::format("it has the key of '{}', and a row cannot move to another parent",
                              former->second));
    }
  }

  const WriteModel& model_;
  WritePlan plan_;
  Keys removed_;
  Keys inserted_;
};

}  // namespace

WritePlan plan_write(const WriteModel& model, std::optional<DocView> before,
                     std::optional<DocView> after) {
  return Planner(model).plan(before, after);
}

}  // namespace shale::mapper
