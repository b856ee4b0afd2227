#pragma once

// Keeping the order of an array whose elements are rows.

#include <algorithm>
#include <map>
#include <set>

#include "mapper/writing/plan.hpp"
#include "mapper/writing/values.hpp"

namespace shale::mapper {

// One array, or one subdocument, whose rows hold their parent's key.
struct Siblings {
  std::string path_of(size_t element) const {
    return table.is_array ? path_to(path, std::to_string(element)) : path;
  }
  bool keeps_order() const {
    std::vector<int> kept = matches;
    std::erase(kept, none);
    return std::ranges::is_sorted(kept);
  }

  const WriteTable& table;
  std::string path;
  std::vector<DocView> stored;
  std::vector<DocView> wanted;
  // By wanted element.
  std::vector<int> matches;
  std::vector<RowName> names;
  // The ranks that rows are to get, where they have none or another.
  std::map<size_t, int64_t> ranks;
  // The elements with a new value in a column that sorts them.
  std::set<size_t> resorted;
};

// Fills in the `ranks` of a numbered table, if the order needs any.
void number_elements(Siblings& rows);

// Adds the updates that give the stored rows their `ranks`.
void move_ranks(const WriteModel& model, const Siblings& rows, WritePlan& plan);

// Adds a check of the order, if it may have changed. The rows must have their `names`.
void expect_order(const Siblings& rows, WritePlan& plan);

}  // namespace shale::mapper
