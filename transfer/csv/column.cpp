#include "transfer/csv/column.hpp"

#include <algorithm>

namespace shale::transfer::csv {
namespace {

// The convention that all other columns with a say agree on.
std::optional<Convention> agreed(const Custom& custom) {
  if (custom.shown[0] == custom.shown[1]) return std::nullopt;
  return static_cast<Convention>(custom.shown[1]);
}

// Five digits that stand for a day from 1954 to 2064.
bool looks_like_serial_date(std::string_view cell) {
  return cell.size() >= 5 && cell[0] >= '2' && cell[0] <= '5' &&
         std::min(cell.find_first_not_of("0123456789"), cell.size()) == 5;
}

bool is_number_either_way(std::string_view cell) {
  return read_number(cell, decimal_point) || read_number(cell, decimal_comma);
}

// How a spreadsheet shows, and saves, an integer of twelve digits or more: at most six of them.
bool looks_shortened(std::string_view cell) {
  const size_t at = cell.find("E+");
  if (at > 7 || cell.size() != at + 4) return false;
  return cell.substr(at + 2) >= "11" && is_number_either_way(cell);
}

// Of a valid date.
bool is_finer_than_milliseconds(std::string_view cell) {
  const size_t point = cell.find('.', cell.find(':'));
  if (point == std::string_view::npos) return false;
  std::string_view digits = cell.substr(point + 1);
  digits = digits.substr(0, digits.find_first_not_of("0123456789"));
  return digits.find_first_not_of('0', 3) != std::string_view::npos;
}

}  // namespace

void Column::observe(Cell cell, uint64_t line) {
  if (cell.text.empty()) return;
  filled_.add(cell.text, line);
  if (looks_like_serial_date(cell.text)) serial_dates_.add(cell.text, line);
  if (cell.stored == Stored::untyped || cell.stored == Stored::text) {
    has_stored_text_ |= cell.stored == Stored::text;
    observe_text(cell.text, line);
    return;
  }
  if (cell.stored == Stored::number) stored_numbers_.observe(cell.text, line);
  if (stored_kind_) return;
  stored_kind_ = cell.stored == Stored::number ? Kind::number
                 : cell.stored == Stored::date ? Kind::date
                                               : Kind::boolean;
}

void Column::observe_text(std::string_view cell, uint64_t line) {
  texts_.add(cell, line);
  if (cell.front() == '\'' && unguarded(cell) != cell) guarded_.add(cell, line);
  if (looks_shortened(cell)) shortened_.add(cell, line);
  if (forced_ && forced_->kind != Kind::number && forced_->kind != Kind::date) return;
  if (cell.front() == '[' || cell.front() == '{') {
    if (!read_json(cell, table_->parser).is_missing()) containers_.add(cell, line);
  } else if (const std::string_view text = unguarded(cell); text != cell) {
    numbers_.has_code |= read_number(text, decimal_point).has_value();
  } else if (!read_boolean(cell).is_missing()) {
    booleans_.add(cell, line);
  } else {
    const uint64_t numbers = numbers_.most_fitting();
    numbers_.observe(number_in(cell), line);
    if (const Date date = date_in(cell); forced_ || !date.is_doubtful) {
      dates_.observe(date, cell, line);
      if (date.is_valid() && is_finer_than_milliseconds(cell)) fine_times_.add(cell, line);
    } else if (date.is_valid()) {
      doubtful_dates_.add(cell, line);
    }
    if (!read_bare_object_id(cell).is_missing()) bare_ids_.add(cell, line);
    if (numbers_.most_fitting() == numbers) observe_lookalikes(cell, line);
  }
}

void Column::observe_lookalikes(std::string_view cell, uint64_t line) {
  if (is_missing_marker(cell)) markers_.add(cell, line);
  if (is_number_either_way(without_percent(cell))) percentages_.add(cell, line);
  if (const std::string bare = without_currency(cell); bare != cell && is_number_either_way(bare)) {
    amounts_.add(cell, line);
  }
  table_->spells_object_ids |= !read_object_id(cell).is_missing();
}

std::string Column::number_in(std::string_view cell) const {
  if (!forced_) return std::string(cell);
  return forced_->is_percent ? std::string(without_percent(cell)) : without_currency(cell);
}

Date Column::date_in(std::string_view cell) const {
  return forced_ && forced_->layout ? forced_->layout->read(cell, table_->calendar)
                                    : read_date(cell, table_->calendar);
}

// Half of the cells, or nine in ten of those that do not mark a missing value.
bool Column::prevails(uint64_t count) const {
  return count > 0 &&
         (2 * count >= texts_.count || 10 * count >= 9 * (texts_.count - markers_.count));
}

Kind Column::kind_of_text() const {
  const bool is_id = name_ == "_id" || name_.ends_with("._id");
  if (is_id && bare_ids_ && bare_ids_.count == texts_.count && !table_->spells_object_ids) {
    return Kind::object_id;
  }
  const std::pair<uint64_t, Kind> counts[] = {
      {numbers_.has_plain_number && !numbers_.has_code ? numbers_.most_fitting() : 0, Kind::number},
      {dates_.most_fitting(), Kind::date},
      {booleans_.count, Kind::boolean},
      {containers_.count, Kind::json}};
  const auto [count, kind] = *std::ranges::max_element(counts);
  return prevails(count) ? kind : Kind::string;
}

void Column::choose_kind() {
  kind_ = forced_ ? forced_->kind : kind_of_text();
  // A worksheet has these types itself, so text that looks like one of them is meant as text.
  if (!forced_ && has_stored_text_ && kind_ != Kind::json && kind_ != Kind::object_id) {
    kind_ = Kind::string;
  }
  for (const size_t convention : {0, 1}) {
    table_->numbers.shown[convention] |= kind_ == Kind::number && numbers_.only[convention];
    table_->dates.shown[convention] |= kind_ == Kind::date && dates_.only[convention];
  }
  table_->has_dotted_thousands |= kind_ == Kind::number && shows_dotted_thousands();
}

void Column::keep_ids_as_text() {
  kind_ = Kind::string;
  keeps_ids_as_text_ = true;
}

// 12.345.678 may be an address or a code, unless every other cell agrees with that reading.
bool Column::shows_dotted_thousands() const {
  return numbers_.dotted_thousands &&
         numbers_.fitting[decimal_comma] + markers_.count == texts_.count;
}

void Column::settle() {
  if (kind_ == Kind::date) convention_ = settle_dates();
  if (kind_ == Kind::number) convention_ = settle_numbers();
  width_ = stored_numbers_.width(decimal_point);
  if (kind_ == Kind::number) width_ = std::max(width_, numbers_.width(convention_));
  if (forced_ && forced_->width) width_ = *forced_->width;
  note_other_readings();
}

void Column::check_against_keys(
    const std::function<bool(const std::string&, DocView)>& has_key) const {
  if (forced_) return;
  const auto check = [&](Kind kind, bool has_lookalikes, const char* type, const char* spelling) {
    const bool is_typed = kind_ == kind || stored_kind_ == kind;
    const bool is_text = kind_ == Kind::string && has_lookalikes;
    // A worksheet may have both, and then gives the same again.
    if (is_typed == is_text) return;
    const Document other =
        is_typed ? Document{{"$gte", ""}, {"$regex", spelling}} : Document{{"$type", type}};
    if (!has_key(name_, other)) return;
    const std::string_view here = name_of(is_typed ? kind : Kind::string);
    const std::string_view there = name_of(is_typed ? Kind::string : kind);
    fail(
        code::bad_value,
        "{}: the key \"{}\" is of type {} here, and the collection has such keys of type {}, which "
        "would not match; give {} to match them, or {} to store it as it is",
        table_->name, name_, here, there, type_flag(there), type_flag(here));
  };
  check(Kind::number, numbers_.most_fitting() > 0 || numbers_.has_code, "number",
        "^[-+]?[0-9]+([.,][0-9]+)?$");
  check(Kind::date, dates_.most_fitting() > 0, "date",
        "^([0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}|[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{4})($|[ T])");
  check(Kind::boolean, booleans_.count > 0, "bool", "^(true|True|TRUE|false|False|FALSE)$");
}

Convention Column::settle_numbers() const {
  constexpr std::string_view flags = "--decimal . or --decimal ,";
  if (table_->numbers.given) return *table_->numbers.given;
  if (const Tally& comma = numbers_.only[decimal_comma]) {
    if (numbers_.only[decimal_point]) {
      refuse(comma, "has a decimal comma, and other cells have a decimal point", flags);
    }
    if (table_->delimiter == ',') refuse(comma, "may have a decimal comma, or be a list", flags);
    return decimal_comma;
  }
  if (numbers_.only[decimal_point]) return decimal_point;
  if (shows_dotted_thousands()) return decimal_comma;
  if (const auto mark = agreed(table_->numbers)) return *mark;
  // Semicolons are the delimiter of the places that write 1.234 for a thousand and more.
  if (numbers_.ambiguous &&
      (table_->delimiter == ';' || numbers_.ambiguous.first.cell.find(',') != std::string::npos)) {
    if (table_->has_dotted_thousands && !table_->numbers.shown[decimal_point]) return decimal_comma;
    refuse(numbers_.ambiguous, "may have a decimal mark or a mark for thousands", flags);
  }
  return decimal_point;
}

Convention Column::settle_dates() const {
  constexpr std::string_view flags = "--date-order dmy or --date-order mdy";
  if (table_->dates.given) return *table_->dates.given;
  if (dates_.hidden_year)
    refuse(dates_.hidden_year, "does not show which number is the year", flags);
  if (dates_.only[day_first] && dates_.only[month_first]) {
    refuse(dates_.only[month_first], "has the month first, and other cells have the day first",
           flags);
  }
  if (dates_.only[month_first]) return month_first;
  if (dates_.only[day_first] || !dates_.ambiguous) return day_first;
  if (const auto order = agreed(table_->dates)) return *order;
  refuse(dates_.ambiguous, "may have the day or the month first", flags);
}

void Column::refuse(const Tally& cells, std::string_view doubt, std::string_view flags) const {
  fail(code::failed_to_parse,
       "{}:{}: \"{}\" in the column \"{}\" {}; give {}, or keep it as text with {}", table_->name,
       cells.first.line, cells.first.cell, name_, doubt, flags, type_flag("string"));
}

}  // namespace shale::transfer::csv
