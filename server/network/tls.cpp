#include "server/network/tls.hpp"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <cstring>
#include <memory>

#include "document/vocabulary.hpp"

namespace shale::server {
namespace {

void check_loaded(int status, std::string_view what, const std::string& path) {
  if (status == 1) return;
  const unsigned long error = ERR_get_error();
  const char* reason = ERR_SYSTEM_ERROR(error) ? std::strerror(ERR_GET_REASON(error))
                                               : ERR_reason_error_string(error);
  fail(code::bad_value, "cannot use {} as {}: {}; give a PEM file, without a passphrase", path,
       what, reason != nullptr ? reason : "unknown error");
}

}  // namespace

void configure_tls(SSL_CTX* context, const config::Settings& settings) {
  SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
  SSL_CTX_set_mode(context, SSL_MODE_RELEASE_BUFFERS);
  // Drivers keep their connections, so resuming sessions would save little.
  SSL_CTX_set_options(context, SSL_OP_NO_RENEGOTIATION | SSL_OP_NO_TICKET);
  SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
  SSL_CTX_set_num_tickets(context, 0);
  // OpenSSL would otherwise ask for a passphrase at the terminal.
  SSL_CTX_set_default_passwd_cb(context, [](char*, int, int, void*) { return -1; });

  const std::string& chain = settings.tls_certificate;
  const std::string& key = settings.tls_key.empty() ? chain : settings.tls_key;
  check_loaded(SSL_CTX_use_certificate_chain_file(context, chain.c_str()), "a certificate", chain);
  check_loaded(SSL_CTX_use_PrivateKey_file(context, key.c_str(), SSL_FILETYPE_PEM), "a key", key);
  check_loaded(SSL_CTX_check_private_key(context), "the certificate's key", key);

  const std::string& authorities = settings.tls_client_ca;
  if (authorities.empty()) return;
  check_loaded(SSL_CTX_load_verify_file(context, authorities.c_str()), "authorities", authorities);
  SSL_CTX_set_client_CA_list(context, SSL_load_client_CA_file(authorities.c_str()));
  const int insist = settings.tls_client_optional ? 0 : SSL_VERIFY_FAIL_IF_NO_PEER_CERT;
  SSL_CTX_set_verify(context, SSL_VERIFY_PEER | insist, nullptr);
}

std::string peer_subject(const SSL* connection) {
  const X509* certificate = SSL_get0_peer_certificate(connection);
  if (certificate == nullptr || SSL_get_verify_result(connection) != X509_V_OK) return {};
  const std::unique_ptr<BIO, int (*)(BIO*)> text(BIO_new(BIO_s_mem()), BIO_free);
  X509_NAME_print_ex(text.get(), X509_get_subject_name(certificate), 0,
                     XN_FLAG_RFC2253 & ~ASN1_STRFLGS_ESC_MSB);
  char* bytes = nullptr;
  const long size = BIO_get_mem_data(text.get(), &bytes);
  return size > 0 ? std::string(bytes, size) : std::string();
}

}  // namespace shale::server
