#include "storage/cache/document_cache.hpp"

#include <algorithm>
#include <boost/intrusive/list.hpp>
#include <mutex>
#include <unordered_map>

#include <array>
#include "document/assert.hpp"

namespace shale::storage {

using Access = DocumentCache::Access;

struct CachedCollection;

struct CacheEntry : boost::intrusive::list_base_hook<> {
  CachedDocument document;
  CachedCollection* collection = nullptr;
  DocumentCache::Clock::time_point expiry;
  Access queue = Access::bulk;
  bool is_referenced = false;

  // With the entry itself, its nodes in two hash tables, and what the allocator rounds up.
  size_t bytes() const { return document.content.size() * 9 / 8 + 224; }
};

struct CachedCollection {
  int32_t id = 0;
  int64_t write_version = 0;
  std::unordered_map<int64_t, CacheEntry> by_did;
  std::unordered_map<uint64_t, CacheEntry*> by_id;
  // By Access, a moving average of the share of a read's documents that were here.
  double hit_rates[2] = {1, 1};

  double& hit_rate(Access access) { return hit_rates[static_cast<int>(access)]; }

  // A bulk read's next batch is like its last, whereas point reads hit and miss by turns.
  void note_read(Access access, size_t present, size_t wanted) {
    if (wanted == 0) return;
    const double share = static_cast<double>(present) / static_cast<double>(wanted);
    hit_rate(access) += (share - hit_rate(access)) / (access == Access::bulk ? 1 : 16);
  }
};

// How many writes are to do without the cache after a failure, and how many of those are left.
struct WriteBackoff {
  int length = 0;
  int left = 0;
  // The bytes that one collection's successes have not had to read, and that may pay for failures.
  int32_t collection_id = 0;
  size_t saved_bytes = 0;
};

struct CacheQueue {
  boost::intrusive::list<CacheEntry> entries;
  size_t bytes = 0;
};

struct DocumentCache::State {
  explicit State(Clock::time_point (*clock)()) : now(clock) {}

  CacheQueue& queue(Access access) { return queues[static_cast<int>(access)]; }
  WriteBackoff& backoff(Scope scope) { return backoffs[scope.collection_id % backoffs.size()]; }
  size_t bytes() const { return queues[0].bytes + queues[1].bytes; }

  CachedCollection* find(Scope scope) {
    const auto found = collections.find(scope.collection_id);
    if (found == collections.end()) return nullptr;
    return found->second.write_version == scope.write_version ? &found->second : nullptr;
  }

  CacheEntry* find_by_id(Scope scope, uint64_t id_hash) {
    CachedCollection* collection = find(scope);
    if (collection == nullptr) return nullptr;
    const auto found = collection->by_id.find(id_hash);
    return found == collection->by_id.end() || found->second->expiry <= now() ? nullptr
                                                                              : found->second;
  }

  void link(CacheEntry& entry, Access access) {
    entry.queue = access;
    queue(access).entries.push_back(entry);
    queue(access).bytes += entry.bytes();
  }

  void unlink(CacheEntry& entry) {
    CacheQueue& own = queue(entry.queue);
    own.entries.erase(own.entries.iterator_to(entry));
    own.bytes -= entry.bytes();
  }

  void touch(CacheEntry& entry, Access access) {
    if (access == Access::bulk || entry.queue == Access::point) {
      entry.is_referenced = true;
      return;
    }
    unlink(entry);
    link(entry, Access::point);
  }

  void remove(CacheEntry& entry) {
    unlink(entry);
    CachedCollection& collection = *entry.collection;
    // A later document with the same _id may have taken its place there.
    const auto named = collection.by_id.find(entry.document.id_hash);
    if (named != collection.by_id.end() && named->second == &entry) collection.by_id.erase(named);
    const int64_t did = entry.document.did;
    collection.by_did.erase(did);
  }

  // The hash tables do not shrink by themselves.
  void remove_if_empty(const CachedCollection& collection) {
    const int32_t id = collection.id;
    if (collection.by_did.empty()) collections.erase(id);
  }

