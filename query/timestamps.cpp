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
  // Counting from the microsecond makes the timestamps of different servers comparable.
  const auto since_epoch = std::chrono::system_clock::now().time_since_epoch();
  const auto micros = static_cast<uint64_t>(since_epoch / std::chrono::microseconds(1));
  const uint64_t now = (micros / 1'000'000) << 32 | micros % 1'000'000;
  uint64_t previous = latest;
  uint64_t next = 0;
  do {
    next = std::max(previous, now) + 1;
  } while (!latest.compare_exchange_weak(previous, next));
  return Value::timestamp(next);
}

bool wants_timestamp(Element field) {
  return field.value.is(Type::timestamp) && field.value.as_timestamp() == 0 && field.key != "_id";
}

}  // namespace shale::query
