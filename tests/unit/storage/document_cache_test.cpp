#include "storage/cache/document_cache.hpp"

#include <gtest/gtest.h>

#include <random>

namespace shale::storage {
namespace {

using Access = DocumentCache::Access;

constexpr DocumentCache::Scope books{1, 1};

Document content_of(int64_t did, uint32_t version) {
  return {{"did", did}, {"version", int64_t{version}}, {"text", std::string(700, 'x')}};
}

void put(DocumentCache& cache, int64_t did, uint32_t version, Access access = Access::point,
         DocumentCache::Scope scope = books) {
  CachedDocument entry{did, version, 1, static_cast<uint64_t>(did) + 1, content_of(did, version)};
  cache.insert(scope, access, {&entry, 1});
}

std::optional<Document> get(DocumentCache& cache, int64_t did, uint32_t version,
                            DocumentCache::Scope scope = books) {
  const DocumentCache::Version wanted{did, version};
  std::optional<Document> content;
  cache.find(scope, Access::point, {&wanted, 1}, {&content, 1});
  return content;
}

TEST(DocumentCache, GivesOnlyTheVersionAndScopeThatAreAskedFor) {
  DocumentCache cache(1 << 20);
  put(cache, 1, 7);
  EXPECT_TRUE(get(cache, 1, 7));
  EXPECT_FALSE(get(cache, 1, 7, {1, 2}));
  EXPECT_FALSE(get(cache, 1, 7, {2, 1}));
  EXPECT_FALSE(get(cache, 1, 8));
  put(cache, 2, 7);
  put(cache, 3, 7, Access::point, {1, 2});
  EXPECT_EQ(cache.statistics().documents, 1);
}

TEST(DocumentCache, AnEntryExpiresAlthoughItIsUsed) {
  static DocumentCache::Clock::time_point now;
  DocumentCache cache(1 << 20, [] { return now; });
  put(cache, 1, 7);
  now += DocumentCache::lifetime - std::chrono::seconds(1);
  EXPECT_TRUE(get(cache, 1, 7));
  now += std::chrono::seconds(1);
  EXPECT_FALSE(cache.find_for_write(books, 2));
  EXPECT_FALSE(get(cache, 1, 7));
}

TEST(DocumentCache, BulkEntriesTakeAtMostAQuarterFromTheOthers) {
  DocumentCache cache(100'000);
  for (int64_t did = 0; did < 64; ++did) put(cache, did, 1);
  for (int64_t did = 100; did < 1000; ++did) put(cache, did, 1, Access::bulk);
  for (int64_t did = 0; did < 64; ++did) EXPECT_TRUE(get(cache, did, 1)) << did;
}

TEST(DocumentCache, WritesDoWithoutItForLongerAfterEachFailure) {
  DocumentCache cache(1 << 20);
  put(cache, 1, 7);
  const auto skipped_after_failure = [&] {
    cache.note_conditional_write(books, false, 700);
    int skipped = 0;
    while (!cache.find_for_write(books, 2)) ++skipped;
    return skipped;
  };
  const int first = skipped_after_failure();
  EXPECT_GT(first, 0);
  EXPECT_GT(skipped_after_failure(), first);
}

TEST(DocumentCache, RareFailuresAreToleratedOnlyWhereDocumentsAreLarge) {
  const auto writes_from_cache = [](size_t bytes, int one_failure_in) {
    DocumentCache cache(1 << 20);
    put(cache, 1, 7);
    int tried = 0;
    for (int write = 0; write < 10'000; ++write) {
      if (!cache.find_for_write(books, 2)) continue;
      cache.note_conditional_write(books, ++tried % one_failure_in != 0, bytes);
    }
    return tried;
  };
  EXPECT_EQ(writes_from_cache(10'000, 25), 10'000);
  EXPECT_LT(writes_from_cache(10'000, 2), 100);
  EXPECT_LT(writes_from_cache(100, 25), 1000);
}

TEST(DocumentCache, RandomOperationsStayWithinItsSizeAndGiveOnlyWhatWasPut) {
  constexpr size_t capacity = 20'000;
  DocumentCache cache(capacity);
  std::mt19937 random(1);
  for (int step = 0; step < 20'000; ++step) {
    const DocumentCache::Scope scope{static_cast<int32_t>(random() % 2), step / 1000};
    const auto did = static_cast<int64_t>(random() % 30);
    const auto version = static_cast<uint32_t>(random() % 2);
    switch (random() % 8) {
      case 0: cache.erase(scope, {&did, 1}); break;
      case 1: cache.erase_by_id(scope, did + 1); break;
      case 2:
      case 3: put(cache, did, version, Access::bulk, scope); break;
      case 4: put(cache, did, version, Access::point, scope); break;
      default:
        if (const auto found = get(cache, did, version, scope)) {
          ASSERT_EQ(found->bytes(), content_of(did, version).bytes());
        }
    }
    ASSERT_LE(cache.statistics().bytes, capacity);
  }
  EXPECT_GT(cache.statistics().hits, 100);
  EXPECT_GT(cache.statistics().evictions, 100);
  cache.erase_collection(0);
  cache.erase_collection(1);
  EXPECT_EQ(cache.statistics().bytes, 0);
}

}  // namespace
}  // namespace shale::storage
