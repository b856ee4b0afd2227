#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "transfer/client.hpp"
#include "transfer/formats.hpp"

namespace shale::transfer {

// The name of mongodump's folders among the formats.
constexpr const char* dump_format = "dump";

struct ExportOptions {
  // A dump with no collection has the whole database.
  Namespace source;
  std::string path = "-";
  std::string format;  // if empty, that of the path's extension, or JSON
  std::string filter;  // JSON, as `sort` is
  std::vector<std::string> fields;
  std::string queries;  // a file of them, in place of the filter and the fields
  std::string sort;
  int64_t limit = 0;
  // Prints the find and the tables that it reads, and exports nothing.
  bool explain = false;
  WriteOptions write;
};

// Reports and leaves out each document that the format cannot hold, and returns whether there was
// none. Other faults throw, and leave no file.
bool export_documents(Client& client, const ExportOptions& options);

}  // namespace shale::transfer
