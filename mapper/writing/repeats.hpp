#pragma once

#include <map>

#include "mapper/writing/row_edit.hpp"

namespace shale::mapper {

// A document may show one row in several places, as when two lines have the same product. Each
// place is planned alone, so this keeps one from overwriting what another says.
class RepeatedRows {
 public:
  explicit RepeatedRows(const Intent& intent) : intent_(intent) {}

  // Before the edit is finished. Throws if it conflicts with an earlier one of the same row, and
  // takes out the columns that such a one has already given the same value.
  void reconcile(RowEdit& edit);

 private:
  struct Mention {
    ShownValue shown;
    bool is_change;
    // See Intent::gives().
    bool is_given;
  };

  const Intent& intent_;
  // By table, key and column.
  std::map<std::tuple<std::string, std::string, std::string>, Mention> mentions_;
};

}  // namespace shale::mapper
