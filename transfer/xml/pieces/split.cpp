#include "transfer/xml/pieces/split.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <filesystem>
#include <optional>

#include "document/vocabulary.hpp"
#include "transfer/xml/pieces/cutter.hpp"

namespace shale::transfer::xml {
namespace {

constexpr size_t longest_held_gap = size_t{1024} * 1024;

std::string stem_of(const Input& input) {
  if (input.is_standard_input()) return "piece";
  std::filesystem::path name = input.name();
  if (name.extension() == ".gz") name = name.stem();
  return name.stem();
}

// The files being written, which are removed unless finish() is reached.
class PieceFiles {
 public:
  PieceFiles(const std::string& folder, const std::string& stem)
      : prefix_((std::filesystem::path(folder) / stem).lexically_normal()) {
    std::filesystem::create_directories(folder);
    start_file();
  }
  PieceFiles(const PieceFiles&) = delete;

  ~PieceFiles() {
    std::error_code ignored;
    for (const std::string& path : paths_) std::filesystem::remove(path, ignored);
  }

  void write(std::string_view text) {
    check_ = crc32_z(check_, reinterpret_cast<const Bytef*>(text.data()), text.size());
    output_->write(text);
  }

  void cut(const Ancestry& open) {
    output_->write(mark("end-tags", paths_.size() + 1) + bridge(open, nullptr) + '\n');
    end_file();
    start_file();
    output_->write(bridge(nullptr, open) + mark("start-tags", paths_.size()));
  }

  std::vector<std::string> finish() {
    end_file();
    return std::exchange(paths_, {});
  }

 private:
  std::string mark(std::string_view added, size_t cut) const {
    return fmt::format(R"(<?{} added="{}" cut="{}" check="{:08x}"?>)", cut_target, added, cut,
                       check_);
  }

  std::string current_path() const {
    return fmt::format("{}.{:06}.xml", prefix_, paths_.size() + 1);
  }

  void start_file() {
    if (std::filesystem::exists(std::filesystem::symlink_status(current_path()))) {
      fail(code::operation_failed, "{} exists; remove the old pieces, or choose another --out",
           current_path());
    }
    output_.emplace(current_path());
  }

  void end_file() {
    output_->commit();
    paths_.push_back(current_path());
  }

  std::string prefix_;
  std::vector<std::string> paths_;  // of those that are complete
  std::optional<Output> output_;
  uLong check_ = 0;
};

}  // namespace

std::vector<std::string> split(Input& input, const SplitOptions& options) {
  ReadOptions reading = options.reading;
  reading.defaults = false;
  Reader reader(input, reading);
  Cutter cutter(
      reader, {.records = options.records, .longest_gap = longest_held_gap, .refuse_pieces = true});
  PieceFiles files(options.folder, stem_of(input));

  // A cut waits for the next record, so that the last piece has some.
  uint64_t records = 0;
  Ancestry open;
  for (Segment segment; cutter.next(segment); open = segment.open) {
    if (segment.has_record && records > 0 && records % options.every == 0) files.cut(open);
    files.write(segment.text);
    records += segment.has_record;
  }
  if (records == 0 && !options.records.empty()) {
    fail(code::bad_value, "{}: there is no <{}>", input.name(),
         fmt::join(options.records, "> or <"));
  }
  return files.finish();
}

}  // namespace shale::transfer::xml
