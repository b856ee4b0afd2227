// $addFields and $set, in which every value is an expression and a nested object extends a path.

#include "query/field_path.hpp"
#include "query/projection/projection.hpp"
#include "query/projection/tree.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode conflicting_paths{40176};
constexpr ErrorCode expression_not_alone{40181};
constexpr ErrorCode dotted_name_in_object{40183};
constexpr ErrorCode add_fields_needs_object{40272};

// Whether an object is the fields of a subdocument, rather than an expression or the constant {}.
bool is_nested_fields(DocView object, const Path& path) {
  for (const auto [key, value] : object) {
    if (key.starts_with('$') && !is_db_ref_key(key)) {
      if (object.count() == 1) return false;
      fail(expression_not_alone,
           "an expression specification must contain exactly one field, the name of the "
           "expression, at '{}'",
           path.dotted());
    }
    if (key.find('.') != std::string_view::npos) {
      fail(dotted_name_in_object, "cannot use dotted field name '{}' in a sub object", key);
    }
    check_field_name(key);
  }
  return !object.empty();
}

struct Additions {
  void parse(const std::string& prefix, DocView fields) {
    for (const auto [key, value] : fields) {
      const std::string dotted = prefix + std::string(key);
      const Path path = parse_field_path(dotted);
      if (value.is_object() && is_nested_fields(value.as_document(), path)) {
        parse(dotted + '.', value.as_document());
        continue;
      }
      if (paths.add(path, entries.size(), true) != projection::Node::Collision::none) {
        fail(conflicting_paths, "specification contains two conflicting paths, at '{}'", dotted);
      }
      entries.push_back(
          {path, ProjectionEntry::Action::compute, parse_unfolded_expression(value, context)});
    }
  }

  const ContextPtr& context;
  std::vector<ProjectionEntry> entries;
  projection::Node paths;
};

}  // namespace

Projection Projection::for_add_fields(ValueView spec, const ContextPtr& context) {
  if (!spec.is_object()) {
    fail(add_fields_needs_object, "$addFields specification stage must be an object, got {}",
         type_name(spec.type()));
  }
  Additions additions{context};
  additions.parse("", spec.as_document());
  return {Mode::addition, std::move(additions.entries)};
}

}  // namespace shale::query
