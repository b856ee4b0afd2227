#include "query/pipeline/stages/arguments.hpp"

#include "document/options.hpp"

namespace shale::query {

DocView require_object(ValueView value, std::string_view what, ErrorCode otherwise) {
  if (!value.is_object()) {
    fail(otherwise, "{} must be an object, but found {}", what, type_name(value.type()));
  }
  return value.as_document();
}

std::string_view require_string(ValueView value, std::string_view what, ErrorCode otherwise) {
  if (!value.is_string()) {
    fail(otherwise, "{} must be a string, but found {}", what, type_name(value.type()));
  }
  return value.as_string();
}

bool looks_computed(ValueView value) {
  if (value.is_object()) return value.as_document().front().key.starts_with('$');
  return value.is_string() && value.as_string().starts_with('$');
}

Namespace parse_foreign_name(ValueView name, std::string_view stage, const StageContext& where) {
  if (name.is_object()) {
    // MongoDB reads {db, coll}, and then admits only a few collections of its own.
    static constexpr document::Option parts[] = {{"db", Type::string}, {"coll", Type::string}};
    const document::Options checked("from", name.as_document(), parts);
  }
  if (!name.is_string()) {
    fail(code::failed_to_parse, "{} 'from' field must be a string, but found {}", stage,
         type_name(name.type()));
  }
  const std::string_view collection = name.as_string();
  if (collection.empty()) fail(code::invalid_namespace, "a collection's name must not be empty");
  return {where.name.database, std::string(collection)};
}

bool starts_with_documents(DocView stages) {
  const ValueView first = stages.front().value;
  return first.is_object() && first.as_document().front().key == "$documents";
}

void check_output_namespace(const Namespace& name, std::string_view stage,
                            ErrorCode system_collection, ErrorCode reserved_database) {
  if (name.collection.starts_with("system.")) {
    fail(system_collection, "Can't {} to special collection: {}", stage, name.collection);
  }
  if (name.database == "admin" || name.database == "config" || name.database == "local") {
    fail(reserved_database, "Can't {} to internal database: {}", stage, name.database);
  }
}

}  // namespace shale::query
