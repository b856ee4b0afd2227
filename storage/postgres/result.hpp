#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "document/vocabulary.hpp"

struct pg_result;

namespace shale::storage {

// One value in PostgreSQL's binary format. It points into its Result.
class Datum {
 public:
  // NULL.
  Datum() = default;
  explicit Datum(std::string_view bytes) : bytes_(bytes) {}

  bool is_null() const { return bytes_.data() == nullptr; }
  // Empty for NULL.
  std::string_view bytes() const { return bytes_; }
  std::string text() const { return std::string(bytes_); }
  bool boolean() const { return !is_null() && bytes_[0] != 0; }
  // A smallint, an integer or a bigint.
  int64_t integer(int64_t if_null = 0) const;
  int32_t int32(int32_t if_null = 0) const { return static_cast<int32_t>(integer(if_null)); }
  // A bytea that holds BSON.
  Document document() const;

  // The elements of a one-dimensional array. NULL has none.
  void for_each_element(const std::function<void(Datum)>& visit) const;
  // The fields of each element of an array of records.
  void for_each_record(const std::function<void(std::span<const Datum>)>& visit) const;

 private:
  std::string_view bytes_;
};

// A statement's rows. The Result of a queued statement may be read once its connection has been
// flushed. Copies share the rows.
class Result {
 public:
  int size() const;
  bool empty() const { return size() == 0; }
  Datum at(int row, int column) const;
  // The first row's first value; NULL if there is no row.
  Datum value() const { return empty() ? Datum() : at(0, 0); }
  // How many rows an INSERT, UPDATE or DELETE wrote.
  int64_t affected() const;

  std::shared_ptr<const void> owner() const { return slot_; }

 private:
  friend class Connection;
  struct Slot {
    pg_result* rows = nullptr;
    ~Slot();
  };

  std::shared_ptr<Slot> slot_ = std::make_shared<Slot>();
};

// The first column, which holds integers.
std::vector<int64_t> integers_of(const Result& result);

}  // namespace shale::storage
