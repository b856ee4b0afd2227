#pragma once

#include <optional>
#include <string>

#include "transfer/xml/schema/validator.hpp"

namespace shale::transfer::xml {

// A Reader that also validates, by the document's DTD and by its schema, whichever it has.
//
// A grammar that is meant to be a file at hand, and is not, is an error. One on the network cannot
// be asked of the user's folder, so the document then passes as well formed, with a caveat.
class CheckedReader {
 public:
  // `schema` is a file to use in place of those that the document names, or empty. Nothing is
  // validated unless the options say so.
  CheckedReader(ReadBytes read, const Origin& origin, const ReadOptions& options,
                const std::string& schema = {});

  const Event* next();

  // At the end: "dtd", "schema", "dtd, schema" or "no".
  std::string validated() const;
  // At the end: what was left unchecked and why, or nothing.
  const std::string& caveat() const { return caveat_; }

 private:
  void meet_root(const Event& root);
  void load_named_schemas(const Event& root);
  [[noreturn]] void refuse(const std::string& address) const;

  Reader reader_;
  ReadOptions options_;
  std::optional<SchemaValidator> validator_;
  bool met_root_ = false;
  bool saw_all_ = true;
  std::string caveat_;
};

}  // namespace shale::transfer::xml
