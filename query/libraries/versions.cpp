#include "query/libraries/versions.hpp"

#include <link.h>
#include <unicode/uversion.h>
#include <xxhash.h>

#include <algorithm>
#include <span>

#include "query/search/index.hpp"

namespace shale::query {
namespace {

constexpr std::string_view icu = "ICU";
constexpr std::string_view stemmer = "libstemmer";
constexpr std::string_view s2 = "S2";

std::string icu_version() {
  UVersionInfo version;
  u_getVersion(version);
  char text[U_MAX_VERSION_STRING_LENGTH];
  u_versionToString(version, text);
  return text;
}

// Read-only segments are as they are in the file, wherever the object was loaded.
uint64_t digest_of(const dl_phdr_info& object) {
  uint64_t digest = 0;
  for (const ElfW(Phdr) & segment : std::span(object.dlpi_phdr, object.dlpi_phnum)) {
    if (segment.p_type != PT_LOAD || (segment.p_flags & (PF_R | PF_W)) != PF_R) continue;
    const auto* start = reinterpret_cast<const void*>(object.dlpi_addr + segment.p_vaddr);
    digest = XXH3_64bits_withSeed(start, segment.p_filesz, digest);
  }
  return digest;
}

// libstemmer and S2 do not report a version, so a digest of their code stands for it. A library
// that is not a shared object of its own can only be in the program, which is listed first.
std::string code_version(std::string_view file_name) {
  std::vector<dl_phdr_info> objects;
  dl_iterate_phdr(
      [](dl_phdr_info* object, size_t /*size*/, void* list) {
        static_cast<std::vector<dl_phdr_info>*>(list)->push_back(*object);
        return 0;
      },
      &objects);
  const auto library = std::ranges::find_if(objects, [&](const dl_phdr_info& object) {
    const std::string_view path = object.dlpi_name;
    return path.substr(path.rfind('/') + 1).starts_with(file_name);
  });
  return fmt::format("{:016x}", digest_of(library != objects.end() ? *library : objects.front()));
}

bool has_field_of_kind(DocView spec, std::string_view kind) {
  for (const Element field : spec["key"].as_document()) {
    if (field.value.type() == Type::string && field.value.as_string() == kind) return true;
  }
  return false;
}

}  // namespace

std::vector<KeyLibrary> key_libraries() {
#ifdef SHALE_HAS_S2
  std::string s2_version = code_version("libs2.so");
#else
  std::string s2_version = "none";
#endif
  return {{icu, icu_version()}, {stemmer, code_version("libstemmer.so")}, {s2, s2_version}};
}

// Naming one too many costs only a needless check.
std::vector<std::string_view> libraries_of_index(DocView spec) {
  const bool has_words = has_field_of_kind(spec, "text") ||
                         (spec.contains("search") &&
                          spec["search"].as_document()["type"].as_string() == search::text_type);
  const ValueView filter = spec["partialFilterExpression"];
  const bool filters_by_place =
      !filter.is_missing() && filter.as_document().bytes().find("$geo") != std::string_view::npos;
  std::vector<std::string_view> names;
  if (has_words || spec.contains("collation")) names.push_back(icu);
  if (has_words) names.push_back(stemmer);
  if (has_field_of_kind(spec, "2dsphere") || filters_by_place) names.push_back(s2);
  return names;
}

}  // namespace shale::query
