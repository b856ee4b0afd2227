#include "server/access/first_user.hpp"

#include <spdlog/spdlog.h>

#include "server/access/scram.hpp"

namespace shale::server {

void prepare_first_user(AccessControl& access, const config::Settings& settings) {
  if (!settings.auth && !settings.root_user.empty()) {
    spdlog::warn("a first user is set, but without --auth no login is required");
  }
  if (!access.refresh()->users.empty()) return;
  if (settings.root_user.empty()) {
    if (settings.auth) spdlog::warn("there is no user yet; a client on this machine may make one");
    return;
  }

  const auto name = AccountName::parse(Value(settings.root_user), "user", "admin");
  DocBuilder credentials;
  for (const ScramMechanism& mechanism : scram_mechanisms()) {
    const std::string prepared = mechanism.prepare(name.name, settings.root_password);
    credentials.add(mechanism.name, make_scram_keys(mechanism, prepared));
  }
  const UserRecord root{
      .id = Value::new_uuid(), .credentials = credentials.finish(), .roles = {{"admin", "root"}}};
  // Another server may be starting too.
  access.change([&](Directory& directory) {
    if (directory.users.empty()) directory.users.emplace(name, root);
  });
  spdlog::info("made the first user, {}", name.display());
}

}  // namespace shale::server
