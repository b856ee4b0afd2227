#include "query/spill/record_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>

namespace shale::query {
namespace {

constexpr size_t write_buffer_bytes = size_t{256} * 1024;
constexpr size_t read_buffer_bytes = size_t{64} * 1024;

[[noreturn]] void fail_to(std::string_view action, int error) {
  fail(error == ENOSPC ? code::out_of_disk_space : code::operation_failed,
       "could not {} a temporary file: {}", action, std::generic_category().message(error));
}

int create_unlinked_file(const SpillPolicy& policy, std::string_view user) {
  if (!policy.allow_disk_use) {
    fail(code::query_exceeded_memory_limit_no_disk_use_allowed,
         "{} exceeded memory limit of {} bytes, but did not opt in to external sorting. Pass "
         "allowDiskUse: true to opt in.",
         user, policy.memory_bytes);
  }
  std::string path = policy.directory;
  if (path.empty()) {
    const char* configured = secure_getenv("TMPDIR");
    path = configured != nullptr ? configured : "/tmp";
  }
  path += "/shale-spill-XXXXXX";
  const int descriptor = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor < 0) fail_to("create", errno);
  unlink(path.c_str());
  return descriptor;
}

}  // namespace

RecordView RecordView::write(char* out, std::string_view key, DocView document) {
  document::store_little(out, static_cast<uint32_t>(key.size()));
  char* after_key = std::copy(key.begin(), key.end(), out + sizeof(uint32_t));
  std::memcpy(after_key, document.bytes().data(), document.size());
  return RecordView(out);
}

RecordFile::RecordFile(const SpillPolicy& policy, std::string_view user)
    : descriptor_(create_unlinked_file(policy, user)) {}

RecordFile::~RecordFile() {
  close(descriptor_);
}

void RecordFile::append(std::string_view key, DocView document) {
  const size_t start = pending_.size();
  pending_.resize(start + RecordView::size_of(key, document));
  RecordView::write(pending_.data() + start, key, document);
  if (pending_.size() >= write_buffer_bytes) flush();
}

uint64_t RecordFile::flush() {
  for (std::string_view rest = pending_; !rest.empty();) {
    const ssize_t count = write(descriptor_, rest.data(), rest.size());
    if (count < 0 && errno != EINTR) fail_to("write", errno);
    if (count > 0) rest.remove_prefix(count);
  }
  written_ += pending_.size();
  pending_.clear();
  return written_;
}

void RecordFile::read(uint64_t offset, char* out, size_t size) const {
  for (size_t done = 0; done < size;) {
    const ssize_t count =
        pread(descriptor_, out + done, size - done, static_cast<off_t>(offset + done));
    if (count == 0) fail_to("read", EIO);
    if (count < 0 && errno != EINTR) fail_to("read", errno);
    if (count > 0) done += count;
  }
}

bool RecordReader::advance() {
  position_ += record_size_;
  record_size_ = 0;
  if (position_ == buffer_.size() && offset_ == end_) return false;
  require(sizeof(uint32_t));
  require(sizeof(uint32_t) + record().key().size() + sizeof(uint32_t));
  record_size_ = RecordView::size_of(record().key(), record().document());
  require(record_size_);
  return true;
}

void RecordReader::require(size_t size) {
  const size_t held = buffer_.size() - position_;
  if (held >= size) return;
  buffer_.erase(0, position_);
  position_ = 0;
  const size_t more = std::min<uint64_t>(std::max(size - held, read_buffer_bytes), end_ - offset_);
  buffer_.resize(held + more);
  file_->read(offset_, buffer_.data() + held, more);
  offset_ += more;
}

}  // namespace shale::query
