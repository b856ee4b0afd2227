#pragma once

// The server's side of SCRAM (RFC 5802 and 7677), without channel binding, as MongoDB speaks it.

#include <openssl/types.h>

#include <span>
#include <string>
#include <string_view>

#include "server/access/directory.hpp"

namespace shale::server {

constexpr std::string_view x509_mechanism = "MONGODB-X509";

struct ScramMechanism {
  std::string_view name;
  const EVP_MD* (*digest)();
  int iterations;
  size_t salt_bytes;
  // What is salted in place of the password.
  std::string (*prepare)(std::string_view user, std::string_view password);
};

extern const ScramMechanism& scram_sha_1;
extern const ScramMechanism& scram_sha_256;
std::span<const ScramMechanism> scram_mechanisms();
// Null if there is none.
const ScramMechanism* find_scram_mechanism(std::string_view name);

// All that is kept of a password: {iterationCount, salt, storedKey, serverKey}, in base64.
Document make_scram_keys(const ScramMechanism& mechanism, std::string_view prepared_password);

[[noreturn]] void fail_authentication();

// One login. An unknown user is given a made-up salt, always the same, and so fails at the step
// and with the error that a wrong password does.
class ScramConversation {
 public:
  // Takes the client's first message. Every failure here and below is fail_authentication().
  ScramConversation(const ScramMechanism& mechanism, const Directory& directory,
                    const std::string& database, std::string_view client_first);

  const std::string& server_first() const { return server_first_; }
  // Checks the client's proof, and returns the server's final message.
  std::string verify(std::string_view client_final);
  bool is_verified() const { return verified_; }

  const AccountName& user() const { return user_; }
  ValueView user_id() const { return user_id_; }

  // Whether the client expects an empty exchange after verify(), as older ones do.
  bool ends_with_empty_exchange = true;

 private:
  std::string key(std::string_view name) const;

  const ScramMechanism& mechanism_;
  AccountName user_;
  Value user_id_;  // missing for an unknown user
  Document keys_;
  std::string channel_header_;
  std::string client_first_bare_;
  std::string nonce_;
  std::string server_first_;
  bool verified_ = false;
};

}  // namespace shale::server
