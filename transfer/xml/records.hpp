#pragma once

// XML as a format of import and export. docs/xml.md has the mapping between records and documents.

#include <memory>
#include <string>
#include <vector>

#include "transfer/io/input.hpp"
#include "transfer/io/output.hpp"
#include "transfer/records.hpp"

namespace shale::transfer::xml {

struct ReadRecords {
  std::string record;                // empty for the root's children, which must share one name
  std::string encoding;              // overrides the file's declaration
  std::vector<std::string> arrays;   // children that are arrays even if they never repeat
  std::vector<std::string> allowed;  // folders whose DTDs may be read
};

// Goes through the input twice, first to learn the records' shape. What is not a file is copied to
// a temporary one meanwhile.
std::unique_ptr<RecordReader> read_records(Input& input, const ReadRecords& options);

// Writes what read_records() gives back bit for bit. An empty name means "record".
std::unique_ptr<RecordWriter> write_records(Output& output, const std::string& record);

}  // namespace shale::transfer::xml
