#include "transfer/csv/table_reader.hpp"

#include <algorithm>

#include "document/validate.hpp"
#include "query/spill/spool.hpp"
#include "transfer/csv/column.hpp"
#include "transfer/csv/header_notes.hpp"
#include "transfer/csv/names.hpp"
#include "transfer/cut_short.hpp"
#include "transfer/io/progress.hpp"

namespace shale::transfer::csv {
namespace {

std::optional<Convention> given_convention(std::string_view given, std::string_view first) {
  if (given.empty()) return std::nullopt;
  return static_cast<Convention>(given != first);
}

class TableReader : public RecordReader {
 public:
  TableReader(const std::string& name, const Header& header, const ReadRow& read_row,
              const ReadOptions& options)
      : ragged_(options.ragged),
        header_(header),
        header_notes_(name, header_, options),
        names_(name, header, options) {
    table_.name = name;
    table_.delimiter = header.delimiter;
    table_.calendar.first_year = options.first_year;
    table_.numbers.given = given_convention(options.decimal, ".");
    table_.dates.given = given_convention(options.date_order, "dmy");
    if (!options.time_zone.empty()) {
      table_.calendar.zone = query::calendar::TimeZone::parse(options.time_zone);
    }
    make_columns(options.types);

    survey(read_row, options.missing);
    nesting_ = names_.nest();
    for (Column& column : columns_) column.choose_kind();
    if (options.has_text_ids) match_stored_ids(options);
    for (Column& column : columns_) column.settle();
    if (!options.has_key) return;
    for (const Column& column : columns_) column.check_against_keys(options.has_key);
  }

  std::optional<Document> next() override {
    const std::optional<Document> row = rows_->next();
    if (!row) return std::nullopt;
    progress_->advance(1);
    auto element = row->begin();
    line_ = (element++)->value.as_int64();
    if (element->key == "cut") throw CutShort(std::string(element->value.as_string()));
    if (element->key == "fault") throw BadRecord(std::string(element->value.as_string()));
    values_.assign(columns_.size(), Value());
    for (size_t i = 0; element != row->end(); ++element, ++i) {
      const auto stored = element->key.empty() ? Stored::untyped : Stored(element->key[0]);
      values_[i] = columns_[i].convert({element->value.as_string(), stored}, line_);
    }
    return nesting_.build(values_);
  }
  uint64_t line() const override { return line_; }

 private:
  void make_columns(const std::vector<std::string>& settings) {
    std::vector<std::optional<std::string_view>> given(names_.size());
    for (const std::string_view setting : settings) {
      const size_t equals = setting.rfind('=');
      const size_t column = names_.find(setting.substr(0, equals));
      if (equals == std::string_view::npos || column == names_.size()) {
        fail(code::bad_value, "--type {} is not COLUMN=TYPE for a column of {}", setting,
             table_.name);
      }
      given[column] = setting.substr(equals + 1);
    }
    for (size_t i = 0; i < names_.size(); ++i) {
      Column& column = columns_.emplace_back(names_.name(i), table_);
      if (given[i]) {
        column.force(type_named(*given[i]));
      } else if (!names_.type(i).empty()) {
        column.force(type_in_header(i));
      }
    }
  }

  // An ObjectId equals no string, so a second import would add every row again.
  void match_stored_ids(const ReadOptions& options) {
    for (size_t i = 0; i < columns_.size(); ++i) {
      if (columns_[i].guesses_object_ids() && options.has_text_ids(names_.name(i))) {
        columns_[i].keep_ids_as_text();
      }
    }
  }

  std::optional<ColumnType> type_in_header(size_t column) const {
    try {
      return type_named(names_.type(column));
    } catch (const Error& error) {
      fail(error.code(), "{}:{}: the type in the header \"{}\" cannot be used: {}", table_.name,
           header_.line, header_.names[column], error.what());
    }
  }

