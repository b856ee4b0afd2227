#include <algorithm>
#include <optional>

#include "query/match/schema/keywords.hpp"
#include "query/match/traversal.hpp"
#include "query/regex.hpp"

namespace shale::query::match {
namespace {

// As in MongoDB, the names in `properties` and `required` are dotted paths.
bool has_property(ValueView object, const Path& path) {
  return any_reached(object, path, Leaf::array_only,
                     [](ValueView value) { return !value.is_missing(); });
}

// Collects what an object breaks of a keyword with several parts.
class Failures {
 public:
  explicit Failures(DocBuilder* why) : why_(why) {}

  // `describe` makes the failure's entry. It is called only if an account is wanted.
  template <typename Describe>
  void add(const Describe& describe) {
    none_ = false;
    if (why_ == nullptr) return;
    if (!entries_) entries_.emplace();
    entries_->add(describe());
  }

  // Whether there were none. If there were, their entries become the account's field `key`.
  bool report(std::string_view key, const KeywordUse* specified_as = nullptr) {
    if (none_ || why_ == nullptr) return none_;
    if (specified_as != nullptr) add_specified_as(*why_, *specified_as);
    why_->add(key, entries_->finish());
    return false;
  }

 private:
  DocBuilder* why_;
  bool none_ = true;
  std::optional<ArrayBuilder> entries_;
};

Check properties(const KeywordUse& use) {
  std::vector<std::pair<Path, Schema>> properties;
  for (const auto [name, spec] : use.argument.as_document()) {
    properties.emplace_back(Path(name), parse_subschema(use, spec));
  }
  return [properties = std::move(properties)](ValueView object, DocBuilder* why) {
    Failures failures(why);
    for (const auto& property : properties) {
      ValueView rejected;
      const bool accepted =
          any_reached(object, property.first, Leaf::array_only, [&](ValueView value) {
            if (value.is_missing()) return false;
            rejected = value;
            return property.second.accepts(value);
          });
      if (accepted || rejected.is_missing()) continue;
      failures.add([&] {
        DocBuilder entry;
        property.second.add_annotations(entry.add("propertyName", property.first.dotted()));
        return entry.add("details", property.second.failures(rejected)).finish();
      });
    }
    return failures.report("propertiesNotSatisfied");
  };
}

struct PatternProperty {
  std::string_view source;
  Pattern pattern;
  Schema schema;
};

Check pattern_properties(const KeywordUse& use) {
  std::vector<PatternProperty> rules;
  for (const auto [source, spec] : use.argument.as_document()) {
    rules.push_back({source, Pattern(source, "", code::bad_value), parse_subschema(use, spec)});
  }
  return [rules = std::move(rules)](ValueView object, DocBuilder* why) {
    Failures failures(why);
    for (const PatternProperty& rule : rules) {
      for (const Element field : object.as_document()) {
        if (!rule.pattern.matches(field.key) || rule.schema.accepts(field.value)) continue;
        failures.add([&] {
          return Document{{"propertyName", field.key},
                          {"regexMatched", rule.source},
                          {"details", rule.schema.failures(field.value)}};
        });
      }
    }
    return failures.report("details");
  };
}

// The names that `properties` and `patternProperties` speak of.
class DeclaredNames {
 public:
  explicit DeclaredNames(DocView schema) {
    if (const ValueView listed = schema["properties"]; listed.is_object()) {
      for (const Element property : listed.as_document()) names_.push_back(property.key);
      std::sort(names_.begin(), names_.end());
    }
    if (const ValueView patterns = schema["patternProperties"]; patterns.is_object()) {
      for (const Element rule : patterns.as_document()) {
        patterns_.emplace_back(rule.key, "", code::bad_value);
      }
    }
  }

  bool contains(std::string_view name) const {
    return std::binary_search(names_.begin(), names_.end(), name) ||
           std::any_of(patterns_.begin(), patterns_.end(),
                       [&](const Pattern& pattern) { return pattern.matches(name); });
  }

 private:
  std::vector<std::string_view> names_;
  std::vector<Pattern> patterns_;
};

Check no_additional_properties(const KeywordUse& use) {
  return [use, declared = DeclaredNames(use.schema)](ValueView object, DocBuilder* why) {
    Failures failures(why);
    for (const Element field : object.as_document()) {
      if (!declared.contains(field.key)) failures.add([&] { return field.key; });
    }
    return failures.report("additionalProperties", &use);
  };
}

Check additional_properties(const KeywordUse& use) {
  if (!use.argument.is_object()) {
    return use.argument.as_bool() ? nullptr : no_additional_properties(use);
  }
  return [declared = DeclaredNames(use.schema), schema = parse_subschema(use, use.argument)](
             ValueView object, DocBuilder* why) {
    for (const auto [name, value] : object.as_document()) {
      if (declared.contains(name) || schema.accepts(value)) continue;
      if (why != nullptr) {
        why->add("reason", "at least one additional property did not match the subschema");
        why->add("failingProperty", name).add("details", schema.failures(value));
      }
      return false;
    }
    return true;
  };
}

// `use` is shown in the account only for `required` itself.
Check present(const KeywordUse& use, ValueView names) {
  std::vector<Path> paths;
  for (const std::string_view name : parse_names(use, names)) paths.emplace_back(name);
  return [use, paths = std::move(paths)](ValueView object, DocBuilder* why) {
    Failures failures(why);
    for (const Path& path : paths) {
      if (!has_property(object, path)) failures.add([&] { return path.dotted(); });
    }
    return failures.report("missingProperties", use.name == "required" ? &use : nullptr);
  };
}

Check required(const KeywordUse& use) {
  return present(use, use.argument);
}

Check property_count(const KeywordUse& use) {
  return [use, limit = CountLimit(use)](ValueView object, DocBuilder* why) {
    const size_t count = object.as_document().count();
    if (limit.allows(count)) return true;
    reject(why, use, "specified number of properties was not satisfied", {});
    if (why != nullptr) why->add("numberOfProperties", static_cast<int32_t>(count));
    return false;
  };
}

Check dependency(const KeywordUse& use, ValueView needed) {
  if (needed.is_array()) return present(use, needed);
  return [schema = parse_subschema(use, needed)](ValueView object, DocBuilder* why) {
    if (schema.accepts(object)) return true;
    if (why != nullptr) why->add("details", schema.failures(object));
    return false;
  };
}

Check dependencies(const KeywordUse& use) {
  std::vector<std::pair<Path, Check>> rules;
  for (const auto [name, needed] : use.argument.as_document()) {
    rules.emplace_back(Path(name), dependency(use, needed));
  }
  return [rules = std::move(rules)](ValueView object, DocBuilder* why) {
    Failures failures(why);
    for (const auto& rule : rules) {
      if (!has_property(object, rule.first) || rule.second(object, nullptr)) continue;
      failures.add([&] {
        DocBuilder entry;
        rule.second(object, &entry.add("conditionalProperty", rule.first.dotted()));
        return entry.finish();
      });
    }
    return failures.report("failingDependencies");
  };
}

constexpr Keyword object_rows[] = {
    {"properties", Type::object, Type::object, properties},
    {"additionalProperties", {Type::object, Type::boolean}, Type::object, additional_properties},
    {"patternProperties", Type::object, Type::object, pattern_properties},
    {"required", Type::array, Type::object, required},
    {"minProperties", TypeSet::any(), Type::object, property_count},
    {"maxProperties", TypeSet::any(), Type::object, property_count},
    {"dependencies", Type::object, Type::object, dependencies},
};

}  // namespace

std::span<const Keyword> object_keywords() {
  return object_rows;
}

}  // namespace shale::query::match
