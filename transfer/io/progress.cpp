#include "transfer/io/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "document/utf8.hpp"

namespace shale::transfer {
namespace {

constexpr std::string_view erase_line = "\r\x1b[K";
constexpr std::chrono::milliseconds redraw_interval{200};
constexpr size_t longest_label = 36;  // a line that wraps cannot be redrawn

bool on_terminal() {
  static const bool answer = isatty(STDERR_FILENO) != 0;
  return answer;
}

std::string amount_text(double amount, Progress::Unit unit) {
  return unit == Progress::Unit::bytes ? fmt::format("{:.1f} MB", amount / 1e6)
                                       : fmt::format("{:.0f}", amount);
}

}  // namespace

Progress::Progress(std::string label, Unit unit, std::optional<uint64_t> total)
    : label_(std::move(label)), unit_(unit), total_(total) {
  if (label_.size() <= longest_label) return;
  size_t cut = label_.size() - longest_label;
  while (document::is_continuation(label_[cut])) ++cut;
  label_.replace(0, cut, "...");
}

Progress::~Progress() {
  if (drawn_ != start_) std::fputs(erase_line.data(), stderr);
}

void Progress::advance(uint64_t amount) {
  done_ += amount;
  if (!on_terminal() || Clock::now() - drawn_ < redraw_interval) return;
  drawn_ = Clock::now();
  const auto done = static_cast<double>(done_);
  const double seconds = std::chrono::duration<double>(drawn_ - start_).count();
  const std::string share =
      total_ > 0U ? fmt::format(" ({}%)", std::min<uint64_t>(100, done_ * 100 / *total_)) : "";
  fmt::print(stderr, "{}{}: {}{}, {}/s", erase_line, printable(label_), amount_text(done, unit_),
             share, amount_text(done / seconds, unit_));
}

void report(std::string_view line) {
  fmt::print(stderr, "{}{}\n", on_terminal() ? erase_line : "", printable(line));
}

void announce(std::string_view line) {
  if (on_terminal()) std::fputs(erase_line.data(), stderr);
  fmt::print("{}\n", printable(line));
  std::fflush(stdout);
}

std::string printable(std::string_view text) {
  std::string result;
  for (const char byte : text) {
    if (static_cast<unsigned char>(byte) < 0x20 || byte == 0x7F) {
      result += fmt::format("\\x{:02x}", byte);
    } else {
      result += byte;
    }
  }
  return result;
}

std::string counted(uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace shale::transfer