  // Sets each row aside as its line and then its cells, or its fault. A cell's key is its Stored.
  void survey(const ReadRow& read_row, const std::vector<std::string>& missing) {
    query::Spool spool = query::Spool::always_spilling({});
    const size_t named = Row{header_.names}.used();
    size_t too_wide = 0;
    Row row;
    Row last;
    while (read_row(row)) {
      if (row.used() == 0 && row.fault.empty()) continue;
      DocBuilder saved;
      saved.add("line", static_cast<int64_t>(row.line));
      too_wide += static_cast<size_t>(row.used() > columns_.size());
      if (const std::string fault = fault_of(row, named); !fault.empty()) {
        saved.add(row.unclosed || row.ends_file ? "cut" : "fault", fault);
      } else {
        for (size_t i = 0, used = row.used(); i < used; ++i) {
          if (std::ranges::find(missing, row.cells[i]) != missing.end()) row.cells[i].clear();
          const Cell cell = row.cell(i);
          columns_[i].observe(cell, row.line);
          const char stored = static_cast<char>(cell.stored);
          saved.add(std::string_view(&stored, cell.stored == Stored::untyped ? 0 : 1), cell.text);
        }
        names_.observe(row);
        header_notes_.observe(row);
      }
      spool.add(saved.finish());
      std::swap(last, row);
    }
    if (too_wide > 1 && 2 * too_wide > spool.count()) {
      fail(code::failed_to_parse,
           "{}:{}: the header has {}, and most rows have more; give the header's line with "
           "--header-line, or another --delimiter",
           table_.name, header_.line, counted(columns_.size(), "cell"));
    }
    note_totals(last);
    rows_ = spool.read();
    progress_.emplace(table_.name, Progress::Unit::documents, spool.count());
  }

  std::string fault_of(const Row& row, size_t named) const {
    if (!row.fault.empty()) return row.fault;
    if (row.unclosed) return "a quote is never closed";
    if (!std::ranges::all_of(row.cells, document::is_utf8)) return not_utf8;
    const bool is_short = row.cells.size() < named && !ragged_ && row.stored.empty();
    if (!is_short && row.used() <= columns_.size()) return {};
    return fmt::format("the row has {} and the header {}{}", counted(row.cells.size(), "cell"),
                       named, is_short ? "; --ragged lets rows end early" : "");
  }

  void note_totals(const Row& last) const {
    constexpr std::string_view words[] = {"Total", "TOTAL", "Totals", "Grand Total", "Sum"};
    if (last.cells.empty() || std::ranges::find(words, last.cells[0]) == std::end(words)) return;
    report(fmt::format("{}:{}: note: the last row looks like totals, and is stored like the others",
                       table_.name, last.line));
  }

  bool ragged_;
  Header header_;
  HeaderNotes header_notes_;
  Names names_;
  Table table_;
  std::vector<Column> columns_;
  Nesting nesting_;
  query::StreamPtr rows_;
  std::optional<Progress> progress_;
  std::vector<Value> values_;
  uint64_t line_ = 0;
};

}  // namespace

std::unique_ptr<RecordReader> table_reader(const std::string& name, const Header& header,
                                           const ReadRow& read_row, const ReadOptions& options) {
  return std::make_unique<TableReader>(name, header, read_row, options);
}

std::unique_ptr<RecordReader> reader(Input& input, const std::string& encoding,
                                     const ReadOptions& options, char usual_delimiter) {
  TextInput text(input, encoding);
  const Header header = read_header(text, options, usual_delimiter);
  const auto read = [&](Row& row) {
    if (!read_row(text, header.delimiter, row)) return false;
    uint64_t last_line = row.line;
    for (const std::string& cell : row.cells) last_line += std::ranges::count(cell, '\n');
    row.ends_file = text.line() <= last_line && row.cells.size() < header.names.size();
    return true;
  };
  return table_reader(input.name(), header, read, options);
}

}  // namespace shale::transfer::csv
