#include "server/command.hpp"

namespace shale::server {
namespace {

constexpr std::string_view no_encryption = "Shale has no queryable encryption";
constexpr std::string_view no_members = "PostgreSQL does the replicating, so there are no members";
constexpr std::string_view no_query_settings =
    "Shale has no query settings; planCacheSetFilter limits a query's indexes";

constexpr Refusal refusal_rows[] = {
    {"appendOplogNote", "local.oplog.rs is read-only"},
    {"cleanupStructuredEncryptionData", no_encryption},
    {"compactStructuredEncryptionData", no_encryption},
    {"logApplicationMessage", "Shale has no audit log"},
    {"mapReduce", "Shale runs no JavaScript; use an aggregation pipeline"},
    {"removeQuerySettings", no_query_settings},
    {"replSetFreeze", no_members},
    {"replSetReconfig", no_members},
    {"replSetStepDown", no_members},
    {"setIndexCommitQuorum", no_members},
    {"setQuerySettings", no_query_settings},
    {"shutdown", "send the process SIGTERM instead"},
};

}  // namespace

std::span<const Refusal> refused_commands() {
  return refusal_rows;
}

void fail_unknown_command(std::string_view name) {
  for (const Refusal& refusal : refusal_rows) {
    if (refusal.name != name) continue;
    fail(code::command_not_supported, "{} is not supported: {}", name, refusal.reason);
  }
  fail(code::command_not_found, "no such command: '{}'", name);
}

}  // namespace shale::server
