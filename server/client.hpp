#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "document/vocabulary.hpp"
#include "server/access/privileges.hpp"

namespace shale::server {

class Activity;
class ScramConversation;
struct User;

// One connection's state. Its commands run one at a time, so it needs no lock.
struct Client {
  int32_t id = 0;
  Value uuid = Value::new_uuid();
  // "host:port"
  std::string address;
  bool from_loopback = false;
  // The driver's description of itself, from its first hello.
  Document metadata;
  // Where others see what it is doing.
  Activity* activity = nullptr;

  // Null until a login succeeds.
  std::shared_ptr<const User> user;
  // What the current command was found to need. Its cursor goes on needing it.
  Privileges required;
  // A login that is under way.
  std::shared_ptr<ScramConversation> conversation;
  // Of the verified TLS certificate that the client showed, if any, as in RFC 2253.
  std::string certificate_subject;

  // Missing without a login.
  Value user_id() const;
};

}  // namespace shale::server
