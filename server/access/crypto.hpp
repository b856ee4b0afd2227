#pragma once

// OpenSSL's and ICU's primitives for passwords, over byte strings.

#include <openssl/types.h>

#include <optional>
#include <string>
#include <string_view>

namespace shale::server {

std::string hash(const EVP_MD* digest, std::string_view bytes);
std::string hmac(const EVP_MD* digest, std::string_view key, std::string_view bytes);
std::string pbkdf2(const EVP_MD* digest, std::string_view password, std::string_view salt,
                   int iterations);
// Takes a time that does not depend on where they differ.
bool equal_secrets(std::string_view left, std::string_view right);

std::string to_base64(std::string_view bytes);
std::optional<std::string> from_base64(std::string_view text);

// RFC 4013. Throws BadValue for text that it prohibits.
std::string sasl_prep(std::string_view text);

}  // namespace shale::server
