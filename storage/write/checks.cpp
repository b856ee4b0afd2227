#include "storage/write/checks.hpp"

#include <spdlog/spdlog.h>

#include "document/validate.hpp"
#include "query/expression/variables.hpp"
#include "query/match/validation_details.hpp"
#include "query/timestamps.hpp"

namespace shale::storage {
namespace {

// $$NOW is fixed when a filter is parsed, and a collection's validator is parsed once.
query::Filter as_of_now(const query::Filter& validator) {
  if (!validator.has_expression() ||
      validator.spec().bytes().find("$$NOW") == std::string_view::npos) {
    return validator;
  }
  query::Context context{.collator = validator.context()->collator};
  query::define_variables(context, {});
  return {validator.spec(), std::make_shared<const query::Context>(std::move(context)),
          query::FilterUse::validator};
}

void check_depth(DocView document) {
  // Each level takes seven bytes at least.
  if (document.size() < size_t{7} * document::max_stored_depth) return;
  if (document::nesting_depth(document) > document::max_stored_depth) {
    fail(code::overflow, "cannot store a document that exceeds {} levels of nesting",
         document::max_stored_depth);
  }
}

// A DBRef's fields are the only ones in an _id that may start with $.
void check_id_fields(DocView fields) {
  for (const auto [key, value] : fields) {
    if (key.starts_with('$') && key != "$ref" && key != "$id" && key != "$db") {
      fail(code::dollar_prefixed_field_name,
           "_id fields may not contain '$'-prefixed fields: {} is not valid for storage.", key);
    }
    if (value.is_container()) check_id_fields(value.as_document());
  }
}

void check_id(ValueView id) {
  if (TypeSet{Type::array, Type::regex, Type::undefined}.contains(id.type())) {
    fail(code::invalid_id_field, "The '_id' value cannot be of type {}",
         document::type_name(id.type()));
  }
  if (id.is_object()) check_id_fields(id.as_document());
}

bool option_is(const CollectionState& state, std::string_view name, std::string_view value) {
  const ValueView option = state.info.options[name];
  return option.is_string() && option.as_string() == value;
}

}  // namespace

Document prepare_insert(DocView document, bool fill_timestamps) {
  check_depth(document);
  ValueView id;
  bool has_empty_timestamp = false;
  for (const Element field : document) {
    has_empty_timestamp |= fill_timestamps && query::wants_timestamp(field);
    if (field.key != "_id") continue;
    if (!id.is_missing()) fail(code::bad_value, "can't have multiple _id fields in one document");
    id = field.value;
    check_id(id);
  }

  Document prepared = Document::share(document, nullptr);
  if (has_empty_timestamp || document.front().key != "_id") {
    DocBuilder builder;
    builder.reserve(document.size() + 32);
    id.is_missing() ? builder.add("_id", Value::new_object_id()) : builder.add("_id", id);
    for (const Element field : document) {
      if (has_empty_timestamp && query::wants_timestamp(field)) {
        builder.add(field.key, query::next_timestamp());
      } else if (field.key != "_id") {
        builder.add(field);
      }
    }
    prepared = builder.finish();
  }
  if (prepared.size() > document::max_document_bytes) {
    fail(code::bson_object_too_large, "object to insert too large. size in bytes: {}, max size: {}",
         prepared.size(), document::max_document_bytes);
  }
  return prepared;
}

void check_updated(DocView document) {
  if (document.size() > document::max_document_bytes) {
    fail(code::bson_object_too_large, "Resulting document after update is larger than {}",
         document::max_document_bytes);
  }
  check_depth(document);
}

void check_valid(const CollectionState& state, const DocView* before, DocView after) {
  if (!state.validator || option_is(state, "validationLevel", "off")) return;
  const query::Filter validator = as_of_now(*state.validator);
  if (validator.matches(after)) return;
  if (before && option_is(state, "validationLevel", "moderate") && !validator.matches(*before))
    return;
  const bool only_warns = option_is(state, "validationAction", "warn");
  if (only_warns || option_is(state, "validationAction", "errorAndLog")) {
    spdlog::warn("a document fails the validator of collection {}", state.id);
  }
  if (only_warns) return;
  throw Error(code::document_validation_failure, "Document failed validation",
              {{"errInfo", query::validation_details(validator, after)}});
}

}  // namespace shale::storage
