#pragma once

#include <any>
#include <cstdint>
#include <string>
#include <string_view>

#include "query/expression/environment.hpp"
#include "query/expression/expression.hpp"

namespace shale::query::expression {

// An operator's view of one call on one document. Operands are found by position; named ones have
// the positions of their parameters. Each is evaluated when, and each time that, it is asked for,
// so keep the Value for as long as any view into it.
class Operands {
 public:
  Operands(const Expression& call, Environment& environment)
      : call_(call), environment_(environment) {}

  size_t size() const { return call_.operands.size(); }
  // Whether the operand was written.
  bool has(size_t position) const {
    return position < size() && !call_.operands[position].is_absent();
  }
  // Missing for a named operand that was left out.
  Value operator[](size_t position) const {
    return environment_.evaluate(call_.operands[position]);
  }
  // The operand, which must have one of the types.
  Value get(size_t position, TypeSet types, ErrorCode otherwise) const {
    Value value = (*this)[position];
    check(position, value, types, otherwise);
    return value;
  }

  // These check `value`, the operand at `position`, and name it in the error.
  void check(size_t position, ValueView value, TypeSet types, ErrorCode otherwise) const {
    if (!types.contains(value.type())) reject(position, value, otherwise, describe(types));
  }
  // A number of any type that equals an integer of this width.
  int32_t check_int32(size_t position, ValueView value, ErrorCode otherwise) const;
  int32_t check_int32(size_t position, ValueView value, ErrorCode not_number,
                      ErrorCode otherwise) const {
    check(position, value, TypeSet::numbers(), not_number);
    return check_int32(position, value, otherwise);
  }
  int64_t check_int64(size_t position, ValueView value, ErrorCode otherwise) const;
  // Throws "$op's second argument must be <expected>, but is <value>".
  [[noreturn]] void reject(size_t position, ValueView value, ErrorCode code,
                           std::string_view expected) const;

  // Sets the `index`th of the variables that this call declared.
  void bind(size_t index, Value value) const {
    environment_.bind(call_.slot + index, std::move(value));
  }

  // For an operand that is long and has been looked into often; null where a scan will do. Valid
  // until the next operand is evaluated.
  const ValueIndex* index_of(const Value& value) const {
    return value.bytes().size() < ValueIndex::min_bytes ? nullptr : index_of_long(value);
  }

  // "$add".
  std::string_view name() const { return call_.operator_name(); }
  const Context& context() const { return *call_.context; }
  const Expression& call() const { return call_; }
  const Collator* collator() const { return call_.context->collator.get(); }
  // What Operator::prepare returned, or null if that was no T.
  template <typename T>
  const T* prepared() const {
    return std::any_cast<T>(&call_.prepared);
  }

 private:
  static std::string describe(TypeSet types);
  const ValueIndex* index_of_long(const Value& value) const;

  const Expression& call_;
  Environment& environment_;
};

// Null in place of missing, as an array's element must be.
inline ValueView or_null(ValueView value) {
  return value.is_missing() ? ValueView(Type::null, {}) : value;
}

}  // namespace shale::query::expression
