#include "transfer/dump.hpp"

#include <openssl/sha.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <filesystem>
#include <map>

#include "document/text.hpp"
#include "query/own_options.hpp"
#include "query/time_series/buckets.hpp"
#include "transfer/definition.hpp"
#include "transfer/dump_accounts.hpp"
#include "transfer/io/decompression.hpp"
#include "transfer/io/progress.hpp"
#include "transfer/io/zip.hpp"
#include "transfer/json/records.hpp"

namespace shale::transfer {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view documents_suffix = ".bson";
constexpr std::string_view metadata_suffix = ".metadata.json";

// Both as mongodump spells a name: escaped like a URL's query, and if that is too long for a file,
// cut short before a dollar sign and a hash. mongorestore knows the latter by its length.
constexpr size_t longest_file_stem = 238;
constexpr size_t hash_characters = 27;

std::string escaped_name(std::string_view name) {
  std::string file;
  for (const char byte : name) {
    if (std::isalnum(static_cast<uint8_t>(byte)) || std::strchr("-_.~", byte) != nullptr) {
      file += byte;
    } else {
      file += byte == ' ' ? "+" : fmt::format("%{:02X}", static_cast<uint8_t>(byte));
    }
  }
  if (file.size() <= longest_file_stem) return file;
  std::string digest(SHA_DIGEST_LENGTH, '\0');
  SHA1(reinterpret_cast<const uint8_t*>(name.data()), name.size(),
       reinterpret_cast<uint8_t*>(digest.data()));
  const std::string end = "%24" + document::to_hex(digest).substr(0, hash_characters);
  return file.substr(0, longest_file_stem - end.size()) + end;
}

std::string unescaped_name(std::string_view file) {
  std::string name;
  for (size_t i = 0; i < file.size(); ++i) {
    uint8_t byte = 0;
    const std::string_view digits = file.substr(i + 1, 2);
    const bool is_escape =
        file[i] == '%' && digits.size() == 2 &&
        std::from_chars(digits.begin(), digits.end(), byte, 16).ptr == digits.end();
    name += is_escape ? static_cast<char>(byte) : file[i];
    if (is_escape) i += 2;
  }
  return name;
}

// The file's name before the suffix and any ".gz" or the like; empty if it has another suffix.
std::string name_before(const fs::path& file, std::string_view suffix) {
  const std::string name =
      is_compression_extension(file.extension().string()) ? file.stem() : file.filename();
  return name.ends_with(suffix) ? name.substr(0, name.size() - suffix.size()) : "";
}

Document read_metadata_document(const std::string& path) {
  const std::vector<Document> documents = json::read_file(path);
  if (documents.size() > 1) fail(code::failed_to_parse, "{} holds several documents", path);
  return documents.empty() ? Document() : documents.front();
}

// Only the metadata has the whole of a name that was cut short, and tells whether a plus is a
// space: older tools did not escape it. Otherwise the file's name counts, so that files can be
// renamed.
void complete_name(DumpEntry& entry) {
  std::string& name = entry.name.collection;
  if (entry.metadata.empty() || name.find_first_of("$+") == std::string::npos) return;
  const Document metadata = read_metadata_document(entry.metadata);
  if (!metadata["collectionName"].is_string()) return;
  const std::string_view whole = metadata["collectionName"].as_string();
  if (name.find('$') != std::string::npos || unescaped_name(escaped_name(whole)) == name)
    name = whole;
}

// Only the metadata names the fields that buckets stand for.
void check_buckets_have_metadata(const DumpEntry& entry) {
  if (!query::owner_of_buckets({"", name_before(entry.documents, documents_suffix)})) return;
  if (!entry.metadata.empty() && read_metadata(entry.metadata).has_buckets) return;
  fail(code::bad_value, "{} holds a time series, and needs its {}{} beside it", entry.documents,
       entry.name.collection, metadata_suffix);
}

// A folder's name, or that of a zip archive without its extension.
std::string database_of(const fs::path& folder) {
  if (fs::is_directory(folder)) return fs::canonical(folder).filename();
  return is_zip_file(folder) ? folder.stem() : folder.filename();
}

bool is_present(const fs::path& file) {
  const std::optional<ZipPath> inside = split_zip_path(file);
  if (!inside) return fs::exists(file);
  return std::ranges::count(Zip(inside->archive).members(), inside->member) > 0;
}

}  // namespace

Namespace logical_name(const Namespace& name) {
  return query::owner_of_buckets(name).value_or(name);
}

bool is_left_out(const Namespace& name, bool is_oplog, bool with_accounts,
                 const std::string& source) {
  std::string_view reason;
  if (holds_accounts(name)) {
    if (!with_accounts) reason = "users and roles are restored only with --users";
  } else if (!is_user_database(name.database) ||
             (name.collection.starts_with("system.") && name.collection != stored_functions) ||
             name.collection.starts_with("$admin.")) {
    reason = "it belongs to the server that was dumped";
  } else if (is_oplog) {
    reason =
        "the changes made during the dump are not replayed; mongorestore --oplogReplay replays "
        "them";
  }
  if (!reason.empty()) report(fmt::format("{}: note: skipped, since {}", source, reason));
  return !reason.empty();
}

