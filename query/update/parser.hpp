#pragma once

// An update operator is one OperatorParser, in operators/, and one row of the table in parser.cpp.

#include "query/context.hpp"
#include "query/update/array_filters.hpp"
#include "query/update/tree.hpp"

namespace shale::query::update {

// Turns a document of operators into a tree.
class Parser {
 public:
  Parser(const ContextPtr& context, ArrayFilters& array_filters)
      : context_(context), array_filters_(array_filters) {}

  // Throws MongoDB's errors. The tree points into `spec`, and to the context's collator.
  Node parse(DocView spec);

  const ContextPtr& context() const { return context_; }
  const Collator* collator() const { return context_->collator.get(); }
  // Throws if the path is malformed, or conflicts with an earlier one.
  void add(std::string_view dotted, Operation operation);

 private:
  const ContextPtr& context_;
  ArrayFilters& array_filters_;
  Node root_;
};

// Takes one field of an operator, such as a: 1 of {$inc: {a: 1}}, and adds its operations.
using OperatorParser = void(Element field, Parser& parser);

}  // namespace shale::query::update
