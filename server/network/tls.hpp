#pragma once

#include <openssl/types.h>

#include <string>

#include "config/settings.hpp"

namespace shale::server {

// Loads the certificate, the key and the clients' authorities. Throws an Error naming the file.
void configure_tls(SSL_CTX* context, const config::Settings& settings);

// The subject of the peer's verified certificate, as in RFC 2253. Empty if it showed none.
std::string peer_subject(const SSL* connection);

}  // namespace shale::server
