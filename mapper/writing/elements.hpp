#pragma once

// What tells the elements of an array apart, and the numbers that keep the array's order.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mapper/writing/model.hpp"

namespace shale::mapper {

// The value that a row's subdocument shows for a column. Missing if it shows none.
ValueView shown_value(const WriteColumn& column, DocView row);

// The values of the table's identity in a subdocument, as bytes that are equal if they are. Nothing
// if one is missing or null, and so left to a default.
std::optional<std::string> identity_of(const WriteTable& table, DocView row,
                                       const std::string& path);

// Rising numbers for rows that have these now, or none. They keep theirs if those rise, and leave
// room for the others. If not, all are counted from `first`.
std::vector<int64_t> number_rows(std::span<const std::optional<int64_t>> present, int64_t first);

struct RankMove {
  size_t row;
  int64_t from;
  int64_t to;
};

// The moves in an order in which no two rows ever have one number. Where they form a cycle, one row
// first moves to `spare`, which no row has or gets.
std::vector<RankMove> order_moves(std::vector<RankMove> moves, int64_t spare);

}  // namespace shale::mapper
