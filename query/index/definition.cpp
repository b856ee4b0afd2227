#include "query/index/definition.hpp"

#include <algorithm>
#include <limits>

#include "document/number.hpp"
#include "document/options.hpp"
#include "document/text.hpp"
#include "query/collation.hpp"
#include "query/geo/area_test.hpp"
#include "query/geo/plane.hpp"
#include "query/geo/sphere.hpp"
#include "query/index/index_spec.hpp"
#include "query/index/key_pattern.hpp"
#include "query/index/text_definition.hpp"
#include "query/projection/projection.hpp"

namespace shale::query {
namespace {

using document::is_truthy;
using document::lenient_flag;

constexpr ErrorCode unique_hashed_index{16764};
constexpr ErrorCode computed_wildcard_projection{51271};
constexpr ErrorCode wildcard_path_overlaps_field{7246204};
constexpr ErrorCode wildcard_projection_keeps_field{7246209};

constexpr int max_partial_filter_depth = 4;

struct SpecField {
  enum class Use {
    kept,
    flag,         // kept as a boolean
    only_if_set,  // a flag that is not listed when false
    dropped,      // old clients still send it
  };

  std::string_view name;
  TypeSet types;
  Use use = Use::kept;
};

using Use = SpecField::Use;

// In the order in which listIndexes shows them.
constexpr SpecField spec_fields[] = {
    {"v", TypeSet::numbers()},
    {"key", Type::object},
    {"name", Type::string},
    {"ns", TypeSet::any(), Use::dropped},
    {"dropDups", lenient_flag, Use::dropped},
    {"background", lenient_flag, Use::flag},
    {"unique", lenient_flag, Use::only_if_set},
    {"hidden", Type::boolean, Use::only_if_set},
    {"partialFilterExpression", Type::object},
    {"sparse", lenient_flag, Use::flag},
    {"expireAfterSeconds", TypeSet::any()},
    {"storageEngine", Type::object},
    {"weights", {Type::object, Type::array, Type::string}},
    {"default_language", Type::string},
    {"language_override", Type::string},
    {"textIndexVersion", TypeSet::numbers()},
    {"2dsphereIndexVersion", TypeSet::numbers()},
    {"coarsestIndexedLevel", TypeSet::numbers()},
    {"finestIndexedLevel", TypeSet::numbers()},
    {"bits", TypeSet::numbers()},
    {"min", TypeSet::numbers()},
    {"max", TypeSet::numbers()},
    {"collation", Type::object},
    {"wildcardProjection", Type::object},
    {"prepareUnique", lenient_flag, Use::only_if_set},
    {"sqlIndex", Type::boolean, Use::only_if_set},
};

const SpecField* find_field(std::string_view name) {
  const auto* field = std::find_if(std::begin(spec_fields), std::end(spec_fields),
                                   [&](const SpecField& row) { return row.name == name; });
  return field == std::end(spec_fields) ? nullptr : field;
}

[[noreturn]] void refuse(DocView spec, std::string_view reason,
                         ErrorCode error = code::cannot_create_index) {
  fail(error, "Error in specification {} :: caused by :: {}", document::describe(spec), reason);
}

void check_fields(DocView spec) {
  for (const auto [key, value] : spec) {
    const SpecField* field = find_field(key);
    if (field == nullptr) {
      refuse(spec, fmt::format("The field '{}' is not valid for an index specification", key),
             code::invalid_index_specification_option);
    }
    document::require_type("index", key, value, field->types);
  }
  for (const std::string_view required : {"key", "name"}) {
    if (spec.contains(required)) continue;
    refuse(spec, fmt::format("The '{}' field is a required property of an index", required),
           code::failed_to_parse);
  }
  const std::string_view name = spec["name"].as_string();
  if (name.empty()) refuse(spec, "index name cannot be empty");
  if (name.find('\0') != std::string_view::npos) refuse(spec, "index name cannot contain NUL");
  if (name == "*") refuse(spec, "The index name '*' is not valid", code::bad_value);
}

int32_t index_version(DocView spec) {
  if (!spec.contains("v")) return 2;
  const std::optional<int32_t> version = document::exact_int32(spec["v"]);
  if (!version) refuse(spec, "the index version must be an integer", code::bad_value);
  if (version != 1 && version != 2) refuse(spec, "the index version must be 1 or 2");
  return *version;
}

// It is only listed: every version has the same keys here.
int32_t sphere_version(DocView spec) {
  geo::require_sphere();
  const ValueView option = spec["2dsphereIndexVersion"];
  const int32_t version = option.is_missing() ? 3 : document::exact_int32(option).value_or(0);
  if (version < 1 || version > 4) refuse(spec, "2dsphereIndexVersion must be from 1 to 4");
  return version;
}

// The index's own collation spelled out, or else the collection's. Null for the simple one.
Value index_collation(DocView spec, const Collator* inherited) {
  const ValueView option = spec["collation"];
  if (option.is_missing()) return inherited != nullptr ? Value(inherited->spec()) : Value::null();
  if (option.as_document().empty()) refuse(spec, "collation cannot be empty", code::bad_value);
  const auto collator = make_collator(option.as_document());
  return collator != nullptr ? Value(collator->spec()) : Value::null();
}

Document define_id_index(DocView spec, const Collator* collator) {
  for (const auto [key, value] : spec) {
    if (key == "v" || key == "key" || key == "name" || key == "ns" || key == "collation") continue;
    refuse(spec, fmt::format("The field '{}' is not valid for an _id index specification", key),
           code::invalid_index_specification_option);
  }
  if (document::exact_int32(spec["key"].as_document()["_id"]) != 1) {
    refuse(spec, "The field 'key' for an _id index must be {_id: 1}", code::bad_value);
  }
  if (!index_collation(spec, collator).identical(index_collation({}, collator))) {
    refuse(spec, "The _id index must have the same collation as the collection", code::bad_value);
  }
  return id_index_spec(collator);
}

Value expiry(DocView spec) {
  const ValueView option = spec["expireAfterSeconds"];
  if (option.is_missing()) return {};
  const double seconds = option.is_number() ? document::to_double(option) : -1;
  if (!(seconds > -1 && seconds < std::numeric_limits<int32_t>::max() + 1.0)) {
    refuse(spec, "expireAfterSeconds must be a number from 0 to 2147483647");
  }
  if (spec["key"].as_document().count() > 1) refuse(spec, "TTL indexes are single-field indexes");
  return static_cast<int32_t>(seconds);
}

// Which options go with which type of index.
void check_type(DocView spec, IndexType type, bool has_collation) {
  const bool unique = is_truthy(spec["unique"]) || is_truthy(spec["prepareUnique"]);
  if (type == IndexType::hashed && unique) {
    refuse(spec, "hashed indexes cannot guarantee uniqueness", unique_hashed_index);
  }
  if (type == IndexType::wildcard &&
      (unique || is_truthy(spec["sparse"]) || spec.contains("expireAfterSeconds") ||
       index_version(spec) < 2)) {
    refuse(spec, "a wildcard index cannot be unique, sparse, TTL or of version 1");
  }
  if (type != IndexType::wildcard && spec.contains("wildcardProjection")) {
    refuse(spec, "wildcardProjection is only allowed in a wildcard index", code::bad_value);
  }
  if (type == IndexType::text && is_truthy(spec["prepareUnique"])) {
    refuse(spec, "Shale does not support the option 'prepareUnique' on a text index",
           code::not_implemented);
  }
  if (has_collation &&
      (type == IndexType::text || type == IndexType::plane || index_version(spec) < 2)) {
    refuse(spec, "this kind of index does not support a collation");
  }
  if (type != IndexType::text && spec.contains("weights")) {
    refuse(spec, "weights are only allowed in a text index");
  }
  if (is_truthy(spec["sqlIndex"]) && type != IndexType::ordered && type != IndexType::hashed) {
    refuse(spec, "sqlIndex needs an index on the values of named fields");
  }
}

void check_partial_filter(DocView spec, const Condition& condition, int depth) {
  using Kind = Condition::Kind;
  if (depth >= max_partial_filter_depth)
    refuse(spec, "partialFilterExpression is nested too deeply");
  switch (condition.kind) {
    case Kind::negation:
    case Kind::size:
    case Kind::regex:
    case Kind::element_fields:
    case Kind::element_value:
    case Kind::other:
      if (dynamic_cast<const geo::AreaTest*>(condition.test.get()) != nullptr) break;
      refuse(spec, "Expression not supported in partial index");
    default: break;
  }
  for (const Condition& child : condition.children) check_partial_filter(spec, child, depth + 1);
}

// A partial filter may have a regular expression only in the list of an $in, which a parsed filter
// no longer shows. This puts null in the place of each.
Value without_listed_regexes(ValueView value, bool is_list = false) {
  if (!value.is_container()) return Value(value);
  DocBuilder result;
  for (const auto [key, inner] : value.as_document()) {
    result.add(key, is_list && inner.is(Type::regex) ? Value::null()
                                                     : without_listed_regexes(inner, key == "$in"));
  }
  return Value(ValueView(value.type(), result.finish().bytes()));
}

void check_partial_filter(DocView spec) {
  const ValueView option = spec["partialFilterExpression"];
  if (option.is_missing()) return;
  if (is_truthy(spec["sparse"])) refuse(spec, "cannot mix partialFilterExpression and sparse");
  const auto parsed = [](ValueView filter) {
    return Filter(filter.as_document(), std::make_shared<const Context>(), FilterUse::plain);
  };
  parsed(option);  // for the errors of those regular expressions
  check_partial_filter(spec, parsed(without_listed_regexes(option)).root(), 0);
}

void check_wildcard_projection(DocView spec, const Path& root) {
  const ValueView option = spec["wildcardProjection"];
  if (option.is_missing()) {
    if (!root.empty() || spec["key"].as_document().count() == 1) return;
    refuse(spec, "a compound index on '$**' needs a wildcardProjection");
  }
  if (!root.empty() || option.as_document().empty()) {
    refuse(spec, "wildcardProjection needs the key '$**', and cannot be empty",
           code::failed_to_parse);
  }
  const Projection projection = Projection::for_project(option, std::make_shared<const Context>());
  for (const ProjectionEntry& entry : projection.entries()) {
    if (entry.action != ProjectionEntry::Action::compute) continue;
    refuse(spec, "wildcardProjection cannot compute fields", computed_wildcard_projection);
  }
}

void check_wildcard(const Document& spec) {
  const IndexSpec index(spec);
  const auto is_wildcard = [](const IndexField& field) {
    return field.kind == IndexField::Kind::wildcard;
  };
  const Path& root = std::find_if(index.fields.begin(), index.fields.end(), is_wildcard)->path;
  check_wildcard_projection(spec, root);
  for (const IndexField& field : index.fields) {
    const std::string path = field.path.dotted();
    if (is_wildcard(field) ||
        index.wildcard->coverage(path) == WildcardProjection::Coverage::none) {
      continue;
    }
    refuse(spec, fmt::format("the wildcard must leave out the index's field '{}'", path),
           root.empty() ? wildcard_projection_keeps_field : wildcard_path_overlaps_field);
  }
}

}  // namespace

Document define_index(DocView spec, const Collator* collator, bool has_id_index) {
  check_fields(spec);
  const DocView pattern = spec["key"].as_document();
  const IndexType type = check_key_pattern(pattern);
  const int32_t version = index_version(spec);
  if (has_id_index && type == IndexType::ordered && pattern.count() == 1 &&
      pattern.front().key == "_id") {
    return define_id_index(spec, collator);
  }
  if (spec["name"].as_string() == id_index_name) {
    refuse(spec, "The index name '_id_' is reserved for the _id index", code::bad_value);
  }

  const Value collation = index_collation(spec, collator);
  check_type(spec, type, !collation.is_null());
  check_partial_filter(spec);
  DocBuilder changes;
  changes.add("v", version).add("expireAfterSeconds", expiry(spec));
  changes.add("collation", collation.is_null() ? Value(false) : collation);
  if (type == IndexType::text) {
    const TextDefinition text = define_text_index(spec);
    changes.add("key", text.key_pattern).add_all(text.options);
  }
  if (type == IndexType::sphere) changes.add("2dsphereIndexVersion", sphere_version(spec));
  if (type == IndexType::plane) static_cast<void>(geo::Grid(spec));
  Document defined = with_options(spec, changes.finish());
  if (type == IndexType::wildcard) check_wildcard(defined);
  return defined;
}

Document without_unknown_options(DocView spec) {
  DocBuilder known;
  for (const Element element : spec) {
    if (find_field(element.key) != nullptr) known.add(element);
  }
  return known.finish();
}

Document with_options(DocView spec, DocView changes) {
  DocBuilder result;
  for (const SpecField& field : spec_fields) {
    const ValueView change = changes[field.name];
    const ValueView value = change.is_missing() ? spec[field.name] : change;
    if (value.is_missing() || field.use == Use::dropped) continue;
    if (change.is(Type::boolean) && !change.as_bool()) continue;
    if (field.use == Use::kept) {
      result.add(field.name, value);
    } else if (field.use == Use::flag || is_truthy(value)) {
      result.add(field.name, is_truthy(value));
    }
  }
  return result.finish();
}

bool is_in_stable_api(DocView spec) {
  return !is_truthy(spec["sparse"]) && !spec["key"].as_document().contains("_fts");
}

}  // namespace shale::query
