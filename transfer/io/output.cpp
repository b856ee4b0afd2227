#include "transfer/io/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <atomic>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

#include "document/vocabulary.hpp"

namespace shale::transfer {

Output::Output(const std::string& path) : name_(path == "-" ? "standard output" : path) {
  const int descriptor = open_descriptor(path);
  if (descriptor < 0) raise();
  // In mode T, zlib only buffers.
  file_ = gzdopen(descriptor, path.ends_with(".gz") ? "wb" : "wbT");
  if (file_ == nullptr) throw std::bad_alloc();
  gzbuffer(file_, 128 * 1024);
}

int Output::open_descriptor(const std::string& path) {
  if (path == "-") return dup(STDOUT_FILENO);
  struct stat older {};
  const bool exists = stat(path.c_str(), &older) == 0;
  if (exists && !S_ISREG(older.st_mode)) return open(path.c_str(), O_WRONLY | O_CLOEXEC);

  destination_ = exists ? std::filesystem::canonical(path).string() : path;
  // Not made of the destination's name, which may be as long as a name can be.
  static std::atomic<unsigned> count = 0;
  temporary_ = std::filesystem::path(destination_)
                   .replace_filename(fmt::format("shale.{}.{}.part", getpid(), ++count));
  return open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
              exists ? older.st_mode & 0777 : 0666);
}

Output::~Output() {
  if (file_ != nullptr) gzclose(file_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void Output::write(std::string_view bytes) {
  if (!bytes.empty() && gzfwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) raise();
}

void Output::commit() {
  if (gzclose(std::exchange(file_, nullptr)) != Z_OK) raise();
  if (!temporary_.empty() && rename(temporary_.c_str(), destination_.c_str()) != 0) raise();
  temporary_.clear();
}

void Output::raise() const {
  fail(code::operation_failed, "cannot write {}: {}", name_, strerror(errno));
}

}  // namespace shale::transfer
