#pragma once

#include <deque>
#include <optional>

#include "storage/changes/watches.hpp"

namespace shale::storage {

// Positions start at 1 and have no gaps. Times rise with them, and a transaction has one.
struct LogPlace {
  int64_t position = 0;
  uint64_t time = 0;
};

// What a reader fetches at once. A page ends at whichever comes first.
constexpr int64_t log_page_positions = 1000;
constexpr int64_t log_page_bytes = int64_t{4} * 1024 * 1024;

// The operationType that stands in for changes of mapped tables which could not be logged.
constexpr std::string_view lost_changes = "lostChanges";

struct LoggedEvent {
  LogPlace place;
  Document fields;  // see events.hpp
  std::optional<Document> pre_image;
  std::optional<Document> post_image;
};

// Reads one scope's events in order, and holds no connection between calls. Whatever would skip an
// event, because it was never logged or is no longer, throws ChangeStreamHistoryLost.
class ChangeReader {
 public:
  // Starts at the log's end. See Watch.
  ChangeReader(OperationContext& op, Namespace scope, bool wants_images);

  const Watch& watch() const { return watch_; }
  int64_t log_id() const { return log_id_; }
  // All events up to here have been returned, or are of other scopes.
  LogPlace passed() const { return events_.empty() ? fetched_ : returned_; }

  // If next() has reached the log's end: a time by which all that had committed has been returned.
  // Otherwise 0.
  uint64_t high_water_mark() const { return is_at_end_ && events_.empty() ? fetch_began_ : 0; }

  // The event at a position up to passed(), unless it is of another scope.
  std::optional<LoggedEvent> event_at(int64_t position);
  // Goes back to just after a position up to passed().
  void rewind_to(LogPlace place);
  // Goes back to just before the first event at or after a time, if there is one.
  void rewind_to_time(uint64_t time);

  // Nothing once it has reached the log's end, until look_again().
  std::optional<LoggedEvent> next();
  void look_again() { is_at_end_ = false; }

 private:
  struct Page;

  Page read_page(int64_t after, int64_t count);
  void fetch();

  OperationContextPtr op_;
  Namespace scope_;
  bool wants_images_;
  Watch watch_;
  int64_t log_id_ = 0;
  std::deque<LoggedEvent> events_;
  LogPlace returned_;
  LogPlace fetched_;
  uint64_t fetch_began_ = 0;
  bool is_at_end_ = false;
};

}  // namespace shale::storage
