#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "document/vocabulary.hpp"
#include "transfer/csv/notations.hpp"
#include "transfer/json/parser.hpp"

namespace shale::transfer::csv {

struct Example {
  uint64_t line;
  std::string cell;
};

// What cells say about which of two conventions they follow.
struct Evidence {
  std::array<uint64_t, 2> fitting{};
  std::array<std::optional<Example>, 2> only;  // the first cell that fits no other
  std::optional<Example> ambiguous;            // the first that fits both, with two meanings
};

// A file's convention for numbers, or for dates.
struct Custom {
  std::optional<Convention> given;  // by the user
  std::array<bool, 2> shown{};      // by some column
};

// What the columns of one file share.
struct Table {
  std::string name;
  char delimiter = ',';
  query::calendar::TimeZone zone;
  Custom numbers;
  Custom dates;
  json::Parser parser;
};

// One column's type. It sees every cell, then settles, and then converts them.
class Column {
 public:
  enum class Kind : uint8_t { string, number, date, boolean, json };

  // The table must outlive it.
  Column(std::string name, Table& table) : name_(std::move(name)), table_(&table) {}

  const std::string& name() const { return name_; }
  bool is_empty() const { return filled_ == 0; }
  // `type` is as in --type. Throws Error for an unknown one.
  void force(std::string_view type);

  void observe(std::string_view cell, uint64_t line);
  // Takes the kind that at least half of its cells have, and tells the table which conventions they
  // show. All columns do this before any settles.
  void choose_kind();
  // Throws Error, naming the flag to give, if its cells can be read in two ways.
  void settle();

  // Missing for an empty cell. A cell of another kind stays text, and the first is reported; if the
  // type was forced, it throws BadRecord.
  Value convert(std::string_view cell, uint64_t line);

 private:
  void observe_number(std::string_view cell, uint64_t line);
  void observe_date(std::string_view cell, uint64_t line);
  void hint_at_other_type() const;
  Convention settle_numbers() const;
  Convention settle_dates() const;
  [[noreturn]] void refuse(const Example& example, std::string_view doubt,
                           std::string_view flags) const;
  Value typed(std::string_view cell) const;

  std::string name_;
  Table* table_;
  std::optional<Kind> forced_;
  Kind kind_ = Kind::string;
  Convention convention_{};

  uint64_t filled_ = 0;
  uint64_t booleans_ = 0;
  uint64_t containers_ = 0;
  uint64_t amounts_ = 0;  // with a sign of currency
  uint64_t serial_dates_ = 0;
  std::optional<Example> first_;
  Evidence numbers_;
  std::array<Width, 2> widths_{};
  bool has_plain_number_ = false;
  bool has_code_ = false;
  bool has_integer_past_double_ = false;
  Evidence dates_;
  std::optional<Example> short_year_;
  bool has_reported_ = false;
};

}  // namespace shale::transfer::csv
