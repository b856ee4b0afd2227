#pragma once

// $jsonSchema: JSON Schema draft 4, with MongoDB's additions and omissions.

#include <functional>
#include <vector>

#include "document/vocabulary.hpp"

namespace shale::query::match {

struct Keyword;

// Whether a value obeys one keyword. If it does not, and `why` is not null, the check adds to it
// what MongoDB's validation errors say.
using Check = std::function<bool(ValueView value, DocBuilder* why)>;

// Holds views into its specification, which must outlive it.
class Schema {
 public:
  // Throws MongoDB's errors.
  explicit Schema(DocView spec);

  bool accepts(ValueView value) const;
  // An array, with a document for each keyword that the value breaks.
  Value failures(ValueView value) const;
  // Adds the schema's title and description, if it has them.
  void add_annotations(DocBuilder& details) const;

 private:
  struct Rule {
    const Keyword* keyword;
    Check check;
  };

  DocView spec_;
  std::vector<Rule> rules_;
};

}  // namespace shale::query::match
