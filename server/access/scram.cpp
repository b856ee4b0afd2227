#include "server/access/scram.hpp"

#include <openssl/evp.h>

#include "document/text.hpp"
#include "server/access/crypto.hpp"
#include "server/random.hpp"

namespace shale::server {
namespace {

constexpr size_t nonce_bytes = 24;

constexpr ScramMechanism mechanisms[] = {
    {"SCRAM-SHA-1", EVP_sha1, 10'000, 16,
     [](std::string_view user, std::string_view password) {
       return document::to_hex(hash(EVP_md5(), fmt::format("{}:mongo:{}", user, password)));
     }},
    {"SCRAM-SHA-256", EVP_sha256, 15'000, 28,
     [](std::string_view /*user*/, std::string_view password) { return sasl_prep(password); }},
};

// Removes the text up to the next comma, and the comma.
std::string_view take_field(std::string_view& message) {
  const std::string_view field = message.substr(0, message.find(','));
  message.remove_prefix(std::min(field.size() + 1, message.size()));
  return field;
}

std::string_view take_attribute(std::string_view& message, std::string_view prefix) {
  const std::string_view field = take_field(message);
  if (!field.starts_with(prefix) || field == prefix) fail_authentication();
  return field.substr(prefix.size());
}

std::string unescape_name(std::string_view escaped) {
  std::string name;
  while (!escaped.empty()) {
    const bool is_escape = escaped.front() == '=';
    if (is_escape && !escaped.starts_with("=2C") && !escaped.starts_with("=3D")) {
      fail_authentication();
    }
    name += escaped.starts_with("=2C") ? ',' : escaped.front();
    escaped.remove_prefix(is_escape ? 3 : 1);
  }
  return name;
}

Document made_up_keys(const ScramMechanism& mechanism, const Directory& directory,
                      const AccountName& user) {
  const std::string salt =
      hmac(EVP_sha256(), directory.secret, fmt::format("{} {}", mechanism.name, user.id()));
  const std::string key = to_base64(random_bytes(EVP_MD_get_size(mechanism.digest())));
  return {{"iterationCount", mechanism.iterations},
          {"salt", to_base64(salt.substr(0, mechanism.salt_bytes))},
          {"storedKey", key},
          {"serverKey", key}};
}

}  // namespace

const ScramMechanism& scram_sha_1 = mechanisms[0];
const ScramMechanism& scram_sha_256 = mechanisms[1];

std::span<const ScramMechanism> scram_mechanisms() {
  return mechanisms;
}

const ScramMechanism* find_scram_mechanism(std::string_view name) {
  for (const ScramMechanism& mechanism : mechanisms) {
    if (mechanism.name == name) return &mechanism;
  }
  return nullptr;
}

Document make_scram_keys(const ScramMechanism& mechanism, std::string_view prepared_password) {
  const EVP_MD* digest = mechanism.digest();
  const std::string salt = random_bytes(mechanism.salt_bytes);
  const std::string salted = pbkdf2(digest, prepared_password, salt, mechanism.iterations);
  return {{"iterationCount", mechanism.iterations},
          {"salt", to_base64(salt)},
          {"storedKey", to_base64(hash(digest, hmac(digest, salted, "Client Key")))},
          {"serverKey", to_base64(hmac(digest, salted, "Server Key"))}};
}

void fail_authentication() {
  fail(code::authentication_failed, "Authentication failed.");
}

// client_first is "n,,n=<user>,r=<client's nonce>".
ScramConversation::ScramConversation(const ScramMechanism& mechanism, const Directory& directory,
                                     const std::string& database, std::string_view client_first)
    : mechanism_(mechanism) {
  std::string_view rest = client_first;
  const std::string_view binding = take_field(rest);
  const std::string_view acting_as = take_field(rest);
  channel_header_ = client_first.substr(0, client_first.size() - rest.size());
  client_first_bare_ = rest;
  const std::string_view name = take_attribute(rest, "n=");
  if (binding != "n" && binding != "y") fail_authentication();
  if (!acting_as.empty() && acting_as != fmt::format("a={}", name)) fail_authentication();
  nonce_ = std::string(take_attribute(rest, "r=")) + to_base64(random_bytes(nonce_bytes));

  user_ = {database, unescape_name(name)};
  keys_ = made_up_keys(mechanism, directory, user_);
  const UserRecord* record = directory.find_user(user_);
  if (record != nullptr && record->credentials.contains(mechanism.name)) {
    user_id_ = record->id;
    keys_ = Document(record->credentials[mechanism.name].as_document());
  }
  server_first_ = fmt::format("r={},s={},i={}", nonce_, keys_["salt"].as_string(),
                              keys_["iterationCount"].as_int32());
}

// client_final is "c=<the channel header>,r=<both nonces>,p=<proof>".
std::string ScramConversation::verify(std::string_view client_final) {
  const size_t proof_start = client_final.rfind(",p=");
  if (proof_start == std::string_view::npos) fail_authentication();
  std::string_view rest = client_final;
  if (take_attribute(rest, "c=") != to_base64(channel_header_)) fail_authentication();
  if (take_attribute(rest, "r=") != nonce_) fail_authentication();

  const EVP_MD* digest = mechanism_.digest();
  const std::string transcript = fmt::format("{},{},{}", client_first_bare_, server_first_,
                                             client_final.substr(0, proof_start));
  const std::string stored_key = key("storedKey");
  const std::string signature = hmac(digest, stored_key, transcript);
  std::string client_key = from_base64(client_final.substr(proof_start + 3)).value_or("");
  if (client_key.size() != signature.size()) fail_authentication();
  for (size_t i = 0; i < signature.size(); ++i) client_key[i] ^= signature[i];
  if (!equal_secrets(hash(digest, client_key), stored_key)) fail_authentication();

  verified_ = true;
  return "v=" + to_base64(hmac(digest, key("serverKey"), transcript));
}

std::string ScramConversation::key(std::string_view name) const {
  return from_base64(keys_[name].as_string()).value();
}

}  // namespace shale::server
