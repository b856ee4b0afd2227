#include "storage/cluster/programs.hpp"

#include <glob.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <sstream>
#include <vector>

#include "document/vocabulary.hpp"
#include "storage/cluster/process.hpp"

namespace shale::storage {
namespace {

constexpr int oldest_major = 14;

// Where Debian, Red Hat and a build from source put the programs, and then the PATH.
std::vector<std::string> candidates(const std::string& configured) {
  if (!configured.empty()) {
    char absolute[PATH_MAX];
    return {realpath(configured.c_str(), absolute) != nullptr ? absolute : configured};
  }
  std::vector<std::string> directories;
  glob_t found{};
  if (glob("/usr/{lib/postgresql/*,pgsql-*,local/pgsql}/bin", GLOB_BRACE, nullptr, &found) == 0) {
    directories.assign(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  }
  globfree(&found);
  const char* path = std::getenv("PATH");
  std::istringstream entries(path != nullptr ? path : "");
  for (std::string entry; std::getline(entries, entry, ':');) {
    if (entry.starts_with('/')) directories.push_back(entry);
  }
  return directories;
}

bool has_program(const std::string& directory, std::string_view name) {
  return access(fmt::format("{}/{}", directory, name).c_str(), X_OK) == 0;
}

// 0 if it cannot be told.
int major_version(const std::string& directory) {
  if (!has_program(directory, "postgres") || !has_program(directory, "initdb")) return 0;
  const Descriptor output(memfd_create("version", MFD_CLOEXEC));
  wait_for_success(spawn({.arguments = {directory + "/postgres", "--version"}, .output = &output}));
  const std::vector<std::string> lines = read_lines(output.path());
  int major = 0;
  if (!lines.empty()) std::sscanf(lines.front().c_str(), "postgres (PostgreSQL) %d", &major);
  return major;
}

}  // namespace

std::map<int, std::string> list_server_programs(const std::string& configured) {
  std::map<int, std::string> installed;
  for (const std::string& directory : candidates(configured)) {
    const int version = major_version(directory);
    if (version >= oldest_major) installed.emplace(version, directory);
  }
  return installed;
}

std::string find_server_programs(const std::string& configured, std::optional<int> major) {
  const std::map<int, std::string> installed = list_server_programs(configured);
  if (installed.empty()) {
    fail(code::operation_failed,
         "found no PostgreSQL {} or later{}; install the package postgresql, give its programs' "
         "directory with --postgres-bin, or use --postgres URL",
         oldest_major, configured.empty() ? "" : " in " + configured);
  }
  const auto& [newest, newest_directory] = *installed.rbegin();
  if (!major) return newest_directory;
  if (!installed.contains(*major)) {
    fail(
        code::operation_failed,
        "the data directory is from PostgreSQL {0}, but {1} is installed; install "
        "postgresql-{0}, or give its programs' directory with --postgres-bin{2}",
        *major, newest,
        newest > *major ? ". With both, `shale upgrade-postgres` converts it with pg_upgrade" : "");
  }
  return installed.at(*major);
}

std::vector<std::string> initdb_command(const std::string& programs,
                                        const std::vector<std::string>& parameters) {
  std::vector<std::string> command = {programs + "/initdb",
                                      "--pgdata",
                                      inherited_directory,
                                      "--username",
                                      superuser,
                                      "--encoding=UTF8",
                                      "--locale=C",
                                      "--auth-local=trust",
                                      "--auth-host=scram-sha-256",
                                      "--no-instructions"};
  if (skips_fsync(parameters)) command.emplace_back("--no-sync");
  return command;
}

std::vector<std::string> postgres_command(const std::string& programs,
                                          const std::vector<std::string>& parameters) {
  std::vector<std::string> command = {programs + "/postgres", "-D", inherited_directory, "-k",
                                      inherited_directory};
  for (const std::string& parameter : parameters) command.insert(command.end(), {"-c", parameter});
  return command;
}

bool skips_fsync(const std::vector<std::string>& parameters) {
  return std::ranges::count(parameters, "fsync=off") != 0;
}

std::string first_complaint(const std::vector<std::string>& output) {
  for (const std::string& line : output) {
    const size_t complaint = std::min(line.find("FATAL:"), line.find("error:"));
    if (complaint != std::string::npos) return line.substr(complaint);
  }
  return "it gave no reason";
}

std::string find_psql(const std::string& configured) {
  return !configured.empty() && has_program(configured, "psql") ? configured + "/psql" : "psql";
}

}  // namespace shale::storage
