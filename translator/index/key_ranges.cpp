#include "translator/index/key_ranges.hpp"

#include <algorithm>

#include "document/ordered_key.hpp"
#include "mapper/index_keys.hpp"

namespace shale::translator {
namespace {

using mapper::max_key_bytes;

std::string extended(std::string key, const KeyPart& part, ValueView value) {
  document::append_ordered_key(key, value, part.collator, part.descending);
  return key;
}

// The least key, of those that start with `prefix`, that lies beyond the edge in the index's order.
std::string key_at(const std::string& prefix, const KeyPart& part, const Edge& edge) {
  std::string key = extended(prefix, part, edge.value);
  return edge.after != part.descending ? document::after_prefix(std::move(key)) : key;
}

// The keys of every combination of the parts' points.
std::vector<std::string> prefixes_of(std::span<const KeyPart> parts) {
  std::vector<std::string> prefixes(1);
  for (const KeyPart& part : parts) {
    std::vector<std::string> longer;
    for (const std::string& prefix : prefixes) {
      for (const Interval& point : part.values.intervals()) {
        longer.push_back(extended(prefix, part, point.low.value));
      }
    }
    prefixes = std::move(longer);
  }
  return prefixes;
}

std::vector<KeyRange> merged(std::vector<KeyRange> ranges) {
  std::sort(ranges.begin(), ranges.end(),
            [](const KeyRange& left, const KeyRange& right) { return left.low < right.low; });
  std::vector<KeyRange> disjoint;
  for (KeyRange& range : ranges) {
    if (range.low >= range.high) continue;
    if (disjoint.empty() || disjoint.back().high <= range.low) {
      disjoint.push_back(std::move(range));
    } else if (disjoint.back().high < range.high) {
      disjoint.back().high = std::move(range.high);
    }
  }
  return disjoint;
}

}  // namespace

KeyRange single_key(std::string key) {
  KeyRange range{mapper::stored_key(std::move(key))};
  range.high = range.low + '\0';
  return range;
}

KeyRange stored_range(std::string low, std::string high) {
  if (low.size() > max_key_bytes) low.resize(max_key_bytes);
  if (high.size() > max_key_bytes) high = document::after_prefix(high.substr(0, max_key_bytes));
  return {std::move(low), std::move(high)};
}

KeyRanges key_ranges(const Candidate& candidate) {
  if (candidate.parts.empty()) return {{{"", end_of_keys}}};
  const std::span<const KeyPart> parts = candidate.parts;
  const KeyPart& last = parts.back();
  KeyRanges result;
  if (candidate.whole_key && last.values.is_points()) {
    for (std::string& key : prefixes_of(parts)) result.ranges.push_back(single_key(std::move(key)));
  } else {
    for (const std::string& prefix : prefixes_of(parts.first(parts.size() - 1))) {
      for (const Interval& interval : last.values.intervals()) {
        std::string low = key_at(prefix, last, last.descending ? interval.high : interval.low);
        std::string high = key_at(prefix, last, last.descending ? interval.low : interval.high);
        result.widened |= std::max(low.size(), high.size()) > max_key_bytes;
        result.ranges.push_back(stored_range(std::move(low), std::move(high)));
      }
    }
  }
  result.ranges = merged(std::move(result.ranges));
  return result;
}

bool note_shared_bytes(const Candidate& candidate, size_t parts, std::vector<KeyRange>& ranges) {
  std::vector<std::string> prefixes = prefixes_of(std::span(candidate.parts).first(parts));
  std::sort(prefixes.begin(), prefixes.end());
  for (KeyRange& range : ranges) {
    // No ordered key starts with another, so only the last that is not greater can be the range's.
    const auto greater = std::upper_bound(prefixes.begin(), prefixes.end(), range.low);
    if (greater == prefixes.begin() || !range.low.starts_with(greater[-1])) return false;
    range.shared = greater[-1].size();
  }
  return true;
}

}  // namespace shale::translator
