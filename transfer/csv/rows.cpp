#include "transfer/csv/rows.hpp"

#include <algorithm>

#include "document/vocabulary.hpp"

namespace shale::transfer::csv {
namespace {

constexpr size_t absent = std::string_view::npos;
constexpr size_t longest_row = 2 * document::max_document_bytes;

class RowSplitter {
 public:
  RowSplitter(std::string_view text, char delimiter) : text_(text), delimiter_(delimiter) {}

  size_t split(Row& row) {
    row.cells.clear();
    row.unclosed = false;
    for (;; ++at_) {
      skip_spaces();
      std::string& cell = row.cells.emplace_back();
      if (!text_.substr(at_).starts_with('"') || !quoted(cell, row.unclosed)) plain(cell);
      if (at_ == text_.size() || text_[at_] != delimiter_) break;
    }
    if (!text_.substr(at_).starts_with("\r\n")) return std::min(at_ + 1, text_.size());
    // Whatever gave the file its line ends has also changed those inside its cells.
    for (std::string& cell : row.cells) {
      for (size_t i = 0; (i = cell.find("\r\n", i)) != absent;) cell.erase(i, 1);
    }
    return at_ + 2;
  }

  // Whether more text could change the row.
  bool met_end() const { return met_end_ || at_ + 2 > text_.size(); }

 private:
  bool is_space(char character) const {
    return character == ' ' || (character == '\t' && delimiter_ != '\t');
  }
  bool at_cell_end() const {
    return at_ == text_.size() || text_[at_] == delimiter_ || text_[at_] == '\n' ||
           text_[at_] == '\r';
  }
  void skip_spaces() {
    while (at_ < text_.size() && is_space(text_[at_]) && text_[at_] != delimiter_) ++at_;
  }

  void plain(std::string& cell) {
    const size_t start = at_;
    while (!at_cell_end()) ++at_;
    cell = text_.substr(start, at_ - start);
    while (!cell.empty() && is_space(cell.back())) cell.pop_back();
  }

  // Moves on only if the quote encloses a whole cell.
  bool quoted(std::string& cell, bool& unclosed) {
    const size_t start = at_;
    size_t close = 0;
    for (++at_; (close = text_.find('"', at_)) != absent; at_ = close + 2) {
      cell += text_.substr(at_, close - at_);
      if (!text_.substr(close).starts_with("\"\"")) break;
      cell += '"';
    }
    met_end_ |= close == absent;
    if (close != absent) {
      at_ = close + 1;
      skip_spaces();
      if (at_cell_end()) return true;
    }
    unclosed |= close == absent || cell.find_first_of("\r\n") != absent;
    at_ = start;
    return false;
  }

  std::string_view text_;
  char delimiter_;
  size_t at_ = 0;
  bool met_end_ = false;
};

bool looks_like_formula(std::string_view text) {
  // Some spreadsheets skip spaces, and take the full-width signs too.
  constexpr std::string_view starts[] = {"=",  "+",  "-",  "@",  "\t", "\r",
                                         "\n", "＝", "＋", "－", "＠"};
  text.remove_prefix(std::min(text.find_first_not_of("' "), text.size()));
  return std::ranges::any_of(starts,
                             [&](std::string_view start) { return text.starts_with(start); });
}

}  // namespace

size_t Row::used() const {
  size_t count = cells.size();
  while (count > 0 && cells[count - 1].empty()) --count;
  return count;
}

size_t Row::filled() const {
  return cells.size() - std::ranges::count(cells, "");
}

size_t split_row(std::string_view text, char delimiter, Row& row) {
  return RowSplitter(text, delimiter).split(row);
}

bool read_row(TextInput& text, char delimiter, Row& row) {
  for (;; text.extend()) {
    RowSplitter splitter(text.window(), delimiter);
    const size_t length = splitter.split(row);
    if (splitter.met_end() && !text.is_complete()) {
      if (text.window().size() < longest_row) continue;
      if (length == text.window().size()) {
        fail(code::bson_object_too_large, "{}:{}: the row is far too long for one document",
             text.name(), text.line());
      }
    }
    row.line = text.line();
    text.consume(length);
    return length > 0;
  }
}

void append_cell(std::string& line, std::string_view cell) {
  if (cell.find_first_of("\",;|\t\r\n") == absent && !cell.starts_with(' ') &&
      !cell.ends_with(' ')) {
    line += cell;
    return;
  }
  line += '"';
  for (const char character : cell) line.append(character == '"' ? 2 : 1, character);
  line += '"';
}

std::string guarded(std::string_view text) {
  return (looks_like_formula(text) ? "'" : "") + std::string(text);
}

std::string_view unguarded(std::string_view cell) {
  if (cell.starts_with("=\"") && cell.find('"', 2) == cell.size() - 1) {
    return cell.substr(2, cell.size() - 3);
  }
  return cell.starts_with('\'') && looks_like_formula(cell) ? cell.substr(1) : cell;
}

}  // namespace shale::transfer::csv
