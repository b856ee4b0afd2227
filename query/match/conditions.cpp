#include "query/match/conditions.hpp"

#include <algorithm>

#include "document/compare.hpp"
#include "document/number.hpp"
#include "query/javascript/script.hpp"
#include "query/match/implied.hpp"
#include "query/match/matcher.hpp"
#include "query/match/schema/schema.hpp"
#include "query/metadata.hpp"
#include "query/regex.hpp"

namespace shale::query::match {
namespace {

using Kind = Condition::Kind;

constexpr ErrorCode invalid_regex{51091};

// An all_of or an any_of. Tests of the whole document go last, being the slow ones that may throw.
Condition junction(Kind kind, std::vector<Condition> children) {
  if (children.size() == 1) return std::move(children[0]);
  Condition result{.kind = kind};
  for (Condition& child : children) {
    if (child.kind == kind) {
      std::move(child.children.begin(), child.children.end(), std::back_inserter(result.children));
    } else {
      result.children.push_back(std::move(child));
    }
  }
  if (result.children.size() == 1) return std::move(result.children[0]);
  std::stable_partition(result.children.begin(), result.children.end(), [](const Condition& child) {
    return child.kind != Kind::other || !child.path.empty();
  });
  return result;
}

class RegexTest final : public CompiledTest {
 public:
  explicit RegexTest(document::Regex regex)
      : regex_(regex), pattern_(regex.pattern, regex.flags, invalid_regex) {}

  bool passes(ValueView value) const override {
    if (value.is_string() || value.is(Type::symbol)) return pattern_.matches(value.as_string());
    return value.identical(regex_);
  }

 private:
  Value regex_;
  Pattern pattern_;
};

class InTest final : public CompiledTest {
 public:
  InTest(Value list, std::shared_ptr<const Collator> collator)
      : list_(std::move(list)), collator_(std::move(collator)) {
    for (const Element element : list_.as_document()) sorted_.push_back(element.value);
    std::sort(sorted_.begin(), sorted_.end(), less());
  }

  bool passes(ValueView value) const override {
    if (value.is_missing()) value = ValueView(Type::null, {});
    return std::binary_search(sorted_.begin(), sorted_.end(), value, less());
  }

 private:
  document::ValueLess less() const { return {collator_.get()}; }

  Value list_;
  std::shared_ptr<const Collator> collator_;
  std::vector<ValueView> sorted_;
};

class ExpressionTest final : public CompiledTest {
 public:
  explicit ExpressionTest(Expression expression) : expression_(std::move(expression)) {}

  bool passes(ValueView document) const override {
    return is_truthy(expression_.evaluate(document.as_document()));
  }
  void add_dependencies(Dependencies& dependencies) const override {
    expression_.add_dependencies(dependencies);
  }

 private:
  Expression expression_;
};

class WhereTest final : public CompiledTest {
 public:
  explicit WhereTest(javascript::Script script) : script_(std::move(script)) { script_.compile(); }

  bool passes(ValueView document) const override {
    return script_.test(without_metadata(document.as_document()));
  }

 private:
  javascript::Script script_;
};

class SchemaTest final : public CompiledTest {
 public:
  SchemaTest(DocView spec, bool hides_metadata)
      : spec_(spec), schema_(spec_), hides_metadata_(hides_metadata) {}

  // Under $elemMatch an array stands for a document too.
  bool passes(ValueView document) const override {
    const DocView fields = document.as_document();
    return hides_metadata_ ? schema_.accepts(without_metadata(fields).as_value())
                           : schema_.accepts(fields.as_value());
  }

 private:
  Document spec_;
  Schema schema_;
  bool hides_metadata_;
};

void check_listed_value(ValueView value) {
  if (is_operator_document(value)) fail(code::bad_value, "cannot nest $ under $in");
  if (value.is(Type::undefined)) {
    fail(code::bad_value, "InMatchExpression equality cannot be undefined");
  }
}

}  // namespace

Condition all_of(std::vector<Condition> children) {
  return junction(Kind::all_of, std::move(children));
}

Condition any_of(std::vector<Condition> children) {
  return junction(Kind::any_of, std::move(children));
}

Condition negation(Condition child) {
  Condition result{.kind = Kind::negation};
  result.children.push_back(std::move(child));
  return result;
}

Condition comparison(Kind kind, const Path& path, Value operand) {
  if (operand.is(Type::undefined)) fail(code::bad_value, "cannot compare to undefined");
  if (operand.is(Type::regex) && kind != Kind::equal) {
    fail(code::bad_value, "Can't have RegEx as arg to predicate over field '{}'.", path.dotted());
  }
  return {.kind = kind, .path = path, .operand = std::move(operand)};
}

Condition regex_condition(const Path& path, document::Regex regex) {
  for (const std::string_view text : {regex.pattern, regex.flags}) {
    if (text.find('\0') != std::string_view::npos) {
      fail(code::bad_value, "Regular expression cannot contain an embedded null byte");
    }
  }
  auto test = std::make_shared<RegexTest>(regex);
  return {.kind = Kind::regex, .path = path, .operand = regex, .test = std::move(test)};
}

Condition value_condition(const Path& path, Value value) {
  if (value.is(Type::regex)) return regex_condition(path, value.as_regex());
  return comparison(Kind::equal, path, std::move(value));
}

Condition in_condition(const Path& path, const Value& list, const ContextPtr& context) {
  std::vector<Condition> choices;
  ArrayBuilder plain;
  for (const auto [key, value] : list.as_document()) {
    check_listed_value(value);
    if (value.is(Type::regex)) {
      choices.push_back(regex_condition(path, value.as_regex()));
    } else {
      plain.add(value);
    }
  }
  const size_t count = plain.count();
  const Value values = plain.finish();
  if (count == 1) {
    choices.push_back(comparison(Kind::equal, path, values.as_document().front().value));
  } else if (count > 1) {
    auto test = std::make_shared<InTest>(values, context->collator);
    choices.push_back({.kind = Kind::in, .path = path, .operand = values, .test = std::move(test)});
  }
  return any_of(std::move(choices));
}

Condition expression_condition(Expression expression) {
  if (expression.is_constant()) return always(is_truthy(expression.value));
  std::vector<Condition> parts = implied_conditions(expression);
  parts.push_back(
      {.kind = Kind::other, .test = std::make_shared<ExpressionTest>(std::move(expression))});
  return all_of(std::move(parts));
}

Condition where_condition(std::string_view source, const ContextPtr& context) {
  return {.kind = Kind::other,
          .test = std::make_shared<WhereTest>(javascript::Script(source, context))};
}

Condition schema_condition(DocView schema, const Context& context) {
  return {.kind = Kind::other, .test = std::make_shared<SchemaTest>(schema, context.metadata != 0)};
}

TypeSet types_named(std::string_view name) {
  if (name == "number") return TypeSet::numbers();
  if (const auto type = document::type_named(name)) return *type;
  if (name == "missing") {
    fail(code::bad_value,
         "'missing' is not a legal type name. To query for non-existence of a field, use "
         "{{$exists:false}}.");
  }
  fail(code::bad_value, "Unknown type name alias: {}", name);
}

}  // namespace shale::query::match
