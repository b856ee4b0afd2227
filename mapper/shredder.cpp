#include "mapper/shredder.hpp"

#include <algorithm>
#include <utility>

namespace shale::mapper {
namespace {

using Kind = Mark::Kind;

// A row must fit a page of 8,160 bytes, once PostgreSQL has moved its long values out of line. The
// rest is for its header, the null bitmap and the housekeeping columns.
constexpr size_t max_row_bytes = 7800;
// The most that a value takes in the page, with padding.
constexpr size_t max_inline_bytes = 28;
constexpr size_t max_btree_value_bytes = 2600;

}  // namespace

bool always_fits_a_page(const Node& node) {
  return node.keys.size() * max_inline_bytes <= max_row_bytes;
}

Shredder::Shredder(const Layout& layout)
    : layout_(layout), rows_(layout.nodes().size()), next_rid_(layout.nodes().size()) {}

// Containers wait in a queue, so each table's rows come out by (pid, seq).
void Shredder::add(DocView document, int64_t did, KeyCollector* keys) {
  pending_.clear();
  add_object_row(layout_.root(), {.did = did, .size = static_cast<int32_t>(document.size())},
                 document, keys);
  for (size_t next = 0; next < pending_.size(); ++next) {
    const Pending pending = pending_[next];  // a copy: the queue grows meanwhile
    add_container(pending);
  }
  for (const Pending& pending : pending_) next_rid_[pending.node->id] = 0;
}

void Shredder::discard(int64_t did) {
  for (const Node& node : layout_.nodes()) {
    std::vector<Row>& rows = rows_[node.id].rows;
    while (!rows.empty() && rows.back().did == did) rows.pop_back();
  }
}

void Shredder::add_container(const Pending& pending) {
  const Node& node = *pending.node;
  Row row{.did = draft_.row.did, .pid = pending.pid};
  if (pending.container.is_object()) {
    row.rid = next_rid_[node.id]++;
    return add_object_row(node, row, pending.container.as_document(), nullptr);
  }
  for (const Element element : pending.container.as_document()) {
    row.rid = next_rid_[node.id]++;
    ++row.seq;
    if (element.value.is_object()) {
      add_object_row(node, row, element.value.as_document(), nullptr);
    } else {
      add_element_row(node, row, element.value);
    }
  }
}

void Shredder::add_object_row(const Node& node, Row row, DocView fields, KeyCollector* keys) {
  start_row(node, row);
  for (const Element field : fields) {
    if (keys != nullptr) keys->visit(field);
    const Key* key = find_key(field.key);
    if (place(key, field.key, field.value)) {
      draft_.in_order &= key->ordinal >= draft_.next_key && draft_.overflow.empty();
      draft_.next_key = key->ordinal + 1;
      document::append_big(draft_.keyorder, static_cast<uint16_t>(first_key_entry + key->ordinal));
    } else {
      add_to_overflow(field.key, field.value, next_overflow_field);
    }
  }
  finish_row();
}

void Shredder::add_element_row(const Node& node, Row row, ValueView value) {
  start_row(node, row);
  if (!place(node.element(), std::nullopt, value)) {
    draft_.in_order = false;
    add_to_overflow("v", value, overflow_element);
  }
  finish_row();
}

void Shredder::start_row(const Node& node, Row row) {
  row.first_cell = static_cast<uint32_t>(rows_[node.id].cells.size());
  draft_.node = &node;
  draft_.row = row;
  draft_.stored_bytes = 0;
  draft_.next_key = 0;
  draft_.in_order = true;
  draft_.keyorder.clear();
  draft_.overflow.clear();
  if (last_seen_.size() < node.keys.size()) last_seen_.resize(node.keys.size());
  ++row_serial_;
}

void Shredder::finish_row() {
  TableRows& table = rows_[draft_.node->id];
  Row& row = draft_.row;
  row.cell_count = static_cast<uint32_t>(table.cells.size()) - row.first_cell;
  if (!draft_.in_order) {
    row.keyorder = rows_.keep(draft_.keyorder);
    std::sort(table.cells.begin() + row.first_cell, table.cells.end(),
              [](const Cell& left, const Cell& right) { return left.key < right.key; });
  }
  if (std::string& overflow = draft_.overflow; !overflow.empty()) {
    overflow += '\0';
    document::store_little(overflow.data(), static_cast<uint32_t>(overflow.size()));
    row.overflow = rows_.keep(overflow);
  }
  table.rows.push_back(row);
  mark_absent_containers(table.cells_of(row));
}

void Shredder::mark_absent_containers(std::span<const Cell> cells) {
  const Node& node = *draft_.node;
  for (const int marker : node.constant_markers) {
    const auto is_marker = [&](const Cell& cell) { return cell.column == marker; };
    if (std::none_of(cells.begin(), cells.end(), is_marker))
      mark(Kind::absent, node.keys[node.columns[marker].key]);
  }
}

const Key* Shredder::find_key(std::string_view name) const {
  const Node& node = *draft_.node;
  if (std::cmp_less(draft_.next_key, node.keys.size())) {
    const Key& likely = node.keys[draft_.next_key];
    if (likely.name == name && !likely.is_element) return &likely;
  }
  return node.find(name);
}

bool Shredder::is_repeat(const Key& key) {
  return std::exchange(last_seen_[key.ordinal], row_serial_) == row_serial_;
}

bool Shredder::place(const Key* key, std::optional<std::string_view> name, ValueView value) {
  const Node& node = *draft_.node;
  const Pin::Storage pin =
      layout_.pins.empty() ? Pin::Storage::automatic : layout_.pin(node.path, name);
  if (key != nullptr) {
    if (!is_repeat(*key) && pin != Pin::Storage::whole) return place_in_column(*key, pin, value);
    mark(Kind::overflow, *key);
  } else if (name && !deserves_listing(*name, pin)) {
    mark({Kind::data_keys, node.id});
  } else {
    wants_growth_ |= layout_.has_room_for_key(node, pin);
    mark({Kind::unlisted_keys, node.id, static_cast<int32_t>(node.keys.size())});
  }
  return false;
}

bool Shredder::place_in_column(const Key& key, Pin::Storage pin, ValueView value) {
  const Node& node = *draft_.node;
  const std::optional<ColumnType> type = column_type_for(value);
  if (!type) {
    mark(Kind::overflow, key);
    return false;
  }
  const bool lacks_column = key.column(*type) == none;
  const bool lacks_child =
      value.is_container() && key.child == none && !value.as_document().empty();
  if (lacks_column || lacks_child) {
    const bool has_room = (!lacks_column || layout_.has_room_for_column(node, pin)) &&
                          (!lacks_child || layout_.has_room_for_child(node, pin));
    // Once a key is pending, its columns are left to the background.
    wants_growth_ |= has_room && !key.is_settled(Kind::pending);
    has_pending_ |= has_room;
    mark(has_room ? Kind::pending : Kind::overflow, key);
    return false;
  }

  std::string_view encoded = encode(*type, value, scratch_);
  if (!fits(key, *type, encoded)) {
    mark(Kind::overflow, key);
    return false;
  }
  if (!scratch_.empty()) encoded = rows_.keep(encoded);
  rows_[node.id].cells.push_back({encoded.data(), static_cast<uint32_t>(encoded.size()),
                                  static_cast<int16_t>(key.column(*type)),
                                  static_cast<int16_t>(key.ordinal)});
  if (value.is_container()) descend(key, value);
  if (survives(*type, value)) return true;
  mark(Kind::inexact, key);
  draft_.in_order = false;  // keyorder says to read it from overflow
  return false;
}

bool Shredder::fits(const Key& key, ColumnType type, std::string_view encoded) {
  const size_t padded = facts(type).variable_width ? encoded.size() + 7 : encoded.size() * 2 - 1;
  const size_t bytes = std::min(padded, max_inline_bytes);
  if (draft_.stored_bytes + bytes > max_row_bytes) return false;
  if (key.has_btree && encoded.size() > max_btree_value_bytes) return false;
  draft_.stored_bytes += bytes;
  return true;
}

void Shredder::descend(const Key& key, ValueView container) {
  mark(container.is_array() ? Kind::array : Kind::subdocument, key);
  if (!container.as_document().empty()) {
    pending_.push_back({layout_.child(&key), draft_.row.rid, container});
  } else if (container.is_object()) {
    mark(Kind::empty_subdocument, key);
  }
}

void Shredder::add_to_overflow(std::string_view name, ValueView value, KeyOrderEntry entry) {
  std::string& overflow = draft_.overflow;
  if (overflow.empty()) overflow.assign(4, '\0');
  overflow += static_cast<char>(value.type());
  overflow += name;
  overflow += '\0';
  overflow += value.bytes();
  document::append_big<uint16_t>(draft_.keyorder, entry);
}

void Shredder::mark(Kind kind, const Key& key) {
  if (!key.is_settled(kind)) marks_.insert({kind, draft_.node->id, key.ordinal});
}

void Shredder::mark(Mark mark) {
  if (!layout_.is_settled(mark)) marks_.insert(mark);
}

}  // namespace shale::mapper
