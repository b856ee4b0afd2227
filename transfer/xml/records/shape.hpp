#pragma once

#include <map>
#include <string>
#include <vector>

#include "document/vocabulary.hpp"
#include "transfer/xml/records/scanner.hpp"

namespace shale::transfer::xml {

// The key of an element's text, where the element is a subdocument.
constexpr std::string_view text_key = "#text";

// What all of a file's records have at one path. XML does not tell a list of one from a single
// value, nor text from a subdocument whose optional attributes are absent. So a path is an array if
// it repeats in any record, and a subdocument if it has attributes or children in any.
class Shape {
 public:
  // `arrays` names the children that are arrays in any case.
  void learn(const Item& element, const std::vector<std::string>& arrays);
  // The record must have been learned; throws BadRecord if it was not.
  Document document_of(const Record& record) const;

 private:
  void add_fields(DocBuilder& out, const Record& record, const Item& element) const;
  void add_value(DocBuilder& out, std::string_view key, const Record& record,
                 const Item& element) const;

  std::map<std::string, Shape, std::less<>> children_;
  bool is_array_ = false;
  bool is_subdocument_ = false;
  uint64_t visits_ = 0;   // how many elements were learned here
  uint64_t last_in_ = 0;  // the parent's visit in which the last of them was
};

// An element's children by name, in the order in which the names first occur.
std::vector<std::vector<const Item*>> group_children(const Item& element);

}  // namespace shale::transfer::xml
