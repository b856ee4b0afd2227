#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "query/context.hpp"
#include "query/spill/record_file.hpp"

namespace shale::query {

// A stable external sort of documents by the bytes of their keys: add() them all, then read them
// with next(). What exceeds the context's memory goes to disk in sorted runs, merged on reading.
class Sorter {
 public:
  // Only the first `limit` records are returned, and little more than those is ever held.
  explicit Sorter(ContextPtr context, std::optional<int64_t> limit = std::nullopt);

  // Copies both.
  void add(std::string_view key, DocView document);
  // Valid until the next call. Nothing may be added after the first.
  std::optional<RecordView> next();
  // A copy of the next record's document.
  std::optional<Document> next_document();

 private:
  struct Entry {
    uint64_t prefix;  // the key's first bytes, which decide most comparisons without a cache miss
    RecordView record;
  };
  struct Head {
    RecordReader reader;
    size_t run;
  };

  void hold(std::string_view key, DocView document);
  void sort_held();
  void release_held();
  void drop_past_limit();
  void write_run();
  void start_reading();
  std::optional<RecordView> next_merged();
  static bool comes_later(const std::unique_ptr<Head>& left, const std::unique_ptr<Head>& right);

  ContextPtr context_;
  size_t limit_;
  // Once `limit_` records are known to come no later than this key.
  std::optional<std::string> cutoff_;

  std::vector<Entry> entries_;
  std::vector<std::unique_ptr<char[]>> blocks_;
  char* free_ = nullptr;
  size_t free_bytes_ = 0;
  size_t held_bytes_ = 0;

  std::shared_ptr<RecordFile> file_;
  std::vector<uint64_t> run_ends_;
  std::vector<std::unique_ptr<Head>> heap_;

  bool reading_ = false;
  size_t returned_ = 0;
};

}  // namespace shale::query
