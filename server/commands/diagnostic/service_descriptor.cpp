#include "server/commands/diagnostic/service_descriptor.hpp"

#include <mutex>

namespace shale::server {
namespace {

std::mutex descriptor_mutex;
std::string descriptor_label;

}  // namespace

std::string service_descriptor() {
  const std::lock_guard lock(descriptor_mutex);
  return descriptor_label;
}

void set_service_descriptor(std::string_view label) {
  const std::lock_guard lock(descriptor_mutex);
  descriptor_label = label;
}

}  // namespace shale::server
