#pragma once

// Validation by XML Schema, of events as they stream by.

#include <memory>
#include <string>
#include <vector>

#include "transfer/xml/parse/reader.hpp"

namespace shale::transfer::xml {

struct SchemaLocation {
  std::string uri;      // of the namespace
  std::string address;  // absolute
};

// What the root's xsi:schemaLocation and xsi:noNamespaceSchemaLocation say.
std::vector<SchemaLocation> schema_locations(const Event& root, const Origin& origin);

class SchemaValidator {
 public:
  // Both throw if a schema cannot be read, or is not one.
  SchemaValidator(const std::string& path, const std::vector<std::string>& allowed);
  SchemaValidator(const std::vector<SchemaLocation>& locations, const Reach& reach);
  ~SchemaValidator();

  // Takes each event from the root's start on. Throws at the first that is not valid.
  void check(const Event& event, const Reader& reader);

 private:
  class Stream;
  std::unique_ptr<Stream> stream_;
};

}  // namespace shale::transfer::xml
