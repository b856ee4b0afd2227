// Where a column's cells may mean something other than what is stored, a note names the flag that
// gives the other reading.

#include "document/text.hpp"
#include "query/regex.hpp"
#include "transfer/csv/column.hpp"
#include "transfer/io/progress.hpp"

namespace shale::transfer::csv {

void Column::note(const Example& example, std::string_view fate, std::string_view flags) const {
  report(fmt::format("{}:{}: note: the column \"{}\", with cells like {}, {}, give {}",
                     table_->name, example.line, name_, document::describe(Value(example.cell)),
                     fate, flags));
}

std::string Column::type_flag(std::string_view type) const {
  return fmt::format("--type \"{}={}\"", name_, type);
}

void Column::note_other_readings() const {
  if (kind_ == Kind::date && dates_.latest_widened_year) {
    note(dates_.latest_widened,
         fmt::format("has years of two digits, and this one is read as {}; for another hundred "
                     "years than those from {}",
                     *dates_.latest_widened_year, table_->calendar.first_year),
         "--first-year YEAR");
  }
  note_losses();
  if (kind_ == Kind::number) note_on_decimal_mark();
  if (forced_) return;
  if (kind_ == Kind::object_id) {
    note(bare_ids_.first, "is stored as ObjectIds; to keep the text", type_flag("string"));
  }
  if (kind_ == Kind::string && !stored_kind_) note_on_text();
  if (kind_ == Kind::number || stored_kind_ == Kind::number) note_on_numbers();
}

void Column::note_on_text() const {
  if (keeps_ids_as_text_) {
    note(bare_ids_.first, "stays text, to match what the collection may hold; for ObjectIds",
         type_flag("objectid"));
  } else if (prevails(amounts_.count)) {
    note(amounts_.first, "stays text; to drop the currency", type_flag("number"));
  } else if (prevails(percentages_.count)) {
    note(percentages_.first, "stays text; to read 12% as 0.12", type_flag("percent"));
  } else if (doubtful_dates_ && prevails(doubtful_dates_.count + dates_.most_fitting())) {
    note(doubtful_dates_.first, "stays text; if they are dates", type_flag("date"));
  } else if (prevails(bare_ids_.count) && !table_->spells_object_ids) {
    note(bare_ids_.first, "stays text; if they are ObjectIds", type_flag("objectid"));
  } else if (const Kind spelled = kind_of_text(); spelled != Kind::string) {
    note(texts_.first, "is text in the worksheet and stays so; to convert it",
         type_flag(name_of(spelled)));
  }
}

void Column::note_on_numbers() const {
  static const query::Pattern about_time(
      "dat[eu]|day|time|born|birth|creat|modif|join|hire|since|until|start|expir|ship|"
      "(^|[ _.])(at|on|end|due|dob)$",
      "i", code::internal_error);
  if (serial_dates_.count == filled_.count && about_time.matches(name_)) {
    note(filled_.first, "is stored as numbers; if they are a spreadsheet's dates",
         type_flag("date"));
  }
  if (kind_ != Kind::number) return;
  if (const Example* cell = numbers_.respelled(convention_)) {
    note(*cell, "is stored as numbers, which lose that spelling; if they are codes or versions",
         type_flag("string"));
  }
}

void Column::note_on_decimal_mark() const {
  if (table_->numbers.given || numbers_.only[convention_]) return;
  const Example& cell = numbers_.ambiguous.first;
  const auto& shown = table_->numbers.shown;
  const bool may_be_thousands =
      table_->has_dotted_thousands || shown[decimal_comma] || !shown[decimal_point];
  if (convention_ == decimal_comma && numbers_.dotted_thousands) {
    note(numbers_.dotted_thousands.first, "is read with dots between thousands; if they are not",
         "--decimal . or " + type_flag("string"));
  } else if (!numbers_.ambiguous) {
    return;
  } else if (convention_ == decimal_comma) {
    note(cell,
         "is read like other columns, with a decimal comma and dots between thousands; if it "
         "differs",
         "--decimal . or " + type_flag("string"));
  } else if (cell.cell.find(',') != std::string::npos) {
    note(cell, "is read like other columns, with commas between thousands; if it differs",
         "--decimal , or " + type_flag("string"));
  } else if (may_be_thousands) {
    note(cell, "is read with a decimal point; if the dot marks thousands", "--decimal ,");
  }
}

void Column::note_losses() const {
  if (kind_ == Kind::date && fine_times_) {
    note(fine_times_.first, "is stored as dates, which end at the millisecond; to keep every digit",
         type_flag("string"));
  }
  if (shortened_ && !forced_) {
    note(shortened_.first,
         "may hold codes whose last digits a spreadsheet has dropped; if so, import the workbook "
         "itself, or to keep this spelling",
         type_flag("string"));
  }
  if (guarded_ && !has_stored_text_) {
    report(fmt::format(
        "{}:{}: note: the column \"{}\", with cells like {}, loses the first "
        "apostrophe, which guards text from spreadsheets; if it is part of the text, "
        "as in mongoexport's CSV, export JSON instead",
        table_->name, guarded_.first.line, name_, document::describe(Value(guarded_.first.cell))));
  }
}

void Column::note_misfit(const Value& text, uint64_t line) {
  const bool is_marker = is_missing_marker(text.as_string());
  if (std::exchange(is_marker ? has_noted_marker_ : has_noted_misfit_, true)) return;
  report(fmt::format(
      "{}:{}: note: {} in the column \"{}\" is not of type {}, so it and any like it stay text; {}",
      table_->name, line, document::describe(text), name_, name_of(stored_kind_.value_or(kind_)),
      is_marker ? fmt::format("--missing \"{}\" leaves them out", text.as_string())
                : "--type sets a column's type"));
}

}  // namespace shale::transfer::csv
