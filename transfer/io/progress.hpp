#pragma once

// What a transfer says on standard error while it runs.

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace shale::transfer {

// One line that is redrawn as work advances, and erased at the end. It shows only on a terminal,
// and only once the work has taken a moment.
class Progress {
 public:
  enum class Unit : uint8_t { bytes, documents };

  Progress(std::string label, Unit unit, std::optional<uint64_t> total = {});
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void advance(uint64_t amount);

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  Unit unit_;
  std::optional<uint64_t> total_;
  uint64_t done_ = 0;
  Clock::time_point start_ = Clock::now();
  Clock::time_point drawn_ = start_;
};

// Prints a line on standard error, in place of any progress line. Control characters, which a file
// or a name may bring, are printed as escapes.
void report(std::string_view line);
// The same on standard output, at once.
void announce(std::string_view line);

// The text with its control characters as escapes.
std::string printable(std::string_view text);

// "1 document", "2 documents".
std::string counted(uint64_t count, std::string_view noun);

}  // namespace shale::transfer
