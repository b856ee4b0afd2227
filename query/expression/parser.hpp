#pragma once

#include <string_view>
#include <vector>

#include "query/expression/expression.hpp"

namespace shale::query::expression {

// Turns one expression's BSON into nodes, and knows which variables are in scope on the way.
class Parser {
 public:
  // Brings a call's variables into scope for as long as it lives.
  class Scope {
   public:
    // Operands::bind sets them by their positions in `names`.
    Scope(Parser& parser, Expression& call, const std::vector<std::string_view>& names);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { parser_.locals_.resize(outer_count_); }

   private:
    Parser& parser_;
    size_t outer_count_;
  };

  explicit Parser(ContextPtr context) : context_(std::move(context)) {}

  // A missing spec gives an absent node.
  Expression parse(ValueView spec);
  // Parses a call's operands as its signature declares them: the default for Operator::parse.
  void parse_operands(ValueView spec, Expression& call);

  const Context& context() const { return *context_; }

 private:
  struct Local {
    std::string_view name;
    size_t slot;
  };

  Expression parse_reference(std::string_view text) const;
  Expression resolve(std::string_view variable, Path path) const;
  Expression parse_array(DocView elements);
  Expression parse_object(DocView fields);
  Expression parse_call(DocView spec);

  ContextPtr context_;
  std::vector<Local> locals_;  // innermost last
  size_t slot_count_ = 0;
};

// A constant that the user wrote. Throws if it is too long a string.
Expression literal(ValueView value);

// An Operator::parse for a single operand, where an array is that operand rather than a list.
void parse_bare_operand(ValueView spec, Parser& parser, Expression& call);

}  // namespace shale::query::expression
