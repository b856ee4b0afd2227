#pragma once

// The server logs through spdlog's default logger: to standard error, and to memory for getLog.
// An entry is one line, whatever its message quotes.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "document/vocabulary.hpp"

namespace shale::server {

// Throws BadValue for an unknown level or format.
void start_logging(std::string_view level, std::string_view format);
// At the level info. The attributes' text must be UTF-8.
void log_event(std::string_view message, const Document& attributes);
// If standard error was a file at the start, opens the file that has that name now, so that the old
// one can have been moved away. Throws an Error.
void reopen_log();
// Warnings up to here are the start-up warnings, which mongosh shows on connecting.
void end_of_startup();

// MongoDB's logLevel and quiet, which override the level given at the start. Any verbosity above 0
// logs all; short of that, quiet logs only warnings and errors.
int log_verbosity();
void set_log_verbosity(int value);
bool log_is_quiet();
void set_log_quiet(bool value);

struct LogLines {
  // The latest, each a JSON object in the shape of MongoDB's.
  std::vector<std::string> lines;
  int64_t written = 0;
};

LogLines recent_log();
LogLines startup_warnings();

}  // namespace shale::server
