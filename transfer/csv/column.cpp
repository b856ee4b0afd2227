#include "transfer/csv/column.hpp"

#include <algorithm>

#include "document/text.hpp"
#include "query/regex.hpp"
#include "transfer/csv/rows.hpp"
#include "transfer/io/progress.hpp"
#include "transfer/records.hpp"

namespace shale::transfer::csv {
namespace {

struct NamedType {
  std::string_view name;
  Column::Kind kind;
  Width least_width = Width::int32;
};

constexpr NamedType named_types[] = {
    {"string", Column::Kind::string},
    {"number", Column::Kind::number},
    {"decimal", Column::Kind::number, Width::decimal},
    {"date", Column::Kind::date},
    {"boolean", Column::Kind::boolean},
    {"json", Column::Kind::json},
};

std::string_view name_of(Column::Kind kind) {
  return std::ranges::find(named_types, kind, &NamedType::kind)->name;
}

void note(std::optional<Example>& first, std::string_view cell, uint64_t line) {
  if (!first) first = Example{line, std::string(cell)};
}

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

uint64_t most_fitting(const Evidence& evidence) {
  return std::max(evidence.fitting[0], evidence.fitting[1]);
}

}  // namespace

void Column::force(std::string_view type) {
  const NamedType* named = std::ranges::find(named_types, type, &NamedType::name);
  if (named == std::end(named_types)) {
    fail(code::bad_value, "--type takes string, number, decimal, date, boolean or json, not {}",
         type);
  }
  forced_ = named->kind;
  widths_.fill(named->least_width);
}

void Column::observe(std::string_view cell, uint64_t line) {
  if (cell.empty()) return;
  ++filled_;
  note(first_, cell, line);
  if (forced_ == Kind::string) return;
  if (cell.front() == '[' || cell.front() == '{') {
    if (!read_json(cell, table_->parser).is_missing()) ++containers_;
  } else if (const std::string_view text = unguarded(cell); text != cell) {
    has_code_ |= read_number(text, decimal_point).has_value();
  } else if (!read_boolean(cell).is_missing()) {
    ++booleans_;
  } else {
    const std::string bare = without_currency(cell);
    if (bare != cell && (read_number(bare, decimal_point) || read_number(bare, decimal_comma)))
      ++amounts_;
    if (looks_like_serial_date(cell)) ++serial_dates_;
    observe_number(forced_ ? std::string_view(bare) : cell, line);
    observe_date(cell, line);
  }
}

void Column::observe_number(std::string_view cell, uint64_t line) {
  const std::array readings = {read_number(cell, decimal_point), read_number(cell, decimal_comma)};
  for (const Convention mark : {decimal_point, decimal_comma}) {
    const std::optional<Number>& number = readings[mark];
    if (!number) continue;
    ++numbers_.fitting[mark];
    widths_[mark] = std::max(widths_[mark], number->width);
    has_code_ |= number->is_code;
    has_plain_number_ |= !number->is_doubtful;
    if (number->width == Width::int64) {
      const auto integer = value_of(*number, Width::int64).as_int64();
      has_integer_past_double_ |= integer > (int64_t{1} << 53) || integer < -(int64_t{1} << 53);
    }
    if (!readings[1 - mark] && !number->is_doubtful) note(numbers_.only[mark], cell, line);
  }
  if (readings[0] && readings[1] && readings[0]->plain != readings[1]->plain) {
    note(numbers_.ambiguous, cell, line);
  }
}

void Column::observe_date(std::string_view cell, uint64_t line) {
  const auto [readings, has_short_year] = read_date(cell, table_->zone);
  for (const Convention order : {day_first, month_first}) {
    if (!readings[order]) continue;
    ++dates_.fitting[order];
    if (!readings[1 - order]) note(dates_.only[order], cell, line);
    if (has_short_year) note(short_year_, cell, line);
  }
  if (readings[0] && readings[1] && readings[0] != readings[1]) note(dates_.ambiguous, cell, line);
}

void Column::choose_kind() {
  const std::pair<uint64_t, Kind> counts[] = {
      {has_plain_number_ && !has_code_ ? most_fitting(numbers_) : 0, Kind::number},
      {most_fitting(dates_), Kind::date},
      {booleans_, Kind::boolean},
      {containers_, Kind::json}};
  const auto [count, kind] = *std::ranges::max_element(counts);
  kind_ = forced_.value_or(count > 0 && 2 * count >= filled_ ? kind : Kind::string);
  for (const size_t convention : {0, 1}) {
    table_->numbers.shown[convention] |= kind_ == Kind::number && numbers_.only[convention];
    table_->dates.shown[convention] |= kind_ == Kind::date && dates_.only[convention];
  }
}

void Column::hint_at_other_type() const {
  static const query::Pattern about_time("date|day|time|born|birth|created|updated|_at$", "i",
                                         code::internal_error);
  const auto hint = [&](std::string_view fate, std::string_view type) {
    report(
        fmt::format("{}:{}: note: the column \"{}\", with cells like \"{}\", {} --type \"{}={}\"",
                    table_->name, first_->line, name_, first_->cell, fate, name_, type));
  };
  if (kind_ == Kind::string && 2 * amounts_ > filled_) {
    hint("stays text; to drop the currency, give", "number");
  } else if (kind_ == Kind::number && serial_dates_ == filled_ && about_time.matches(name_)) {
    hint("is stored as numbers; if they are a spreadsheet's dates, give", "date");
  }
}

void Column::settle() {
  if (!forced_) hint_at_other_type();
  if (kind_ == Kind::date) convention_ = settle_dates();
  if (kind_ != Kind::number) return;
  convention_ = settle_numbers();
  Width& width = widths_[convention_];
  if (width == Width::float64 && has_integer_past_double_) width = Width::decimal;
}

Convention Column::settle_numbers() const {
  constexpr std::string_view flags = "--decimal . or --decimal ,";
  if (table_->numbers.given) return *table_->numbers.given;
  if (const std::optional<Example>& comma = numbers_.only[decimal_comma]) {
    if (numbers_.only[decimal_point]) {
      refuse(*comma, "has a decimal comma, and other cells have a decimal point", flags);
    }
    if (table_->delimiter == ',') refuse(*comma, "may have a decimal comma, or be a list", flags);
    return decimal_comma;
  }
  if (numbers_.only[decimal_point]) return decimal_point;
  if (const auto mark = agreed(table_->numbers)) return *mark;
  // Semicolons are the delimiter of the places that write 1.234 for a thousand and more.
  if (numbers_.ambiguous &&
      (table_->delimiter == ';' || numbers_.ambiguous->cell.find(',') != std::string::npos)) {
    refuse(*numbers_.ambiguous, "may have a decimal mark or a mark for thousands", flags);
  }
  return decimal_point;
}

Convention Column::settle_dates() const {
  constexpr std::string_view flags = "--date-order dmy or --date-order mdy";
  if (table_->dates.given) return *table_->dates.given;
  if (short_year_) refuse(*short_year_, "does not show which number is the year", flags);
  if (dates_.only[day_first] && dates_.only[month_first]) {
    refuse(*dates_.only[month_first], "has the month first, and other cells have the day first",
           flags);
  }
  if (dates_.only[month_first]) return month_first;
  if (dates_.only[day_first] || !dates_.ambiguous) return day_first;
  if (const auto order = agreed(table_->dates)) return *order;
  refuse(*dates_.ambiguous, "may have the day or the month first", flags);
}

void Column::refuse(const Example& example, std::string_view doubt, std::string_view flags) const {
  fail(code::failed_to_parse,
       "{}:{}: \"{}\" in the column \"{}\" {}; give {}, or keep it as text with --type "
       "\"{}=string\"",
       table_->name, example.line, example.cell, name_, doubt, flags, name_);
}

Value Column::typed(std::string_view cell) const {
  if (kind_ == Kind::number) {
    const std::optional<Number> number =
        read_number(forced_ ? without_currency(cell) : std::string(cell), convention_);
    return number ? value_of(*number, widths_[convention_]) : Value();
  }
  if (kind_ == Kind::date) {
    std::optional<int64_t> date = read_date(cell, table_->zone).readings[convention_];
    if (!date && forced_) date = read_serial_date(cell, table_->zone);
    return date ? Value::date(*date) : Value();
  }
  if (kind_ == Kind::boolean) return read_boolean(cell);
  return kind_ == Kind::json ? read_json(cell, table_->parser) : Value(unguarded(cell));
}

Value Column::convert(std::string_view cell, uint64_t line) {
  if (cell.empty()) return {};
  if (Value id = forced_ ? Value() : read_object_id(cell, table_->parser); !id.is_missing())
    return id;
  if (Value value = typed(cell); !value.is_missing()) return value;
  const Value text(unguarded(cell));
  if (forced_ || !has_reported_) {
    const std::string misfit = fmt::format("{} in the column \"{}\" is not of type {}",
                                           document::describe(text), name_, name_of(kind_));
    if (forced_) throw BadRecord(misfit);
    report(
        fmt::format("{}:{}: note: {}, so it and any like it stay text; --type sets a column's type",
                    table_->name, line, misfit));
  }
  has_reported_ = true;
  return text;
}

}  // namespace shale::transfer::csv
