#include "mapper/assembler.hpp"

#include <algorithm>

#include "document/validate.hpp"
#include "mapper/mapping/whole_value.hpp"

namespace shale::mapper {
namespace {

DocView overflow_of(const Row& row) {
  return row.overflow.empty() ? DocView() : document::validate(row.overflow);
}

uint16_t entry_at(const Row& row, size_t offset) {
  return document::load_big<uint16_t>(row.keyorder.data() + offset);
}

}  // namespace

void Assembler::append(const Row& root, std::string& out) {
  out_ = &out;
  append_object(layout_.root(), root);
}

Document Assembler::assemble(const Row& root) {
  std::string bytes;
  append(root, bytes);
  return Document::adopt(std::move(bytes));
}

void Assembler::append_object(const Node& node, const Row& row) {
  const size_t start = open();
  if (row.keyorder.empty()) {
    for (const Cell& cell : rows_[node.id].cells_of(row)) {
      append_cell(node, row, cell, node.keys[cell.key].name);
    }
    for (const auto [name, value] : overflow_of(row)) append_value(name, value);
  } else {
    append_ordered_fields(node, row);
  }
  close(start);
}

void Assembler::append_ordered_fields(const Node& node, const Row& row) {
  const std::span<const Cell> cells = rows_[node.id].cells_of(row);
  const DocView overflow = overflow_of(row);
  auto spilled = overflow.begin();
  for (size_t offset = 0; offset + 2 <= row.keyorder.size(); offset += 2) {
    const int key = entry_at(row, offset) - first_key_entry;
    if (key >= 0) {
      const auto cell = std::partition_point(cells.begin(), cells.end(),
                                             [&](const Cell& other) { return other.key < key; });
      if (cell != cells.end() && cell->key == key)
        append_cell(node, row, *cell, node.keys[key].name);
    } else if (spilled != overflow.end()) {
      append_value(spilled->key, spilled->value);
      ++spilled;
    }
  }
}

void Assembler::append_array(const Node& node, std::span<const Row> elements) {
  const size_t start = open();
  size_t position = 0;
  for (const Row& row : elements) {
    const document::IndexKey name(position++);
    const std::span<const Cell> cells = rows_[node.id].cells_of(row);
    if (row.keyorder.size() >= 2 && entry_at(row, 0) == overflow_element) {
      append_value(name, overflow_of(row).front().value);
    } else if (!cells.empty() && node.keys[cells[0].key].is_element) {
      append_cell(node, row, cells[0], name);
    } else {
      append_name(Type::object, name);
      append_object(node, row);
    }
  }
  close(start);
}

void Assembler::append_cell(const Node& node, const Row& row, const Cell& cell,
                            std::string_view name) {
  if (node.columns[cell.column].is_whole()) return append_whole(node, cell, name);
  const ColumnType type = node.columns[cell.column].type;
  if (type != ColumnType::marker) {
    append_name(facts(type).bson_type, name);
    return decode(type, cell.bytes(), *out_);
  }
  const bool is_array = *cell.data != 0;
  const Node* child = layout_.child(&node.keys[cell.key]);
  std::span<const Row> below;
  if (child != nullptr) below = children_of(rows_in(*child, row.did), row.rid);
  if (below.empty() && node.mapped && !is_array) return;
  append_name(is_array ? Type::array : Type::object, name);
  if (below.empty()) return close(open());
  is_array ? append_array(*child, below) : append_object(*child, below[0]);
}

void Assembler::append_whole(const Node& node, const Cell& cell, std::string_view name) {
  try {
    append_value(name, decode_whole(node.columns[cell.column], cell.bytes()));
  } catch (const Error& error) {
    fail(error.code(), "cannot read the field '{}' from {}: {}", name, node.table, error.what());
  }
}

void Assembler::append_name(Type type, std::string_view name) {
  *out_ += static_cast<char>(type);
  *out_ += name;
  *out_ += '\0';
}

void Assembler::append_value(std::string_view name, ValueView value) {
  if (value.is_missing()) fail(code::invalid_bson, "a row's keyorder names an absent overflow");
  append_name(value.type(), name);
  *out_ += value.bytes();
}

size_t Assembler::open() {
  out_->append(4, '\0');
  return out_->size() - 4;
}

void Assembler::close(size_t start) {
  *out_ += '\0';
  document::store_little(out_->data() + start, static_cast<uint32_t>(out_->size() - start));
}

std::span<const Row> Assembler::rows_in(const Node& node, int64_t did) {
  Found& found = found_[node.id];
  if (found.did != did) found = {did, rows_[node.id].rows_of(did)};
  return found.rows;
}

}  // namespace shale::mapper
