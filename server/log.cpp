#include "server/log.hpp"

#include <spdlog/sinks/base_sink.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <atomic>
#include <ctime>
#include <deque>

#include "document/text.hpp"
#include "server/reply.hpp"

namespace shale::server {
namespace {

std::string as_json(const spdlog::details::log_msg& entry) {
  const std::time_t seconds = spdlog::log_clock::to_time_t(entry.time);
  std::tm parts{};
  char time[32];
  std::strftime(time, sizeof time, "%FT%TZ", gmtime_r(&seconds, &parts));
  const std::string_view message(entry.payload.data(), entry.payload.size());
  return document::to_json(Document{{"t", Document{{"$date", std::string_view(time)}}},
                                    {"s", spdlog::level::to_short_c_str(entry.level)},
                                    {"msg", presentable(message)}});
}

class MemorySink final : public spdlog::sinks::base_sink<std::mutex> {
 public:
  LogLines read() {
    const std::lock_guard lock(mutex_);
    return {{lines_.begin(), lines_.end()}, written_};
  }

 private:
  static constexpr size_t most_lines = 1024;

  void sink_it_(const spdlog::details::log_msg& entry) override {
    if (lines_.size() == most_lines) lines_.pop_front();
    lines_.push_back(as_json(entry));
    ++written_;
  }
  void flush_() override {}

  std::deque<std::string> lines_;
  int64_t written_ = 0;
};

const auto recent = std::make_shared<MemorySink>();
const auto warnings = std::make_shared<MemorySink>();
std::atomic<int> verbosity = 0;
std::atomic<bool> quiet = false;

void apply_level() {
  const auto usual = quiet ? spdlog::level::warn : spdlog::level::info;
  spdlog::set_level(verbosity > 0 ? spdlog::level::debug : usual);
}

}  // namespace

void start_logging(std::string_view level) {
  const spdlog::level::level_enum threshold = spdlog::level::from_str(std::string(level));
  if (threshold == spdlog::level::off) {
    fail(code::bad_value, "--log-level must be debug, info, warning or error, not '{}'", level);
  }
  warnings->set_level(spdlog::level::warn);
  spdlog::set_default_logger(std::make_shared<spdlog::logger>(
      "shale", spdlog::sinks_init_list{std::make_shared<spdlog::sinks::stderr_sink_mt>(), recent,
                                       warnings}));
  spdlog::set_pattern("%Y-%m-%dT%T.%eZ %l: %v", spdlog::pattern_time_type::utc);
  spdlog::set_level(threshold);
  verbosity = threshold < spdlog::level::info ? 1 : 0;
  quiet = threshold > spdlog::level::info;
}

void end_of_startup() {
  warnings->set_level(spdlog::level::off);
}

int log_verbosity() {
  return verbosity;
}

void set_log_verbosity(int value) {
  verbosity = value;
  apply_level();
}

bool log_is_quiet() {
  return quiet;
}

void set_log_quiet(bool value) {
  quiet = value;
  apply_level();
}

LogLines recent_log() {
  return recent->read();
}

LogLines startup_warnings() {
  return warnings->read();
}

}  // namespace shale::server
