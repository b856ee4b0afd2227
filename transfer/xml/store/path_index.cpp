#include "transfer/xml/store/path_index.hpp"

#include <algorithm>

#include "document/text.hpp"
#include "transfer/inserter.hpp"
#include "transfer/xml/store/get.hpp"
#include "transfer/xml/store/nodes.hpp"

namespace shale::transfer::xml {
namespace {

Value containing(std::string_view text) {
  std::string pattern;
  for (const char letter : text) {
    if (std::ispunct(static_cast<uint8_t>(letter))) pattern += '\\';
    pattern += letter;
  }
  return Document{{"$regex", pattern}};
}

bool has_path(const std::vector<RegisteredPath>& paths, const std::string& canonical) {
  return std::ranges::count(paths, canonical, &RegisteredPath::canonical) > 0;
}

}  // namespace

std::vector<RegisteredPath> PathIndex::paths() {
  Cursor records = library_.query(collections::paths, {}, Document{{"sort", Document{{"_id", 1}}}});
  std::vector<RegisteredPath> all;
  while (const auto record = records.next()) {
    all.push_back({std::string(text_field(*record, "_id")),
                   std::string(text_field(*record, "written")), record->contains("complete")});
  }
  return all;
}

void PathIndex::add(const std::vector<std::string>& paths, const Prefixes& prefixes) {
  std::vector<RegisteredPath> added;
  for (const std::string& path : paths) {
    const std::string canonical = Path::parse(path, prefixes).canonical();
    if (!has_path(added, canonical)) added.push_back({canonical, path});
  }
  static const Document indexes = document::from_json(R"({"indexes": [
      {"name": "path_content", "key": {"path": 1, "content": 1}},
      {"name": "doc", "key": {"doc": 1}}]})");
  library_.client().write_all(
      library_.collection(collections::entries).database,
      DocBuilder().add("createIndexes", collections::entries).add_all(indexes).finish());

  std::vector<RegisteredPath> incomplete;
  for (const RegisteredPath& path : added) {
    const auto record =
        library_.modify(collections::paths, Document{{"_id", path.canonical}},
                        Document{{"$set", Document{{"written", path.written}}}}, true);
    if (!record.value().contains("complete")) incomplete.push_back(path);
  }
  if (incomplete.empty()) return;
  for (const StoredDocument& document : library_.documents()) index(document, incomplete);
  for (const RegisteredPath& path : incomplete) {
    library_.modify(collections::paths, Document{{"_id", path.canonical}},
                    Document{{"$set", Document{{"complete", true}}}});
  }
}

void PathIndex::remove(const std::string& path, const Prefixes& prefixes) {
  const std::string canonical = find(path, prefixes).canonical;
  library_.erase(collections::paths, Document{{"_id", canonical}});
  library_.erase(collections::entries, Document{{"path", canonical}});
}

void PathIndex::search(const Search& search, const std::function<void(const Hit&)>& on_hit) {
  const RegisteredPath path = find(search.path, search.prefixes);
  if (!path.complete) {
    fail(code::index_not_found,
         "the index of {} is not complete; if `shale xml index` was stopped, run it again",
         path.canonical);
  }
  Value content;
  if (search.content)
    content = search.contains ? containing(*search.content) : Value(*search.content);
  Cursor entries =
      library_.query(collections::entries, Document{{"path", path.canonical}, {"content", content}},
                     Document{{"sort", Document{{"doc", 1}, {"node", 1}}}, {"allowDiskUse", true}});

  // Entries are there before their load is committed, and after their document is replaced.
  int64_t number = 0;
  bool is_current = false;
  while (const auto entry = entries.next()) {
    const std::string name(text_field(*entry, "document"));
    if (const int64_t next = number_field(*entry, "doc"); next != std::exchange(number, next)) {
      const std::optional<StoredDocument> document = library_.find(name);
      is_current = document && document->number == number;
    }
    if (is_current) on_hit({name, number_field(*entry, "node"), text_field(*entry, "content")});
  }
}

Matcher PathIndex::matcher(const std::vector<RegisteredPath>& paths,
                           std::function<void(DocView)> on_entry) {
  std::vector<Path> parsed;
  for (const RegisteredPath& path : paths) parsed.push_back(Path::parse(path.canonical));
  return {parsed, [&paths, on_entry = std::move(on_entry)](const Match& match) {
            on_entry(Document{{"path", paths[match.path].canonical},
                              {"node", match.element},
                              {"name", match.name},
                              {"namespace", match.uri},
                              {"content", match.content}});
          }};
}

void PathIndex::catch_up(const StoredDocument& document,
                         const std::vector<RegisteredPath>& matched) {
  std::vector<RegisteredPath> missed = paths();
  std::erase_if(missed,
                [&](const RegisteredPath& path) { return has_path(matched, path.canonical); });
  if (!missed.empty()) index(document, missed);
}

RegisteredPath PathIndex::find(const std::string& path, const Prefixes& prefixes) {
  const std::vector<RegisteredPath> all = paths();
  if (prefixes.empty() && std::ranges::count(all, path, &RegisteredPath::written) == 1) {
    return *std::ranges::find(all, path, &RegisteredPath::written);
  }
  const std::string canonical = Path::parse(path, prefixes).canonical();
  if (!has_path(all, canonical)) {
    fail(code::index_not_found,
         "the path {} is not registered; `shale xml index` lists and adds paths", canonical);
  }
  return *std::ranges::find(all, canonical, &RegisteredPath::canonical);
}

void PathIndex::index(const StoredDocument& document, const std::vector<RegisteredPath>& paths) {
  // The client cannot read and insert at the same time.
  Spool entries;
  Matcher matching = matcher(paths, [&](DocView entry) { entries.write(entry.bytes()); });
  replay(library_, document, [&](const Event& event, int64_t left) { matching.take(event, left); });
  for (const RegisteredPath& path : paths) {
    library_.erase(collections::entries,
                   Document{{"doc", document.number}, {"path", path.canonical}});
  }
  store(document, entries);
}

void PathIndex::store(const StoredDocument& document, Spool& entries) {
  Inserter inserter(library_.client(), library_.collection(collections::entries));
  entries.for_each_document([&](DocView entry) {
    DocBuilder fields;
    fields.add("document", document.name).add("doc", document.number);
    inserter.add(fields.add_all(entry).finish());
  });
  inserter.flush();
}

}  // namespace shale::transfer::xml
