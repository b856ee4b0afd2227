#include <sys/mman.h>
#include <unistd.h>

#include "tests/fuzz/targets.hpp"
#include "transfer/csv/records.hpp"
#include "transfer/json/parser.hpp"
#include "transfer/json/records.hpp"

namespace shale::fuzz {
namespace {

// The path of a file in memory, which has this content until the next call.
std::string file_with(std::string_view content) {
  static const int descriptor = memfd_create("input", 0);
  require(ftruncate(descriptor, 0) == 0 &&
              pwrite(descriptor, content.data(), content.size(), 0) == std::ssize(content),
          "the input can be stored");
  return fmt::format("/proc/self/fd/{}", descriptor);
}

void check_export(DocView document, bool canonical) {
  std::string text;
  try {
    text = transfer::json::print(document.as_value(), {.canonical = canonical});
  } catch (const transfer::BadRecord&) {
    return;
  }
  static transfer::json::Parser parser;
  try {
    require(parser.document(text).bytes() == document.bytes(), "this reads back the same: " + text);
  } catch (const transfer::BadRecord&) {
    require(false, "this can be read back: " + text);
  }
}

template <typename Open>
void read_records(std::string_view content, Open open) {
  try {
    transfer::Input input(file_with(content));
    const std::unique_ptr<transfer::RecordReader> reader = open(input);
    for (uint64_t line = 0;; line = reader->line()) {
      try {
        const std::optional<Document> document = reader->next();
        if (!document) return;
        require_valid(*document);
        check_export(*document, content.size() % 2 == 0);
      } catch (const transfer::BadRecord&) {
      }
      require(reader->line() >= line, "records come in the order of their lines");
    }
  } catch (const Error&) {
  }
}

transfer::csv::ReadOptions options_of(unsigned char bits) {
  transfer::csv::ReadOptions options;
  if (bits & 1) options.delimiter = ";";
  if (bits & 2) options.header_line = 2;
  if (bits & 4) options.columns = {"a", "b.0", "b.c"};
  if (bits & 8) options.decimal = ",";
  if (bits & 16) options.date_order = "dmy";
  if (bits & 32) options.time_zone = "Europe/Berlin";
  options.ragged = bits & 64;
  return options;
}

}  // namespace

void csv(std::string_view input) {
  if (input.empty()) return;
  read_records(input.substr(1), [&](transfer::Input& file) {
    return transfer::csv::reader(file, "", options_of(input[0]), ',');
  });
}

void json(std::string_view input) {
  read_records(input, [](transfer::Input& file) { return transfer::json::reader(file, ""); });
}

}  // namespace shale::fuzz
