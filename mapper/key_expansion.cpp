#include "mapper/key_expansion.hpp"

#include <vector>

#include "query/ambiguous_position.hpp"

namespace shale::mapper {
namespace {

using query::Path;
using Coverage = query::WildcardProjection::Coverage;

constexpr ValueView undefined(Type::undefined, {});

class ArrayExpansion {
 public:
  ArrayExpansion(const query::IndexSpec& index,
                 const std::function<void(std::span<const Reach>)>& emit)
      : index_(index), emit_(emit) {}

  uint32_t multikey_fields() const { return multikey_fields_; }

  // Bit i of `settled` is set once field i has its value, which may itself be an array.
  void expand(std::span<const Reach> fields, uint32_t settled) {
    const uint32_t open = fields_at_array(fields, settled);
    if (open == 0) return emit_(fields);
    multikey_fields_ |= open;

    const DocView array = fields[std::countr_zero(open)].value.as_document();
    std::vector<Reach> next(fields.begin(), fields.end());
    const uint32_t positional = take_positions(array, open, next, settled);
    const auto expand_element = [&](ValueView element) {
      for (size_t i = 0; i < fields.size(); ++i) {
        if (has(positional, i)) {
          query::refuse_ambiguous_position(element, path(i)[fields[i].depth]);
        } else if (has(open, i)) {
          next[i] = step_into(element, i, fields[i].depth, settled);
        }
      }
      expand(next, settled);
    };
    if (array.empty()) expand_element(undefined);
    for (const Element element : array) expand_element(element.value);
  }

 private:
  static bool has(uint32_t bits, size_t field) { return (bits >> field & 1) != 0; }
  const Path& path(size_t field) const { return index_.fields[field].path; }

  // The fields that wait at an array, which must be the same for all.
  uint32_t fields_at_array(std::span<const Reach> fields, uint32_t settled) const {
    uint32_t open = 0;
    for (size_t i = 0; i < fields.size(); ++i) {
      if (has(settled, i) || !fields[i].value.is_array()) continue;
      const size_t first = open == 0 ? i : std::countr_zero(open);
      if (fields[i].value.bytes().data() != fields[first].value.bytes().data()) {
        fail(code::cannot_index_parallel_arrays, "cannot index parallel arrays [{}] [{}]",
             path(i)[fields[i].depth - 1], path(first)[fields[first].depth - 1]);
      }
      open |= 1U << i;
    }
    return open;
  }

  // Advances the open fields whose next part names a position in `array`, and returns them.
  uint32_t take_positions(DocView array, uint32_t open, std::span<Reach> fields,
                          uint32_t& settled) const {
    uint32_t positional = 0;
    for (size_t i = 0; i < fields.size(); ++i) {
      const size_t depth = fields[i].depth;
      if (!has(open, i) || depth == path(i).size()) continue;
      if (!query::array_position(path(i)[depth]) || !array.contains(path(i)[depth])) continue;
      positional |= 1U << i;
      fields[i] = follow(fields[i].value, path(i), depth);
      // An array that the path's last part picks by position is a key as a whole.
      if (depth + 1 == path(i).size()) settled |= 1U << i;
    }
    return positional;
  }

  Reach step_into(ValueView element, size_t field, size_t depth, uint32_t& settled) const {
    if (depth < path(field).size()) {
      return element.is_object() ? follow(element, path(field), depth) : Reach();
    }
    settled |= 1U << field;
    return {element, depth};
  }

  const query::IndexSpec& index_;
  const std::function<void(std::span<const Reach>)>& emit_;
  uint32_t multikey_fields_ = 0;
};

class WildcardExpansion {
 public:
  WildcardExpansion(const query::WildcardProjection& projection,
                    const std::function<void(std::string_view, ValueView)>& emit)
      : projection_(projection), emit_(emit) {}

  void visit_fields(DocView fields, Coverage outer) {
    const size_t start = path_.size();
    for (const auto [key, value] : fields) {
      path_ += key;
      const Coverage coverage = outer == Coverage::all ? outer : projection_.coverage(path_);
      if (coverage != Coverage::none) visit_field(value, coverage);
      path_.resize(start);
    }
  }

 private:
  void visit_field(ValueView value, Coverage coverage) {
    if (!value.is_array()) return visit_value(value, coverage);
    if (value.as_document().empty()) return visit_value(undefined, coverage);
    for (const Element element : value.as_document()) visit_value(element.value, coverage);
  }

  void visit_value(ValueView value, Coverage coverage) {
    if (value.is_object() && !value.as_document().empty()) {
      path_ += '.';
      visit_fields(value.as_document(), coverage);
      path_.pop_back();
    } else if (coverage == Coverage::all || projection_.holds_value_at(path_)) {
      emit_(path_, value);
    }
  }

  const query::WildcardProjection& projection_;
  const std::function<void(std::string_view, ValueView)>& emit_;
  std::string path_;
};

}  // namespace

Reach follow(ValueView container, const Path& path, size_t depth) {
  while (depth < path.size()) {
    const ValueView value = container.as_document()[path[depth++]];
    if (depth == path.size() || value.is_array()) return {value, depth};
    if (!value.is_object()) break;
    container = value;
  }
  return {};
}

uint32_t expand_arrays(const query::IndexSpec& index, std::span<const Reach> fields,
                       const std::function<void(std::span<const Reach>)>& emit) {
  ArrayExpansion expansion(index, emit);
  expansion.expand(fields, 0);
  return expansion.multikey_fields();
}

void expand_wildcard(const query::WildcardProjection& projection, DocView document,
                     const std::function<void(std::string_view, ValueView)>& emit) {
  WildcardExpansion(projection, emit).visit_fields(document, Coverage::part);
}

}  // namespace shale::mapper
