#pragma once

// Whole documents, each with the version of the root row that it was read from or written to.
//
// The cache never knows what is current, and needs no invalidation to be right. An entry only says
// "this version of this document has this content", which stays true for ever. Whoever uses one
// first has PostgreSQL confirm the version; storage/cache/versions.hpp says why that is enough.
//
// Each kind of Access has a queue, which is evicted by second chance. That of scans and bulk writes
// can take no more than a quarter of the cache from that of point accesses.

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "document/vocabulary.hpp"

namespace shale::storage {

struct CachedDocument {
  int64_t did = 0;
  uint32_t version = 0;
  // See mapper/row_digest.hpp. 0 if it is unknown.
  uint64_t row_digest = 0;
  // Of its idkey. 0 if it cannot be found by _id.
  uint64_t id_hash = 0;
  // It must own no more memory than its own bytes.
  Document content;
};

struct CacheStatistics {
  int64_t hits = 0;
  int64_t misses = 0;
  int64_t evictions = 0;
  // Writes that were based on an entry, and that PostgreSQL refused because it was outdated.
  int64_t outdated_writes = 0;
  int64_t documents = 0;
  int64_t bytes = 0;
  int64_t capacity = 0;
};

// Thread-safe.
class DocumentCache {
 public:
  using Clock = std::chrono::steady_clock;
  // How long an entry may be used. See storage/cache/versions.hpp.
  static constexpr std::chrono::hours lifetime{1};

  // Versions are comparable only within one write version of one collection.
  struct Scope {
    int32_t collection_id;
    int64_t write_version;
  };
  struct Version {
    int64_t did;
    uint32_t version;
  };
  enum class Access : uint8_t { point, bulk };

  explicit DocumentCache(size_t capacity, Clock::time_point (*now)() = Clock::now);
  ~DocumentCache();

  static uint64_t hash_of(std::string_view idkey);

  // Sets `contents[i]` for each of the versions that is here, and returns how many those are.
  size_t find(Scope scope, Access access, std::span<const Version> versions,
              std::span<std::optional<Document>> contents);
  // The last known version of a document with this hash. It may be outdated, or another's.
  std::optional<CachedDocument> find_by_id(Scope scope, uint64_t id_hash);

  // Replaces any other versions of the documents, and everything of another write version.
  void insert(Scope scope, Access access, std::span<CachedDocument> documents);
  // Whether that would drop the entries of another write version.
  bool has_other_scope(Scope scope) const;
  // These only free memory, and spare someone a try that would fail.
  void erase(Scope scope, std::span<const int64_t> dids);
  void erase_by_id(Scope scope, uint64_t id_hash);
  void erase_collection(int32_t collection_id);

  // Whether most documents of recent reads were here, so that asking for versions first would pay.
  bool expects_hits(Scope scope, Access access) const;
  // For a read that went to the tables at once: counts its misses, and notes how many were here.
  void note_direct_read(Scope scope, Access access, std::span<const int64_t> dids);
  // Whether there is room without evicting. A bulk write adds to the cache only then.
  bool has_room() const;
  // Whether to add to it for a bulk read that has added so many bytes so far.
  bool admits_more(size_t added_bytes) const;
  bool admits(DocView document) const { return document.size() <= capacity_ / 64; }

  // As find_by_id(), for a write that will be conditional on the version. After one that fails,
  // this gives nothing for a while, since each failure costs a round trip and a line in
  // PostgreSQL's log. But failures that are rare beside the bytes that successes have saved reading
  // are tolerated, or a few collisions would make every write read a large document again.
  std::optional<CachedDocument> find_for_write(Scope scope, uint64_t id_hash);
  void note_conditional_write(Scope scope, bool succeeded, size_t document_bytes);

  CacheStatistics statistics() const;

 private:
  struct State;

  const size_t capacity_;
  const std::unique_ptr<State> state_;
};

}  // namespace shale::storage
