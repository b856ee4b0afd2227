#pragma once

#include <memory>
#include <vector>

#include "query/expression/expression.hpp"

namespace shale::query::expression {

// The state of one evaluation: the document, and the variables that operators have bound.
class Environment {
 public:
  // `owner` holds the bytes of both documents, or is null. All three must outlive this.
  Environment(DocView root, DocView current, const std::shared_ptr<const void>& owner)
      : root_(root), current_(current), owner_(owner) {}

  Value evaluate(const Expression& expression);
  void bind(size_t slot, Value value);

 private:
  Value make_object(const Expression& expression);
  Value make_array(const Expression& expression);

  DocView root_;
  DocView current_;
  const std::shared_ptr<const void>& owner_;
  std::vector<Value> variables_;
};

}  // namespace shale::query::expression
