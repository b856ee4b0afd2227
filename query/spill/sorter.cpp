#include "query/spill/sorter.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace shale::query {
namespace {

constexpr size_t min_block_bytes = size_t{4} * 1024;
constexpr size_t max_block_bytes = size_t{1024} * 1024;
// With a small limit, sorting after every few records would cost more than holding some extra.
constexpr size_t min_surplus = 256;
constexpr size_t records_between_checks = 1024;

uint64_t prefix_of(std::string_view key) {
  char bytes[sizeof(uint64_t)] = {};
  key.copy(bytes, sizeof bytes);
  return document::load_big<uint64_t>(bytes);
}

}  // namespace

Sorter::Sorter(ContextPtr context, std::optional<int64_t> limit)
    : context_(std::move(context)), limit_(limit.value_or(std::numeric_limits<int64_t>::max())) {}

void Sorter::add(std::string_view key, DocView document) {
  if (limit_ == 0 || (cutoff_ && key >= *cutoff_)) return;
  hold(key, document);
  if (entries_.size() % records_between_checks == 0) context_->interrupt->check();

  const size_t budget = context_->spill.memory_bytes;
  const size_t surplus = entries_.size() - std::min(entries_.size(), limit_);
  if (surplus >= std::max(limit_, min_surplus) || (surplus > 0 && held_bytes_ > budget)) {
    drop_past_limit();
    // Records that fill most of the memory would be sorted again after every few additions.
    if (held_bytes_ > budget / 2 && context_->spill.allow_disk_use) write_run();
  }
  if (held_bytes_ > budget) write_run();
}

void Sorter::hold(std::string_view key, DocView document) {
  const size_t size = RecordView::size_of(key, document);
  if (size > free_bytes_) {
    free_bytes_ = std::max(size, std::clamp(held_bytes_, min_block_bytes, max_block_bytes));
    free_ = blocks_.emplace_back(std::make_unique_for_overwrite<char[]>(free_bytes_)).get();
  }
  entries_.push_back({prefix_of(key), RecordView::write(free_, key, document)});
  free_ += size;
  free_bytes_ -= size;
  held_bytes_ += size + 2 * sizeof(Entry);  // a stable sort needs room for a second Entry
}

void Sorter::sort_held() {
  std::stable_sort(entries_.begin(), entries_.end(), [](const Entry& left, const Entry& right) {
    if (left.prefix != right.prefix) return left.prefix < right.prefix;
    return left.record.key() < right.record.key();
  });
  if (entries_.size() < limit_ || entries_.empty()) return;
  entries_.erase(entries_.begin() + static_cast<ptrdiff_t>(limit_), entries_.end());
  cutoff_ = entries_.back().record.key();
}

void Sorter::release_held() {
  entries_.clear();
  blocks_.clear();
  free_bytes_ = held_bytes_ = 0;
}

void Sorter::drop_past_limit() {
  sort_held();
  const auto kept = std::move(entries_);
  const auto kept_blocks = std::move(blocks_);
  release_held();
  for (const Entry& entry : kept) hold(entry.record.key(), entry.record.document());
}

void Sorter::write_run() {
  if (!file_) file_ = std::make_shared<RecordFile>(context_->spill, "Sort");
  sort_held();
  for (const Entry& entry : entries_) file_->append(entry.record.key(), entry.record.document());
  run_ends_.push_back(file_->flush());
  release_held();
}

void Sorter::start_reading() {
  reading_ = true;
  if (!file_) return sort_held();
  write_run();
  entries_.shrink_to_fit();
  uint64_t begin = 0;
  for (const uint64_t end : run_ends_) {
    auto head = std::make_unique<Head>(Head{{file_, std::exchange(begin, end), end}, heap_.size()});
    if (head->reader.advance()) heap_.push_back(std::move(head));
  }
  std::make_heap(heap_.begin(), heap_.end(), comes_later);
}

std::optional<RecordView> Sorter::next() {
  if (!reading_) start_reading();
  if (returned_ == limit_) return std::nullopt;
  if (returned_ % records_between_checks == 0) context_->interrupt->check();
  if (file_) return next_merged();
  if (returned_ == entries_.size()) return std::nullopt;
  return entries_[returned_++].record;
}

std::optional<Document> Sorter::next_document() {
  const std::optional<RecordView> record = next();
  return record ? std::optional(Document(record->document())) : std::nullopt;
}

// Between calls, the run whose record was returned waits behind the heap.
std::optional<RecordView> Sorter::next_merged() {
  if (returned_ > 0 && !heap_.empty()) {
    if (heap_.back()->reader.advance()) {
      std::push_heap(heap_.begin(), heap_.end(), comes_later);
    } else {
      heap_.pop_back();
    }
  }
  if (heap_.empty()) return std::nullopt;
  std::pop_heap(heap_.begin(), heap_.end(), comes_later);
  ++returned_;
  return heap_.back()->reader.record();
}

bool Sorter::comes_later(const std::unique_ptr<Head>& left, const std::unique_ptr<Head>& right) {
  const int order = left->reader.record().key().compare(right->reader.record().key());
  return order != 0 ? order > 0 : left->run > right->run;
}

}  // namespace shale::query
