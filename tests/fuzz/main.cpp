// libFuzzer's entry points. It leaves flags with two dashes to us:
//
//   shale-fuzz --TARGET [LIBFUZZER_FLAGS] [DIRECTORIES or FILES]

#include <algorithm>
#include <cstdlib>

#include "document/validate.hpp"
#include "tests/fuzz/mutation.hpp"
#include "tests/fuzz/targets.hpp"

namespace shale::fuzz {
namespace {

struct Target {
  std::string_view flag;
  void (*run)(std::string_view input);
  bool takes_bson = false;
};

constexpr Target targets[] = {
    {"--wire", wire},
    {"--filter", filter, true},
    {"--update", update, true},
    {"--pipeline", pipeline, true},
    {"--csv", csv},
    {"--json", json},
};

const Target* chosen = nullptr;

std::string_view text_of(const uint8_t* data, size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

// A size of 0 tells libFuzzer to try another mutation.
size_t hand_over(std::string_view bytes, uint8_t* out, size_t max_size) {
  if (bytes.size() > max_size) return 0;
  std::ranges::copy(bytes, out);
  return bytes.size();
}

}  // namespace

void require(bool holds, std::string_view promise) {
  if (holds) return;
  fmt::print(stderr, "Broken promise: {}\n", promise);
  std::abort();
}

void require_valid(DocView document) {
  try {
    document::validate(document.bytes());
  } catch (const Error& error) {
    // The limit on depth is for those who store or send the document to check.
    require(error.code() == code::overflow, "what is built is valid BSON");
  }
}

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  for (const Target& target : targets) {
    if (std::count(*arguments, *arguments + *count, target.flag) > 0) chosen = &target;
  }
  if (chosen != nullptr) return 0;
  fmt::print(stderr, "Name a target:\n");
  for (const Target& target : targets) fmt::print(stderr, "  {}\n", target.flag);
  std::exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  chosen->run(text_of(data, size));
  return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t max_size,
                                          unsigned seed) {
  if (!chosen->takes_bson) return LLVMFuzzerMutate(data, size, max_size);
  return hand_over(mutate(as_bson(text_of(data, size)), seed).bytes(), data, max_size);
}

extern "C" size_t LLVMFuzzerCustomCrossOver(const uint8_t* first, size_t first_size,
                                            const uint8_t* second, size_t second_size, uint8_t* out,
                                            size_t max_size, unsigned seed) {
  const std::string_view host = text_of(first, first_size);
  const std::string_view donor = text_of(second, second_size);
  if (!chosen->takes_bson) return hand_over(splice(host, donor, seed), out, max_size);
  return hand_over(graft(as_bson(host), as_bson(donor), seed).bytes(), out, max_size);
}

}  // namespace shale::fuzz
