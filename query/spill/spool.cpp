#include "query/spill/spool.hpp"

#include <algorithm>

#include "query/spill/record_file.hpp"

namespace shale::query {
namespace {

// Sequential reads from the page cache are nearly as fast as memory, so holding more gains little.
constexpr size_t preferred_bytes = size_t{16} * 1024 * 1024;
// What a held Document costs beyond its bytes.
constexpr size_t document_overhead = 96;

class SpoolStream final : public Stream {
 public:
  SpoolStream(std::shared_ptr<const std::vector<Document>> held, RecordReader rest)
      : held_(std::move(held)), held_count_(held_->size()), rest_(std::move(rest)) {}

  std::optional<Document> next() override {
    if (position_ < held_count_) return (*held_)[position_++];
    if (!rest_.advance()) return std::nullopt;
    return Document(rest_.record().document());
  }

 private:
  std::shared_ptr<const std::vector<Document>> held_;
  size_t held_count_;
  size_t position_ = 0;
  RecordReader rest_;
};

}  // namespace

Spool::Spool(SpillPolicy policy) : policy_(std::move(policy)) {
  if (policy_.allow_disk_use)
    policy_.memory_bytes = std::min(policy_.memory_bytes, preferred_bytes);
}

Spool Spool::always_spilling(SpillPolicy policy) {
  policy.allow_disk_use = true;
  return Spool(std::move(policy));
}

void Spool::add(DocView document) {
  if (held_bytes_ <= policy_.memory_bytes) {
    held_->emplace_back(document);
    held_bytes_ += document.size() + document_overhead;
  } else {
    if (!file_) file_ = std::make_shared<RecordFile>(policy_, "The operation");
    file_->append({}, document);
  }
  ++count_;
}

void Spool::add_all(Stream& input) {
  while (const std::optional<Document> document = input.next()) add(*document);
}

StreamPtr Spool::read() const {
  return std::make_unique<SpoolStream>(held_, RecordReader(file_, 0, file_ ? file_->flush() : 0));
}

}  // namespace shale::query
