#include "mapper/rows.hpp"

#include <algorithm>
#include <cstring>
#include <tuple>

namespace shale::mapper {
namespace {

template <typename Number>
std::span<const Row> rows_where(std::span<const Row> rows, Number Row::*member, Number value) {
  const auto first = std::partition_point(rows.begin(), rows.end(),
                                          [&](const Row& row) { return row.*member < value; });
  return {first,
          std::find_if(first, rows.end(), [&](const Row& row) { return row.*member != value; })};
}

}  // namespace

std::span<const Row> TableRows::rows_of(int64_t did) const {
  return rows_where<int64_t>(rows, &Row::did, did);
}

void TableRows::sort() {
  const auto before = [](const Row& left, const Row& right) {
    return std::tie(left.did, left.pid, left.seq) < std::tie(right.did, right.pid, right.seq);
  };
  if (!std::is_sorted(rows.begin(), rows.end(), before))
    std::sort(rows.begin(), rows.end(), before);
}

std::span<const Row> children_of(std::span<const Row> rows, int32_t pid) {
  return rows_where(rows, &Row::pid, pid);
}

std::string_view RowSet::keep(std::string_view bytes) {
  if (bytes.size() > free_.size() || free_.empty()) {
    const size_t size = std::max(bytes.size(), size_t{512} << std::min<size_t>(owners_.size(), 8));
    auto block = std::make_shared_for_overwrite<char[]>(size);
    free_ = {block.get(), size};
    owners_.push_back(std::move(block));
  }
  const std::string_view copy(free_.data(), bytes.copy(free_.data(), bytes.size()));
  free_ = free_.subspan(bytes.size());
  return copy;
}

}  // namespace shale::mapper
