#pragma once

// The parameter automationServiceDescriptor: a label that a deployment tool gives a server, and
// that `hello` shows. Thread-safe.

#include <string>
#include <string_view>

namespace shale::server {

constexpr std::string_view service_descriptor_name = "automationServiceDescriptor";

// Empty if there is none.
std::string service_descriptor();
void set_service_descriptor(std::string_view label);

}  // namespace shale::server
