#pragma once

#include <cstdint>
#include <string>

#include "transfer/csv/header.hpp"

namespace shale::transfer::csv {

// Reports what suggests that the header is not the one row that was taken for it: that it is a
// record, goes on below, or comes again.
class HeaderNotes {
 public:
  // The header must outlive it.
  HeaderNotes(std::string file, const Header& header, const ReadOptions& options);

  // For each row below the header, in order.
  void observe(const Row& row);

 private:
  void note_index_names(const Row& row) const;
  void note_record_as_header(const std::string& name, const std::string& reason);

  std::string file_;
  const Header& header_;
  bool may_be_record_;
  bool has_noted_repeat_ = false;
  uint64_t row_count_ = 0;
};

}  // namespace shale::transfer::csv
