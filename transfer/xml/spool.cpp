#include "transfer/xml/spool.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "document/vocabulary.hpp"

namespace shale::transfer::xml {
namespace {

[[noreturn]] void fail_spool() {
  fail(code::operation_failed, "cannot use a temporary file: {}; TMPDIR chooses its folder",
       std::strerror(errno));
}

}  // namespace

Spool::Spool() {
  std::string path = std::filesystem::temp_directory_path() / "shale-xml-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) fail_spool();
  unlink(path.c_str());
  file_ = fdopen(descriptor, "w+");
  if (!file_) fail_spool();
}

Spool::~Spool() {
  std::fclose(file_);
}

void Spool::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail_spool();
}

void Spool::rewind() {
  if (std::fseek(file_, 0, SEEK_SET) != 0) fail_spool();
}

size_t Spool::read(char* buffer, size_t size) {
  const size_t count = std::fread(buffer, 1, size, file_);
  if (std::ferror(file_)) fail_spool();
  return count;
}

void Spool::for_each_document(const std::function<void(DocView)>& use) {
  constexpr size_t length_bytes = 4;
  rewind();
  for (std::string bytes(length_bytes, '\0'); read(bytes.data(), length_bytes) > 0;) {
    bytes.resize(DocView(bytes.data()).size());
    read(bytes.data() + length_bytes, bytes.size() - length_bytes);
    use(DocView(bytes.data()));
  }
}

}  // namespace shale::transfer::xml
