#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "document/vocabulary.hpp"
#include "transfer/csv/column_type.hpp"
#include "transfer/csv/evidence.hpp"
#include "transfer/csv/rows.hpp"
#include "transfer/json/parser.hpp"

namespace shale::transfer::csv {

// A file's convention for numbers, or for dates.
struct Custom {
  std::optional<Convention> given;  // by the user
  std::array<bool, 2> shown{};      // by some column
};

// What the columns of one file share.
struct Table {
  std::string name;
  char delimiter = ',';
  DateContext calendar;
  Custom numbers;
  Custom dates;
  bool has_dotted_thousands = false;  // some column shows them, though it has no decimal comma
  bool spells_object_ids = false;     // as ObjectId(...), so digits alone are text
  json::Parser parser;
};

// One column's type. It sees every cell, then settles, and then converts them. column.cpp decides,
// column_notes.cpp tells the user what else the cells may mean, and column_values.cpp converts.
class Column {
 public:
  // The table must outlive it.
  Column(std::string name, Table& table) : name_(std::move(name)), table_(&table) {}

  // Nothing leaves the type to the cells.
  void force(std::optional<ColumnType> type) { forced_ = std::move(type); }

  void observe(Cell cell, uint64_t line);
  // Takes the kind that most of its cells have, and tells the table which conventions they show.
  // All columns do this before any settles.
  void choose_kind();
  // Whether that kind is ObjectId although the user has not said so. If so, it may be taken back.
  bool guesses_object_ids() const { return kind_ == Kind::object_id && !forced_; }
  void keep_ids_as_text();
  // Throws Error, naming the flag to give, if its cells can be read in two ways.
  void settle();
  // Throws Error, naming the flag to give, if the collection has keys like its cells in another
  // type. They would not match, so an upsert would add their documents again.
  void check_against_keys(const std::function<bool(const std::string&, DocView)>& has_key) const;

  // Missing for an empty cell. A cell of another kind stays text, and the first is reported; if the
  // type was forced, it throws BadRecord.
  Value convert(Cell cell, uint64_t line);

 private:
  void observe_text(std::string_view cell, uint64_t line);
  void observe_lookalikes(std::string_view cell, uint64_t line);
  std::string number_in(std::string_view cell) const;
  Date date_in(std::string_view cell) const;
  bool prevails(uint64_t count) const;
  Kind kind_of_text() const;
  bool shows_dotted_thousands() const;
  Convention settle_numbers() const;
  Convention settle_dates() const;
  [[noreturn]] void refuse(const Tally& cells, std::string_view doubt,
                           std::string_view flags) const;

  void note(const Example& example, std::string_view fate, std::string_view flags) const;
  std::string type_flag(std::string_view type) const;
  void note_other_readings() const;
  void note_on_text() const;
  void note_on_numbers() const;
  void note_on_decimal_mark() const;
  void note_losses() const;
  void note_misfit(const Value& text, uint64_t line);

  Value from_text(std::string_view cell) const;
  Value from_stored(Cell cell) const;
  Value number_of(const std::optional<Number>& number) const;

  std::string name_;
  Table* table_;
  std::optional<ColumnType> forced_;
  Kind kind_ = Kind::string;
  Convention convention_{};
  Width width_{};

  // Of the cells that are text in the file.
  Tally texts_;
  Tally markers_;  // of a missing value
  Tally booleans_;
  Tally containers_;
  Tally bare_ids_;
  Tally amounts_;  // with a sign of currency
  Tally percentages_;
  Tally doubtful_dates_;
  Tally guarded_;     // by an apostrophe
  Tally shortened_;   // 4.00638E+12
  Tally fine_times_;  // with digits below a millisecond
  NumberEvidence numbers_;
  DateEvidence dates_;

  // Of the cells whose type a worksheet states.
  bool has_stored_text_ = false;
  std::optional<Kind> stored_kind_;  // of the first that is not text
  NumberEvidence stored_numbers_;

  Tally filled_;
  Tally serial_dates_;
  bool keeps_ids_as_text_ = false;
  bool has_noted_misfit_ = false;
  bool has_noted_marker_ = false;
};

}  // namespace shale::transfer::csv
