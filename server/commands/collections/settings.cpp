#include "server/commands/collections/settings.hpp"

#include <algorithm>
#include <map>

#include "query/match/filter.hpp"
#include "query/match/schema/encryption.hpp"
#include "query/pipeline/view.hpp"
#include "server/commands/aggregate/stored_collections.hpp"
#include "server/names.hpp"

namespace shale::server {
namespace {

using Pins = std::map<std::string, std::string>;  // storage by path

void require_one_of(const Options& options, std::string_view name,
                    std::initializer_list<std::string_view> allowed) {
  const std::string_view value = options.string(name);
  if (!options.has(name) || std::find(allowed.begin(), allowed.end(), value) != allowed.end()) {
    return;
  }
  fail(code::bad_value, "Enumeration value '{}' for field '{}' is not a valid value.", value, name);
}

void check_validator(Request& request, DocView validator, const Namespace& name) {
  const query::Filter parsed(validator, request.context({}, nullptr), query::FilterUse::validator);
  const bool internal = name.database == "admin" || name.database == "config" ||
                        name.database == "local" || name.collection.starts_with("system.");
  if (internal && !validator.empty()) {
    fail(code::invalid_options, "Document validators are not allowed on {}", name.full_name());
  }
}

void apply_pin(Pins& pins, ValueView change) {
  static constexpr Option pin_options[] = {{"path", Type::string, true},
                                           {"storage", Type::string, true}};
  document::require_type("pin", "0", change, Type::object);
  const Options pin("pin", change.as_document(), pin_options);
  require_one_of(pin, "storage", {"whole", "columns", "auto"});
  const std::string dotted(pin.string("path"));
  const query::Path path(dotted);
  if (std::find(path.begin(), path.end(), "") != path.end() ||
      dotted.find('\0') != std::string::npos) {
    fail(code::bad_value, "'{}' is not a path that can be pinned", dotted);
  }
  if (pin.string("storage") == "auto") {
    pins.erase(dotted);
  } else {
    pins[dotted] = pin.string("storage");
  }
}

void apply_pins(Pins& pins, ValueView changes) {
  if (changes.is_object()) apply_pin(pins, changes);
  if (!changes.is_array()) return;
  for (const Element change : changes.as_document()) apply_pin(pins, change.value);
}

void refuse_columns_inside_whole(const Pins& pins) {
  for (const auto& [outer, outer_storage] : pins) {
    if (outer_storage != "whole") continue;
    for (const auto& [inner, inner_storage] : pins) {
      if (inner_storage != "columns" || !inner.starts_with(outer + '.')) continue;
      fail(code::invalid_options, "'{}' cannot be in columns while '{}' is kept whole", inner,
           outer);
    }
  }
}

}  // namespace

Value capped_limit(int64_t limit) {
  return limit > 0 ? Value::narrowest(limit) : Value();
}

Document validation_settings(Request& request, const Options& options, const Namespace& name) {
  require_one_of(options, "validationLevel", {"off", "strict", "moderate"});
  require_one_of(options, "validationAction", {"error", "warn", "errorAndLog"});
  const DocView validator = options.document("validator");
  check_validator(request, validator, name);
  Document settings{{"validator", validator.empty() ? Value() : Value(validator)},
                    {"validationLevel", options["validationLevel"]},
                    {"validationAction", options["validationAction"]}};
  check_encryption_is_enforced(settings);
  return settings;
}

void check_encryption_is_enforced(DocView options) {
  const auto is = [&](std::string_view name, std::string_view value) {
    return options[name].is_string() && options[name].as_string() == value;
  };
  const bool is_lenient = is("validationLevel", "moderate") || is("validationAction", "warn") ||
                          is("validationAction", "errorAndLog");
  const ValueView validator = options["validator"];
  if (is_lenient && validator.is_object() &&
      query::match::has_encryption_keywords(validator.as_document())) {
    fail(code::query_feature_not_allowed,
         "a validator with the keyword 'encrypt' or 'encryptMetadata' cannot have the "
         "validationLevel 'moderate', nor a validationAction other than 'error'");
  }
}

Value pre_and_post_images(ValueView option) {
  static constexpr Option image_options[] = {{"enabled", Type::boolean, true}};
  if (option.is_missing()) return {};
  const Options images("changeStreamPreAndPostImages", option.as_document(), image_options);
  return images.flag("enabled") ? Value(option) : Value();
}

Value layout_setting(ValueView option) {
  if (option.is_nullish()) return {};
  if (!mapper::layout_kind_named(option.as_string())) {
    fail(code::bad_value, "'layout' must be \"paths\" or \"folded\", not \"{}\"",
         option.as_string());
  }
  return option;
}

Value changed_pins(ValueView pins, ValueView changes) {
  Pins result;
  apply_pins(result, pins);
  apply_pins(result, changes);
  refuse_columns_inside_whole(result);
  if (result.empty()) return {};
  ArrayBuilder list;
  for (const auto& [path, storage] : result)
    list.add(Document{{"path", path}, {"storage", storage}});
  return list.finish();
}

Document view_settings(Request& request, const Namespace& name, std::string_view source,
                       DocView pipeline, ValueView collation) {
  if (source.empty()) fail(code::bad_value, "'viewOn' cannot be empty");
  make_namespace(name.database, source);
  if (source.find('$') != std::string_view::npos) {
    fail(code::invalid_namespace, "invalid name for 'viewOn': {}", source);
  }
  ArrayBuilder stages;
  for (const auto [position, stage] : pipeline) {
    if (stage.is_nullish()) continue;
    document::require_type("pipeline", position, stage, Type::object);
    stages.add(stage);
  }
  Document settings{{"viewOn", source}, {"pipeline", stages.finish()}, {"collation", collation}};
  query::check_view(*collections_of(request), name, settings);
  return settings;
}

Document overlay(DocView options, DocView changes) {
  DocBuilder result;
  for (const auto [key, value] : options) {
    const ValueView change = changes[key];
    if (!change.is_null()) result.add(key, change.is_missing() ? value : change);
  }
  for (const Element change : changes) {
    if (!change.value.is_null() && !options.contains(change.key)) result.add(change);
  }
  return result.finish();
}

}  // namespace shale::server
