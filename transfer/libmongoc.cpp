#include "transfer/libmongoc.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <memory>
#include <mutex>
#include <string>

namespace shale::transfer {
namespace {

// libmongoc's log repeats the errors that it returns, and may quote a URI with its password.
// Debian's build starts itself as it is loaded, and may log then, so this has to come earlier.
void silence_libmongoc(int /*argc*/, char** /*argv*/, char** /*environment*/) {
  mongoc_log_set_handler(nullptr, nullptr);
}
[[gnu::used, gnu::section(".preinit_array")]] constexpr auto before_libraries = &silence_libmongoc;

// libmongoc keeps counters in named shared memory, which a killed process would leave behind.
[[gnu::constructor]] void unlink_counters() {
  shm_unlink(("/mongoc-" + std::to_string(getpid())).c_str());
}

}  // namespace

void start_libmongoc() {
  static std::once_flag started;
  std::call_once(started, [] {
    mongoc_init();
    unlink_counters();
  });
}

Document take_reply(bson_t& reply) {
  uint32_t size = 0;
  const std::shared_ptr<uint8_t> bytes(bson_destroy_with_steal(&reply, true, &size), bson_free);
  return Document::share(DocView(reinterpret_cast<const char*>(bytes.get())), bytes);
}

}  // namespace shale::transfer
