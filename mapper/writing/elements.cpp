#include "mapper/writing/elements.hpp"

#include <algorithm>
#include <limits>

#include "document/ordered_key.hpp"
#include "mapper/writing/values.hpp"

namespace shale::mapper {

ValueView shown_value(const WriteColumn& column, DocView row) {
  if (column.shown.empty()) return {};
  ValueView value = row.as_value();
  for (const std::string& part : column.shown)
    value = value.is_object() ? value.as_document()[part] : ValueView();
  return value;
}

std::optional<std::string> identity_of(const WriteTable& table, DocView row,
                                       const std::string& path) {
  std::string identity;
  for (const int position : table.identity) {
    const WriteColumn& column = table.columns[position];
    Value value = shown_value(column, row);
    if (value.is_nullish()) return std::nullopt;
    // A double may stand for a decimal that it does not equal.
    if (value.is_number()) value = held_value(column, value, path_to(path, column.shown.dotted()));
    document::append_ordered_key(identity, value);
  }
  return identity;
}

std::vector<int64_t> number_rows(std::span<const std::optional<int64_t>> present, int64_t first) {
  std::vector<int64_t> numbers;
  for (const std::optional<int64_t> number : present) {
    if (!numbers.empty() && numbers.back() >= number.value_or(std::numeric_limits<int64_t>::max()))
      break;
    numbers.push_back(number ? *number : numbers.empty() ? first : numbers.back() + 1);
  }
  if (numbers.size() == present.size()) return numbers;
  numbers.resize(present.size());
  for (int64_t& number : numbers) number = first++;
  return numbers;
}

// Each move waits for that of the row which has its number, so the moves form chains and cycles.
std::vector<RankMove> order_moves(std::vector<RankMove> moves, int64_t spare) {
  std::map<int64_t, size_t> leaving;
  for (size_t move = 0; move < moves.size(); ++move) leaving.emplace(moves[move].from, move);
  std::vector<RankMove> ordered;
  std::vector<bool> is_seen(moves.size());
  for (size_t start = 0; start < moves.size(); ++start) {
    std::vector<size_t> chain;
    for (size_t next = start; !is_seen[next];) {
      is_seen[next] = true;
      chain.push_back(next);
      const auto blocking = leaving.find(moves[next].to);
      if (blocking == leaving.end()) break;
      next = blocking->second;
      if (next == start)
        ordered.push_back({moves[start].row, std::exchange(moves[start].from, spare), spare});
    }
    for (; !chain.empty(); chain.pop_back()) ordered.push_back(moves[chain.back()]);
  }
  return ordered;
}

}  // namespace shale::mapper
