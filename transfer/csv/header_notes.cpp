#include "transfer/csv/header_notes.hpp"

#include <algorithm>
#include <utility>

#include "document/text.hpp"
#include "query/regex.hpp"
#include "transfer/csv/notations.hpp"
#include "transfer/io/progress.hpp"

namespace shale::transfer::csv {
namespace {

constexpr size_t most_header_levels = 3;

// An email address, a URL, an ObjectId or a UUID.
bool is_address_or_id(const std::string& name) {
  static const query::Pattern pattern(
      R"(^([\w.+-]+@[\w-]+\.[\w.-]+|https?://\S+|[0-9a-f]{24}|[0-9a-f]{8}-[0-9a-f-]{27})$)", "i",
      code::internal_error);
  return pattern.matches(name);
}

}  // namespace

HeaderNotes::HeaderNotes(std::string file, const Header& header, const ReadOptions& options)
    : file_(std::move(file)),
      header_(header),
      may_be_record_(options.header_line == 0 && options.columns.empty()) {
  const auto name = std::ranges::find_if(header.names, is_address_or_id);
  if (may_be_record_ && name != header.names.end()) note_record_as_header(*name, "looks like data");
}

void HeaderNotes::observe(const Row& row) {
  if (row_count_++ < most_header_levels) note_index_names(row);
  if (row.cells.size() > 1 && row.cells == header_.names) {
    if (std::exchange(has_noted_repeat_, true)) return;
    report(
        fmt::format("{}:{}: note: this row repeats the header, and is stored like the others; "
                    "if files were joined, import them one by one",
                    file_, row.line));
    return;
  }
  for (size_t i = 0; may_be_record_ && i < std::min(row.cells.size(), header_.names.size()); ++i) {
    if (row.cells[i].empty() || row.cells[i] != header_.names[i]) continue;
    note_record_as_header(header_.names[i], fmt::format("is also a value on line {}", row.line));
  }
}

// Below a header of several levels, pandas gives the names of the index a row of their own.
void HeaderNotes::note_index_names(const Row& row) const {
  const auto& names = header_.names;
  const size_t unnamed = std::ranges::find_if_not(names, &std::string::empty) - names.begin();
  if (row.used() == 0 || row.used() > unnamed || read_number(row.cells[0], decimal_point)) return;
  report(
      fmt::format("{0}:{1}: note: this row looks like the end of a header of several rows, and "
                  "is stored like the others; to skip it, give --header-line {1} and the names "
                  "with --columns",
                  file_, row.line));
}

void HeaderNotes::note_record_as_header(const std::string& name, const std::string& reason) {
  may_be_record_ = false;
  report(
      fmt::format("{}:{}: note: this line is taken for the header, but {} {}; if the file has "
                  "no header, give the names with --columns",
                  file_, header_.line, document::describe(Value(name)), reason));
}

}  // namespace shale::transfer::csv