bool is_dump_metadata(const std::string& file) {
  return !name_before(file, metadata_suffix).empty();
}

std::vector<DumpEntry> list_dump(const std::string& folder, bool with_accounts) {
  std::vector<std::string> files;
  for (const fs::directory_entry& child : fs::directory_iterator(folder)) {
    files.push_back(child.path());
    if (!child.is_directory()) continue;
    for (const fs::directory_entry& inner : fs::directory_iterator(child)) {
      files.push_back(inner.path());
    }
  }
  return list_dump(folder, files, with_accounts);
}

std::vector<DumpEntry> list_dump(const std::string& name, const std::vector<std::string>& files,
                                 bool with_accounts) {
  std::map<std::pair<fs::path, std::string>, DumpEntry> by_place;
  for (const std::string& file : files) {
    const fs::path folder = fs::path(file).parent_path();
    if (const std::string stem = name_before(file, documents_suffix); !stem.empty()) {
      by_place[{folder, logical_name({"", stem}).collection}].documents = file;
    } else if (is_dump_metadata(file)) {
      by_place[{folder, name_before(file, metadata_suffix)}].metadata = file;
    }
  }
  std::vector<DumpEntry> entries;
  for (auto& [place, entry] : by_place) {
    entry.name = {database_of(place.first), unescaped_name(place.second)};
    complete_name(entry);
    check_buckets_have_metadata(entry);
    const bool is_oplog = entry.name.collection == "oplog" && entry.metadata.empty();
    const std::string& file = entry.documents.empty() ? entry.metadata : entry.documents;
    entry.has_accounts = holds_accounts(entry.name);
    if (!is_left_out(entry.name, is_oplog, with_accounts, file))
      entries.push_back(std::move(entry));
  }
  std::ranges::sort(entries, {}, &DumpEntry::name);
  if (entries.empty()) {
    fail(code::bad_value,
         "{} is a folder with no .bson files of mongodump; name the files to import", name);
  }
  return entries;
}

DumpEntry dump_entry_of(const std::string& file) {
  const std::string name = logical_name({"", name_before(file, documents_suffix)}).collection;
  DumpEntry entry{{"", unescaped_name(name)}, file};
  for (const std::string_view packed : {".zst", ".xz", ".bz2", ".gz", ""}) {
    const fs::path metadata =
        fs::path(file).replace_filename(fmt::format("{}{}{}", name, metadata_suffix, packed));
    if (!name.empty() && is_present(metadata)) entry.metadata = metadata;
  }
  complete_name(entry);
  check_buckets_have_metadata(entry);
  return entry;
}

DumpEntry place_in_dump(const std::string& folder, const Namespace& name) {
  const fs::path database = fs::path(folder) / name.database;
  fs::create_directories(database);
  const std::string stem = database / escaped_name(name.collection);
  return {name, stem + std::string(documents_suffix), stem + std::string(metadata_suffix)};
}

DumpedDefinition read_metadata(const std::string& path) {
  return definition_in(read_metadata_document(path), path);
}

DumpedDefinition definition_in(DocView metadata, const std::string& source) {
  const auto part = [&](ValueView value, Type type) {
    if (!value.is(type) && !value.is_nullish()) {
      fail(code::failed_to_parse, "{} is not mongodump's metadata of a collection", source);
    }
    return value.is(type) ? Document(value.as_document()) : Document();
  };
  DumpedDefinition definition{{part(metadata["options"], Type::object)}};
  // write_metadata() gives a time series the type "collection", since it goes with measurements.
  definition.has_buckets = metadata["type"].identical(Value("timeseries"));
  if (definition.has_buckets) {
    const Document series = part(definition.options["timeseries"], Type::object);
    if (!series["timeField"].is_string()) {
      fail(code::failed_to_parse, "{} holds a time series, and names no timeField", source);
    }
  }
  const Document indexes = part(metadata["indexes"], Type::array);
  for (const Element index : indexes) {
    definition.indexes.push_back(part(index.value, Type::object));
  }
  const Document search_indexes = part(metadata["searchIndexes"], Type::array);
  for (const Element index : search_indexes) {
    definition.search_indexes.push_back(part(index.value, Type::object));
  }
  return definition;
}

void write_metadata(const DumpEntry& entry, const Definition& definition) {
  // This field is Shale's own, and mongorestore passes over it.
  const Value search_indexes =
      definition.search_indexes.empty() ? Value() : document::to_array(definition.search_indexes);
  const Document metadata{{"options", query::with_own_options_in_comment(definition.options)},
                          {"indexes", document::to_array(definition.indexes)},
                          {"searchIndexes", search_indexes},
                          {"collectionName", entry.name.collection},
                          {"type", definition.is_view() ? "view" : "collection"}};
  Output output(entry.metadata);
  output.write(json::print(metadata.as_value(), {.canonical = true, .holds_filters = true}));
  output.commit();
}

}  // namespace shale::transfer
