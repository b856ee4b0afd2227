#include "query/timestamps.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>

namespace shale::query {

Value current_date() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return Value::date(std::chrono::duration_cast<std::chrono::milliseconds>(now).count());
}

Value next_timestamp() {
  static std::atomic<uint64_t> latest = 0;
  const uint64_t this_second = static_cast<uint64_t>(current_date().as_date() / 1000) << 32;
  uint64_t previous = latest;
  uint64_t next = 0;
  do {
    next = std::max(previous, this_second) + 1;
  } while (!latest.compare_exchange_weak(previous, next));
  return Value::timestamp(next);
}

bool wants_timestamp(Element field) {
  return field.value.is(Type::timestamp) && field.value.as_timestamp() == 0 && field.key != "_id";
}

}  // namespace shale::query
