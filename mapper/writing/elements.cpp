#include "mapper/writing/elements.hpp"

#include <algorithm>
#include <limits>

#include "document/ordered_key.hpp"
#include "mapper/writing/values.hpp"

namespace shale::mapper {
namespace {

using Labels = std::vector<std::optional<std::string>>;

// Pairs the rows and elements that are left and have the same label, in their order.
void match_by(const Labels& stored, const Labels& wanted, std::vector<int>& matches) {
  std::vector<bool> is_taken(stored.size());
  for (const int row : matches) {
    if (row != none) is_taken[row] = true;
  }
  std::multimap<std::string_view, int> left;
  for (int row = 0; row < std::ssize(stored); ++row) {
    if (!is_taken[row] && stored[row]) left.emplace(*stored[row], row);
  }
  for (size_t element = 0; element < wanted.size(); ++element) {
    if (matches[element] != none || !wanted[element]) continue;
    const auto found = left.lower_bound(*wanted[element]);
    if (found != left.end() && found->first == *wanted[element])
      matches[element] = left.extract(found).mapped();
  }
}

Labels with_positions(Labels labels) {
  for (size_t i = 0; i < labels.size(); ++i) {
    if (labels[i]) *labels[i] += fmt::format(" {}", i);
  }
  return labels;
}

// Whatever the order of its fields and the types of its numbers.
std::string content_of(const WriteTable& table, DocView row) {
  std::string content;
  for (const WriteTable::Field& field : table.fields) {
    const ValueView value = row[field.name];
    const bool is_empty = value.is_nullish() || (value.is_array() && value.as_document().empty());
    document::append_ordered_key(content, is_empty ? ValueView(Type::null, {}) : value);
  }
  return content;
}

}  // namespace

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

std::vector<int> match_elements(const WriteModel& model, const WriteTable& table,
                                std::span<const DocView> stored, std::span<const DocView> wanted,
                                const std::string& path) {
  const auto identities = [&](std::span<const DocView> rows) {
    Labels labels;
    for (const DocView row : rows)
      labels.push_back(identity_of(table, row, path_to(path, std::to_string(labels.size()))));
    return labels;
  };
  const Labels stored_keys = identities(stored);
  const Labels wanted_keys = identities(wanted);
  std::vector<int> matches(wanted.size(), none);

  Labels sorted = stored_keys;
  std::ranges::sort(sorted);
  const bool is_number_in_key = table.is_numbered && table.is_in_key(table.rank);
  if (is_number_in_key || std::ranges::adjacent_find(sorted) != sorted.end()) {
    Labels stored_contents;
    Labels wanted_contents;
    for (const DocView row : stored)
      stored_contents.emplace_back(content_of(table, without_hidden_fields(model, table, row)));
    for (const DocView row : wanted) wanted_contents.emplace_back(content_of(table, row));
    match_by(with_positions(stored_contents), with_positions(wanted_contents), matches);
    match_by(stored_contents, wanted_contents, matches);
    match_by(with_positions(stored_keys), with_positions(wanted_keys), matches);
  }
  if (!table.identity.empty() || !is_number_in_key) match_by(stored_keys, wanted_keys, matches);
  return matches;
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
