#include "server/access/crypto.hpp"

#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <unicode/unistr.h>
#include <unicode/usprep.h>

#include "document/vocabulary.hpp"

namespace shale::server {
namespace {

const unsigned char* input(std::string_view bytes) {
  return reinterpret_cast<const unsigned char*>(bytes.data());
}

unsigned char* output(std::string& bytes) {
  return reinterpret_cast<unsigned char*>(bytes.data());
}

int length(std::string_view bytes) {
  return static_cast<int>(bytes.size());
}

// `compute` fills a digest's worth of bytes, and says whether it succeeded.
template <typename Compute>
std::string digest_sized(const EVP_MD* digest, Compute compute) {
  std::string result(EVP_MD_get_size(digest), '\0');
  if (!compute(output(result))) {
    fail(code::mechanism_unavailable, "OpenSSL cannot compute {}", EVP_MD_get0_name(digest));
  }
  return result;
}

}  // namespace

std::string hash(const EVP_MD* digest, std::string_view bytes) {
  return digest_sized(digest, [&](unsigned char* result) {
    return EVP_Digest(bytes.data(), bytes.size(), result, nullptr, digest, nullptr) == 1;
  });
}

std::string hmac(const EVP_MD* digest, std::string_view key, std::string_view bytes) {
  return digest_sized(digest, [&](unsigned char* result) {
    return HMAC(digest, key.data(), length(key), input(bytes), bytes.size(), result, nullptr) !=
           nullptr;
  });
}

std::string pbkdf2(const EVP_MD* digest, std::string_view password, std::string_view salt,
                   int iterations) {
  return digest_sized(digest, [&](unsigned char* result) {
    return PKCS5_PBKDF2_HMAC(password.data(), length(password), input(salt), length(salt),
                             iterations, digest, EVP_MD_get_size(digest), result) == 1;
  });
}

bool equal_secrets(std::string_view left, std::string_view right) {
  return left.size() == right.size() && CRYPTO_memcmp(left.data(), right.data(), left.size()) == 0;
}

std::string to_base64(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4 + 1, '\0');
  text.resize(EVP_EncodeBlock(output(text), input(bytes), length(bytes)));
  return text;
}

std::optional<std::string> from_base64(std::string_view text) {
  std::string bytes(text.size() / 4 * 3 + 3, '\0');
  // OpenSSL counts the padding as bytes.
  const int padding = text.ends_with("==") ? 2 : static_cast<int>(text.ends_with('='));
  const int count = EVP_DecodeBlock(output(bytes), input(text), length(text)) - padding;
  if (count < 0) return std::nullopt;
  bytes.resize(count);
  return bytes;
}

std::string sasl_prep(std::string_view text) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUStringPrepProfilePointer profile(
      usprep_openByType(USPREP_RFC4013_SASLPREP, &status));
  const auto given = icu::UnicodeString::fromUTF8(text);
  const auto prepare = [&](char16_t* result, int32_t capacity) {
    return usprep_prepare(profile.getAlias(), given.getBuffer(), given.length(), result, capacity,
                          USPREP_DEFAULT, nullptr, &status);
  };
  std::u16string prepared(prepare(nullptr, 0), u'\0');
  if (status == U_BUFFER_OVERFLOW_ERROR) status = U_ZERO_ERROR;
  const int32_t count = prepare(prepared.data(), static_cast<int32_t>(prepared.size()));
  if (U_FAILURE(status)) {
    fail(code::bad_value, "the password has a character that SASLprep prohibits");
  }
  std::string result;
  return icu::UnicodeString(prepared.data(), count).toUTF8String(result);
}

}  // namespace shale::server
