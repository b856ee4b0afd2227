#include "mapper/writing/array_order.hpp"

#include <limits>

#include "mapper/writing/elements.hpp"
#include "mapper/writing/statements.hpp"

namespace shale::mapper {
namespace {

std::optional<int64_t> rank_of(const WriteTable& table, DocView row) {
  const ValueView text = state_of(row).at(table.columns[table.rank].slot);
  return text.is_string() ? std::optional(std::stoll(std::string(text.as_string()))) : std::nullopt;
}

// A foreign key either takes the rows below along, or refuses.
void refuse_detaching(const WriteModel& model, const Siblings& rows) {
  for (const WriteTable::Field& field : rows.table.fields) {
    if (field.child == none || model.tables[field.child].has_foreign_key ||
        std::ranges::count(model.tables[field.child].on, rows.table.rank,
                           &WriteTable::Join::parents) == 0) {
      continue;
    }
    refuse_path(rows.path, fmt::format("its order cannot change, because the rows of {} join on "
                                       "'{}' without a foreign key",
                                       model.tables[field.child].name.dotted(),
                                       rows.table.columns[rows.table.rank].name));
  }
}

}  // namespace

void number_elements(Siblings& rows) {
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
void move_ranks(const WriteModel& model, const Siblings& rows, WritePlan& plan) {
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
  refuse_detaching(model, rows);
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
    plan.writes.push_back(std::move(write));
  }
}

// Only PostgreSQL knows how its collations, defaults and triggers sort the rows. Two things express
// no order: an append to an array that the mapping gives none, and a new value in a sorting column
// of an element that stays where it was.
void expect_order(const Siblings& rows, WritePlan& plan) {
  // A row whose key is its number has no name that outlasts a move.
  if (rows.table.is_numbered && rows.table.is_in_key(rows.table.rank)) return;
  const bool keeps_order = rows.keeps_order();
  size_t end = rows.matches.size();
  while (rows.table.order.empty() && end > 0 && rows.matches[end - 1] == none) --end;
  OrderCheck check{rows.table.id, rows.path};
  bool has_new = false;
  for (size_t element = 0; element < end; ++element) {
    has_new |= rows.matches[element] == none;
    if (!keeps_order || !rows.resorted.contains(element)) check.rows.push_back(rows.names[element]);
  }
  if (check.rows.size() > 1 && (!keeps_order || has_new)) plan.orders.push_back(std::move(check));
}

}  // namespace shale::mapper
