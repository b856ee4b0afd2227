#pragma once

// What a command says of a change, beyond the document that results from it.

#include <string>
#include <vector>

#include "document/vocabulary.hpp"
#include "query/path.hpp"

namespace shale::mapper {

// Paths are dotted, with the positions of elements.
class Intent {
 public:
  struct Operation {
    std::string_view name;
    query::Path path;
    ValueView operand;
  };

  // An insert, a replacement or a delete.
  Intent() = default;
  // An update by operators, which must outlive this, or by a pipeline if there are none.
  explicit Intent(DocView operators);

  bool is_pipeline() const { return kind_ == Kind::pipeline; }
  // Whether the value there is certainly the client's own, and not kept or computed.
  bool gives(std::string_view path) const;
  // Whether the value there, or a part of it, may be anything but kept.
  bool may_change(std::string_view path) const;
  // Whether operators change at most the insides of this array's elements.
  bool keeps_positions(std::string_view array) const;
  // The one operator that may change this array, if it is aimed at the array itself. Or null.
  const Operation* only_operation_on(std::string_view array) const;
  // Whether $rename moves the one to the other.
  bool renames(std::string_view from, std::string_view to) const;

 private:
  enum class Kind { whole, pipeline, operators };

  Kind kind_ = Kind::whole;
  std::vector<Operation> operations_;
};

}  // namespace shale::mapper
