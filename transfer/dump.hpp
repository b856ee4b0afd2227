#pragma once

// The folders of mongodump: FOLDER/DATABASE/COLLECTION.bson, with COLLECTION.metadata.json beside
// it. Either may be packed with gzip, and a view has only the second.

#include <string>
#include <vector>

#include "transfer/definition.hpp"

namespace shale::transfer {

struct DumpEntry {
  Namespace name;
  std::string documents;  // the paths of its files; either may be empty
  std::string metadata;
};

// What a dump, or one database's folder in it, holds. Reports what it leaves out, and throws if
// that is all.
std::vector<DumpEntry> list_dump(const std::string& folder);
// The entry of one .bson file.
DumpEntry dump_entry_of(const std::string& file);
// Where a collection goes in a dump. Makes the folders.
DumpEntry place_in_dump(const std::string& folder, const Namespace& name);

Definition read_metadata(const std::string& path);
void write_metadata(const DumpEntry& entry, const Definition& definition);

}  // namespace shale::transfer
