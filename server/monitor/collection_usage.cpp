#include "server/monitor/collection_usage.hpp"

#include <mutex>

namespace shale::server {
namespace {

// In the order of OpKind.
constexpr std::string_view top_names[] = {"insert", "queries", "update",
                                          "remove", "getmore", "commands"};

Document time_and_count(int64_t micros, int64_t count) {
  return {{"time", micros}, {"count", count}};
}

// There are no such locks, but mongotop takes them for the time spent reading and writing.
Document top_entry(const CollectionUsage::Counts& counts) {
  int64_t micros = 0;
  int64_t count = 0;
  for (const CollectionUsage::Tally& tally : counts.operations) {
    micros += tally.micros;
    count += tally.count;
  }
  const auto of = [&](LatencyKind kind) {
    const Histogram& histogram = counts.latencies[static_cast<size_t>(kind)];
    return time_and_count(histogram.total_micros, histogram.count());
  };
  DocBuilder entry;
  entry.add("total", time_and_count(micros, count))
      .add("readLock", of(LatencyKind::reads))
      .add("writeLock", of(LatencyKind::writes));
  for (size_t kind = 0; kind < counts.operations.size(); ++kind) {
    const CollectionUsage::Tally& tally = counts.operations[kind];
    entry.add(top_names[kind], time_and_count(tally.micros, tally.count));
  }
  return entry.finish();
}

}  // namespace

void CollectionUsage::add(Name name, OpKind kind, LatencyKind latency, int64_t micros) {
  const auto add_to = [&](Counts& counts) {
    Tally& tally = counts.operations[static_cast<size_t>(kind)];
    tally.micros += micros;
    ++tally.count;
    counts.latencies[static_cast<size_t>(latency)].add(micros);
  };
  {
    const std::shared_lock lock(mutex_);
    if (const auto found = counts_.find(name); found != counts_.end()) return add_to(found->second);
    if (counts_.size() >= most_names) return;
  }
  const std::lock_guard lock(mutex_);
  add_to(counts_[{std::string(name.first), std::string(name.second)}]);
}

void CollectionUsage::forget(Name name) {
  const std::lock_guard lock(mutex_);
  auto entry = counts_.lower_bound(name);
  while (entry != counts_.end() && entry->first.first == name.first &&
         (name.second.empty() || entry->first.second == name.second)) {
    entry = counts_.erase(entry);
  }
}

Document CollectionUsage::latency_stats(const query::Namespace& name, bool with_histograms) const {
  static const Counts none;
  const std::shared_lock lock(mutex_);
  const auto found = counts_.find(Name(name.database, name.collection));
  return describe_latencies((found == counts_.end() ? none : found->second).latencies,
                            with_histograms);
}

Document CollectionUsage::totals() const {
  DocBuilder totals;
  totals.add("note", "all times in microseconds");
  const std::shared_lock lock(mutex_);
  for (const auto& [name, counts] : counts_) {
    totals.add(name.first + '.' + name.second, top_entry(counts));
  }
  return totals.finish();
}

}  // namespace shale::server
