#pragma once

// The machine that the server runs on, as Linux describes it.

#include <string>

#include "document/vocabulary.hpp"

namespace shale::server {

std::string host_name();

// The sections of hostInfo. What the machine does not tell is left out.
void add_host_info(DocBuilder& reply);

}  // namespace shale::server
