#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "document/decimal.hpp"
#include "document/text.hpp"
#include "document/validate.hpp"
#include "query/calendar/format.hpp"
#include "query/path.hpp"
#include "query/spill/spool.hpp"
#include "transfer/csv/records.hpp"
#include "transfer/csv/rows.hpp"
#include "transfer/json/printer.hpp"

namespace shale::transfer::csv {
namespace {

constexpr size_t spreadsheet_columns = 16'384;

std::string text_cell(std::string_view text) {
  if (!document::is_utf8(text)) {
    throw BadRecord("it holds text that is not UTF-8, which only --format bson can keep");
  }
  return guarded(text);
}

// Only a string or a finite number can start with a sign, and a number is no formula.
std::string cell_of(ValueView value) {
  if (value.is_nullish()) return {};
  if (value.is_string()) return text_cell(value.as_string());
  if (value.is_integer()) return std::to_string(value.as_integer());
  if (value.is(Type::object_id))
    return fmt::format("ObjectId({})", document::to_hex(value.bytes()));
  if (value.is(Type::decimal) && value.as_decimal().is_finite()) {
    return value.as_decimal().to_string();
  }
  if (value.is(Type::date)) {
    const int64_t year = query::calendar::DateTime(value.as_date()).date().year;
    if (year >= 0 && year <= 9999) return query::calendar::format_date(value.as_date());
  }
  return json::print(value);
}

// A number picks an array's element. Any other key gives an array of what it gives in each.
Value follow(ValueView value, const query::Path& path, size_t depth = 0) {
  if (depth == path.size()) return value;
  if (!value.is_container()) return {};
  if (value.is_object() || query::array_position(path[depth])) {
    return follow(value.as_document()[path[depth]], path, depth + 1);
  }
  ArrayBuilder found;
  for (const Element element : value.as_document()) found.add(follow(element.value, path, depth));
  return found.finish();
}

void write_row(Output& output, const std::vector<std::string>& cells, char delimiter) {
  std::string line;
  for (const std::string& cell : cells) {
    if (&cell != cells.data()) line += delimiter;
    append_cell(line, cell);
  }
  output.write(line.empty() ? "\"\"\n" : line + '\n');
}

void write_header(Output& output, const WriteOptions& options) {
  if (options.byte_order_mark) output.write("\xEF\xBB\xBF");
  std::vector<std::string> cells;
  for (const std::string& name : options.columns) cells.push_back(guarded(name));
  if (!cells.empty()) write_row(output, cells, options.delimiter);
}

class GivenColumnsWriter : public RecordWriter {
 public:
  GivenColumnsWriter(Output& output, const WriteOptions& options)
      : output_(output),
        delimiter_(options.delimiter),
        paths_(options.columns.begin(), options.columns.end()) {
    write_header(output, options);
  }

  void write(DocView document) override {
    std::vector<std::string> cells;
    for (const query::Path& path : paths_) {
      cells.push_back(cell_of(follow(document.as_value(), path)));
    }
    write_row(output_, cells, delimiter_);
  }

 private:
  Output& output_;
  char delimiter_;
  std::vector<query::Path> paths_;
};

// Has a column for each path through subdocuments, in the order of their first appearance.
class AllColumnsWriter : public RecordWriter {
 public:
  AllColumnsWriter(Output& output, WriteOptions options)
      : output_(output), options_(std::move(options)) {}

  void write(DocView document) override {
    DocBuilder cells;
    ++row_;
    flatten(document, "", cells);
    rows_.add(cells.finish());
  }

  void finish() override {
    write_header(output_, options_);
    const query::StreamPtr rows = rows_.read();
    while (const std::optional<Document> row = rows->next()) {
      std::vector<std::string> cells(options_.columns.size());
      for (const auto [name, cell] : *row)
        cells[places_[std::string(name)].index] = cell.as_string();
      write_row(output_, cells, options_.delimiter);
    }
  }

 private:
  struct Place {
    size_t index;
    uint64_t last_row = 0;
  };

  void flatten(DocView fields, const std::string& prefix, DocBuilder& cells) {
    for (const auto [key, value] : fields) {
      const std::string name = prefix + std::string(key);
      if (value.is_object() && !value.as_document().empty()) {
        flatten(value.as_document(), name + '.', cells);
      } else {
        claim(name);
        cells.add(name, cell_of(value));
      }
    }
  }

  void claim(const std::string& name) {
    if (!document::is_utf8(name)) throw BadRecord("it has a key that is not UTF-8");
    const auto [place, is_new] = places_.try_emplace(name, Place{places_.size()});
    if (is_new) options_.columns.push_back(name);
    if (places_.size() > spreadsheet_columns) {
      fail(code::overflow, "the documents have more than {} paths; choose some with --fields",
           spreadsheet_columns);
    }
    if (std::exchange(place->second.last_row, row_) == row_) {
      throw BadRecord(fmt::format("it has two values for the column \"{}\"", name));
    }
  }

  Output& output_;
  WriteOptions options_;
  std::unordered_map<std::string, Place> places_;
  uint64_t row_ = 0;
  query::Spool rows_ = query::Spool::always_spilling({});
};

}  // namespace

std::unique_ptr<RecordWriter> writer(Output& output, WriteOptions options) {
  if (options.columns.empty())
    return std::make_unique<AllColumnsWriter>(output, std::move(options));
  return std::make_unique<GivenColumnsWriter>(output, options);
}

}  // namespace shale::transfer::csv
