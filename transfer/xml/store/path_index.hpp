#pragma once

// The registered paths of a library, and the entries for what they lead to in each document.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "transfer/xml/paths/matcher.hpp"
#include "transfer/xml/spool.hpp"
#include "transfer/xml/store/library.hpp"

namespace shale::transfer::xml {

struct RegisteredPath {
  std::string canonical;
  std::string written;    // as the user gave it
  bool complete = false;  // the documents from before it have been indexed
};

struct Search {
  std::string path;
  Prefixes prefixes;  // with none, the path may also be one as it was written when registered
  std::optional<std::string> content;
  bool contains = false;  // the content may be a part
};

struct Hit {
  std::string_view document;
  int64_t element;
  std::string_view content;
};

class PathIndex {
 public:
  explicit PathIndex(Library& library) : library_(library) {}

  std::vector<RegisteredPath> paths();
  // Indexes the stored documents too, in one pass over each.
  void add(const std::vector<std::string>& paths, const Prefixes& prefixes);
  void remove(const std::string& path, const Prefixes& prefixes);
  // In the order in which the documents were put, and then in their own. Throws for a path that is
  // not registered.
  void search(const Search& search, const std::function<void(const Hit&)>& on_hit);

  // Gives the entries of one document, to be spooled for store(). `paths` must outlive it.
  static Matcher matcher(const std::vector<RegisteredPath>& paths,
                         std::function<void(DocView)> on_entry);
  void store(const StoredDocument& document, Spool& entries);
  // Indexes a new document for any path that was registered while it was being put.
  void catch_up(const StoredDocument& document, const std::vector<RegisteredPath>& matched);

 private:
  RegisteredPath find(const std::string& path, const Prefixes& prefixes);
  void index(const StoredDocument& document, const std::vector<RegisteredPath>& paths);

  Library& library_;
};

}  // namespace shale::transfer::xml
