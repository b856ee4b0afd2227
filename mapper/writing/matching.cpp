#include "mapper/writing/matching.hpp"

#include <numeric>

#include "document/number.hpp"
#include "document/ordered_key.hpp"
#include "mapper/writing/elements.hpp"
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

// What $pop, or $push without $sort, makes of the positions of `count` rows.
std::optional<std::vector<int>> positions_after(const Intent::Operation& operation, int64_t count) {
  std::vector<int> positions(count);
  std::iota(positions.begin(), positions.end(), 0);
  if (operation.name == "$pop" && count > 0) {
    const bool takes_first = document::exact_int64(operation.operand) == -1;
    positions.erase(takes_first ? positions.begin() : positions.end() - 1);
    return positions;
  }
  const DocView options =
      operation.operand.is_object() ? operation.operand.as_document() : DocView();
  if (operation.name != "$push" || !options["$each"].is_array() || options.contains("$sort"))
    return std::nullopt;
  const auto option = [&](std::string_view name, int64_t most) {
    const ValueView given = options[name];
    return std::clamp(given.is_number() ? document::exact_int64(given).value_or(most) : most, -most,
                      most);
  };
  const int64_t place = option("$position", count);
  positions.insert((place < 0 ? positions.end() : positions.begin()) + place,
                   options["$each"].as_document().count(), none);
  const int64_t kept = option("$slice", std::ssize(positions));
  if (kept < 0) return std::vector<int>(positions.end() + kept, positions.end());
  positions.resize(kept);
  return positions;
}

class ElementMatcher {
 public:
  ElementMatcher(const WriteModel& model, const Siblings& rows)
      : model_(model),
        rows_(rows),
        table_(rows.table),
        stored_keys_(identities(rows.stored)),
        wanted_keys_(identities(rows.wanted)),
        matches_(rows.wanted.size(), none) {}

  std::vector<int> match(const Intent& intent) && {
    if (table_.has_hidden_data && intent.keeps_positions(rows_.path)) refuse_new_keys(intent);
    Labels sorted = stored_keys_;
    std::ranges::sort(sorted);
    if (!is_number_in_key() && std::ranges::adjacent_find(sorted) == sorted.end()) {
      match_by(stored_keys_, wanted_keys_, matches_);
    } else if (intent.keeps_positions(rows_.path)) {
      match_in_place();
    } else {
      match_by_contents(intent.only_operation_on(rows_.path));
    }
    return std::move(matches_);
  }

 private:
  bool is_number_in_key() const { return table_.is_numbered && table_.is_in_key(table_.rank); }

  Labels identities(std::span<const DocView> rows) const {
    Labels labels;
    for (const DocView row : rows)
      labels.push_back(identity_of(table_, row, rows_.path_of(labels.size())));
    return labels;
  }

  // The operators mean the element that is there, but with a new key it would be another row.
  void refuse_new_keys(const Intent& intent) const {
    for (size_t i = 0; i < std::min(stored_keys_.size(), wanted_keys_.size()); ++i) {
      if (stored_keys_[i] == wanted_keys_[i] || intent.gives(rows_.path_of(i))) continue;
      refuse_path(rows_.path_of(i),
                  "its key cannot change. Remove the element and add another, which will not "
                  "have its unmapped columns or the references to it",
                  code::immutable_field);
    }
  }

  void match_in_place() {
    match_by(with_positions(stored_keys_), with_positions(wanted_keys_), matches_);
    if (!table_.identity.empty()) match_by(stored_keys_, wanted_keys_, matches_);
  }

  void match_by_contents(const Intent::Operation* operation) {
    for (const DocView row : rows_.stored)
      stored_.emplace_back(content_of(table_, without_hidden_fields(model_, table_, row)));
    for (const DocView row : rows_.wanted) wanted_.emplace_back(content_of(table_, row));
    if (operation != nullptr && follow(*operation)) return;
    // The operators of arrays add and remove elements, and change none.
    const bool may_edit =
        operation == nullptr || operation->name == "$set" || operation->name == "$rename";
    if (may_edit && has_only_edits()) return match_in_place();
    match_by(stored_, wanted_, matches_);
    if ((table_.has_hidden_data || !is_number_in_key()) && is_guess(may_edit)) {
      refuse_path(
          rows_.path,
          fmt::format("no field tells which row of {} each element stands for, and a wrong guess "
                      "would lose unmapped columns or references. Change elements in one write, "
                      "and add, remove or move them in another, or map the key as a field",
                      table_.name.dotted()));
    }
    if (may_edit) match_in_place();
  }

  // An operator whose path has `$[name]` may have been for another array.
  bool follow(const Intent::Operation& operation) {
    const auto positions = positions_after(operation, std::ssize(stored_));
    if (!positions || positions->size() != wanted_.size()) return false;
    for (size_t element = 0; element < wanted_.size(); ++element) {
      const int row = (*positions)[element];
      if (row != none && stored_[row] != wanted_[element]) return false;
    }
    matches_ = *positions;
    return true;
  }

  // Whether there are as many elements as rows, and none that differs from its row is another's.
  bool has_only_edits() const {
    if (stored_.size() != wanted_.size()) return false;
    std::vector<int> in_place(wanted_.size(), none);
    match_by(with_positions(stored_), with_positions(wanted_), in_place);
    std::vector<int> anywhere = in_place;
    match_by(stored_, wanted_, anywhere);
    return anywhere == in_place;
  }

  // Whether a row that no element has matched could yet be that of one.
  bool is_guess(bool may_edit) const {
    const std::set<int> matched(matches_.begin(), matches_.end());
    const std::set<std::optional<std::string>> contents(wanted_.begin(), wanted_.end());
    std::multiset<std::optional<std::string>> open_rows;
    for (int row = 0; row < std::ssize(stored_); ++row) {
      if (matched.contains(row)) continue;
      if (contents.contains(stored_[row])) return true;
      open_rows.insert(stored_keys_[row]);
    }
    std::set<std::optional<std::string>> claimed;
    for (size_t element = 0; may_edit && element < wanted_.size(); ++element) {
      const std::optional<std::string>& key = wanted_keys_[element];
      if (matches_[element] != none || !open_rows.contains(key)) continue;
      if (table_.identity.empty() || open_rows.count(key) > 1 || !claimed.insert(key).second)
        return true;
    }
    return false;
  }

  const WriteModel& model_;
  const Siblings& rows_;
  const WriteTable& table_;
  const Labels stored_keys_;
  const Labels wanted_keys_;
  // Their contents, once those are needed.
  Labels stored_;
  Labels wanted_;
  std::vector<int> matches_;
};

}  // namespace

std::vector<int> match_elements(const WriteModel& model, const Siblings& rows,
                                const Intent& intent) {
  return ElementMatcher(model, rows).match(intent);
}

}  // namespace shale::mapper
