#pragma once

#include <openssl/evp.h>

#include <memory>
#include <string>

#include "document/text.hpp"
#include "document/vocabulary.hpp"

namespace shale::server {

class Md5 {
 public:
  Md5() {
    if (context_ == nullptr || EVP_DigestInit(context_.get(), EVP_md5()) != 1) {
      fail(code::internal_error, "this command needs MD5, which this OpenSSL does not provide");
    }
  }

  void add(std::string_view bytes) { EVP_DigestUpdate(context_.get(), bytes.data(), bytes.size()); }

  std::string finish() {
    unsigned char digest[EVP_MAX_MD_SIZE];
    unsigned size = 0;
    EVP_DigestFinal(context_.get(), digest, &size);
    return document::to_hex({reinterpret_cast<const char*>(digest), size});
  }

 private:
  std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> context_{EVP_MD_CTX_new(), EVP_MD_CTX_free};
};

}  // namespace shale::server
