#pragma once

#include <deque>
#include <optional>

#include "storage/changes/change_reader.hpp"

namespace shale::storage {

// Reads the events of everything, each with a time of its own (see oplog_times.hpp). Before them
// comes one without fields, at the time from which the log is complete. It relies on another's
// OplogMark, and holds no connection between calls. Once it has begun, whatever would skip an
// event throws CappedPositionLost.
class OplogReader {
 public:
  // Leaves out what is earlier than `from`. If that is before the log's start, all
  // that is kept is read. That is as in MongoDB: a tool that has been idle asks from its last
  // entry, and one that must see a gap looks at the oldest.
  OplogReader(OperationContext& op, uint64_t from, bool is_backwards);

  // Nothing at the end. Forwards, a later call looks for more.
  std::optional<LoggedEvent> next();

 private:
  void start();
  void fetch();

  OperationContextPtr op_;
  // Nothing if all that is kept is read.
  std::optional<uint64_t> from_;
  bool is_backwards_;
  int64_t mark_time_ = 0;
  std::deque<LoggedEvent> events_;
  // Forwards the last position that was fetched, and backwards the next to fetch.
  int64_t position_ = 0;
  // Of the last event that was fetched, or 0.
  uint64_t time_ = 0;
  int64_t page_positions_ = 16;
  bool is_at_end_ = false;
};

}  // namespace shale::storage
