#include "storage/background/tasks.hpp"
#include "storage/maintenance/key_check.hpp"

namespace shale::storage {

const BackgroundTask key_checking{
    .name = "checking index keys",
    .period = [](const StoreOptions&) { return std::chrono::seconds(10); },
    .run_on_store = check_index_keys};

}  // namespace shale::storage