  void remove_collection(int32_t id) {
    const auto found = collections.find(id);
    if (found == collections.end()) return;
    for (auto& [did, entry] : found->second.by_did) unlink(entry);
    collections.erase(found);
  }

  void evict_to(size_t capacity) {
    while (bytes() > capacity) {
      const Access from = queue(Access::bulk).bytes > capacity / 4 ? Access::bulk : Access::point;
      SHALE_ASSERT(!queue(from).entries.empty());
      CacheEntry& oldest = queue(from).entries.front();
      if (std::exchange(oldest.is_referenced, false)) {
        unlink(oldest);
        link(oldest, from);
        continue;
      }
      const CachedCollection& collection = *oldest.collection;
      remove(oldest);
      remove_if_empty(collection);
      ++counts.evictions;
    }
  }

  Clock::time_point (*const now)();
  std::mutex mutex;
  // Before the queues, which must let go of their entries first.
  std::unordered_map<int32_t, CachedCollection> collections;
  CacheQueue queues[2];
  CacheStatistics counts;
  // By collection, of which several may share one. It must outlast the entry whose failure set it.
  std::array<WriteBackoff, 1024> backoffs;
};

DocumentCache::DocumentCache(size_t capacity, Clock::time_point (*now)())
    : capacity_(capacity), state_(std::make_unique<State>(now)) {}

DocumentCache::~DocumentCache() = default;

uint64_t DocumentCache::hash_of(std::string_view idkey) {
  return std::hash<std::string_view>()(idkey) | 1U;
}

size_t DocumentCache::find(Scope scope, Access access, std::span<const Version> versions,
                           std::span<std::optional<Document>> contents) {
  const Clock::time_point now = state_->now();
  size_t hits = 0;
  const std::lock_guard lock(state_->mutex);
  if (CachedCollection* collection = state_->find(scope)) {
    for (size_t i = 0; i < versions.size(); ++i) {
      const auto found = collection->by_did.find(versions[i].did);
      if (found == collection->by_did.end()) continue;
      CacheEntry& entry = found->second;
      if (entry.document.version != versions[i].version || entry.expiry <= now) {
        state_->remove(entry);
        continue;
      }
      state_->touch(entry, access);
      contents[i] = entry.document.content;
      ++hits;
    }
    collection->note_read(access, hits, versions.size());
    state_->remove_if_empty(*collection);
  }
  state_->counts.hits += static_cast<int64_t>(hits);
  state_->counts.misses += static_cast<int64_t>(versions.size() - hits);
  return hits;
}

std::optional<CachedDocument> DocumentCache::find_by_id(Scope scope, uint64_t id_hash) {
  const std::lock_guard lock(state_->mutex);
  const CacheEntry* entry = state_->find_by_id(scope, id_hash);
  return entry == nullptr ? std::nullopt : std::optional(entry->document);
}

void DocumentCache::insert(Scope scope, Access access, std::span<CachedDocument> documents) {
  if (documents.empty()) return;
  const Clock::time_point expiry = state_->now() + lifetime;
  const std::lock_guard lock(state_->mutex);
  if (state_->find(scope) == nullptr) state_->remove_collection(scope.collection_id);
  CachedCollection& collection = state_->collections[scope.collection_id];
  collection.id = scope.collection_id;
  collection.write_version = scope.write_version;
  for (CachedDocument& document : documents) {
    Access queue = access;
    auto [found, is_new] = collection.by_did.try_emplace(document.did);
    if (!is_new) {
      if (found->second.queue == Access::point) queue = Access::point;
      state_->remove(found->second);
      found = collection.by_did.try_emplace(document.did).first;
    }
    CacheEntry& entry = found->second;
    entry.document = std::move(document);
    entry.collection = &collection;
    entry.expiry = expiry;
    if (entry.document.id_hash != 0) collection.by_id[entry.document.id_hash] = &entry;
    state_->link(entry, queue);
  }
  state_->evict_to(capacity_);
}

void DocumentCache::erase(Scope scope, std::span<const int64_t> dids) {
  if (dids.empty()) return;
  const std::lock_guard lock(state_->mutex);
  CachedCollection* collection = state_->find(scope);
  if (collection == nullptr) return;
  for (const int64_t did : dids) {
    const auto found = collection->by_did.find(did);
    if (found != collection->by_did.end()) state_->remove(found->second);
  }
  state_->remove_if_empty(*collection);
}

void DocumentCache::erase_by_id(Scope scope, uint64_t id_hash) {
  if (const auto known = find_by_id(scope, id_hash)) erase(scope, {&known->did, 1});
}

void DocumentCache::erase_collection(int32_t collection_id) {
  const std::lock_guard lock(state_->mutex);
  state_->remove_collection(collection_id);
}

bool DocumentCache::expects_hits(Scope scope, Access access) const {
  const std::lock_guard lock(state_->mutex);
  CachedCollection* collection = state_->find(scope);
  return collection != nullptr && collection->hit_rate(access) > 0.5;
}

void DocumentCache::note_direct_read(Scope scope, Access access, std::span<const int64_t> dids) {
  const std::lock_guard lock(state_->mutex);
  state_->counts.misses += std::ssize(dids);
  CachedCollection* collection = state_->find(scope);
  if (collection == nullptr) return;
  const auto is_here = [&](int64_t did) { return collection->by_did.contains(did); };
  collection->note_read(access, std::ranges::count_if(dids, is_here), dids.size());
}

bool DocumentCache::has_other_scope(Scope scope) const {
  const std::lock_guard lock(state_->mutex);
  return state_->find(scope) == nullptr && state_->collections.contains(scope.collection_id);
}

bool DocumentCache::has_room() const {
  const std::lock_guard lock(state_->mutex);
  return state_->bytes() < capacity_ - capacity_ / 16;
}

// Past that, a scan would soon evict what it has added itself.
bool DocumentCache::admits_more(size_t added_bytes) const {
  return added_bytes < capacity_ / 8 || has_room();
}

std::optional<CachedDocument> DocumentCache::find_for_write(Scope scope, uint64_t id_hash) {
  const std::lock_guard lock(state_->mutex);
  const CacheEntry* entry = state_->find_by_id(scope, id_hash);
  if (entry == nullptr || entry->document.row_digest == 0) return std::nullopt;
  WriteBackoff& backoff = state_->backoff(scope);
  if (backoff.left == 0) return entry->document;
  --backoff.left;
  return std::nullopt;
}

void DocumentCache::note_conditional_write(Scope scope, bool succeeded, size_t document_bytes) {
  constexpr int least_backoff = 32;
  constexpr int most_backoff = 4096;
  constexpr size_t bytes_worth_a_failure = size_t{128} * 1024;
  constexpr size_t most_saved_bytes = 4 * bytes_worth_a_failure;
  const std::lock_guard lock(state_->mutex);
  ++(succeeded ? state_->counts.hits : state_->counts.outdated_writes);
  auto& [length, left, collection_id, saved_bytes] = state_->backoff(scope);
  if (std::exchange(collection_id, scope.collection_id) != scope.collection_id) saved_bytes = 0;
  if (succeeded) {
    length = std::max(length - 1, 0);
    saved_bytes = std::min(saved_bytes + document_bytes, most_saved_bytes);
  } else if (saved_bytes >= bytes_worth_a_failure) {
    saved_bytes -= bytes_worth_a_failure;
  } else {
    left = length = std::min(length * 2 + least_backoff, most_backoff);
  }
}

CacheStatistics DocumentCache::statistics() const {
  const std::lock_guard lock(state_->mutex);
  CacheStatistics statistics = state_->counts;
  for (const CacheQueue& queue : state_->queues) statistics.documents += std::ssize(queue.entries);
  statistics.bytes = static_cast<int64_t>(state_->bytes());
  statistics.capacity = static_cast<int64_t>(capacity_);
  return statistics;
}

}  // namespace shale::storage
