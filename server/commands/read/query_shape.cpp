#include "server/commands/read/query_shape.hpp"

#include <openssl/sha.h>

#include <algorithm>
#include <cctype>

#include "document/number.hpp"
#include "document/text.hpp"
#include "server/request.hpp"

namespace shale::server {
namespace {

constexpr size_t plan_hash_digits = 8;

std::string hash_of(std::string_view shape) {
  unsigned char digest[SHA256_DIGEST_LENGTH];
  SHA256(reinterpret_cast<const unsigned char*>(shape.data()), shape.size(), digest);
  std::string hex = document::to_hex({reinterpret_cast<const char*>(digest), sizeof digest});
  for (char& digit : hex) digit = static_cast<char>(std::toupper(digit));
  return hex;
}

std::string joined(std::vector<std::string> parts, bool in_any_order) {
  if (in_any_order) std::sort(parts.begin(), parts.end());
  std::string text = "(";
  for (const std::string& part : parts) text += part + ',';
  return text + ')';
}

std::string constant_shape(ValueView value) {
  return value.is_number() ? "number" : std::string(type_name(value.type()));
}

std::string value_shape(ValueView value);

class FilterShape {
 public:
  explicit FilterShape(bool of_plan) : of_plan_(of_plan) {}

  std::string of(DocView filter) const {
    std::vector<std::string> clauses;
    add_clauses(filter, clauses);
    return joined(std::move(clauses), of_plan_);
  }

 private:
  void add_clauses(DocView filter, std::vector<std::string>& clauses) const {
    for (const auto [key, value] : filter) {
      if (key == "$and" && value.is_array()) {
        for (const auto [index, branch] : value.as_document()) {
          if (branch.is_object()) add_clauses(branch.as_document(), clauses);
        }
      } else if (key.starts_with('$')) {
        if (key != "$comment") clauses.push_back(of_operator({key, value}));
      } else if (query::is_operator_document(value)) {
        for (const Element test : value.as_document()) {
          clauses.push_back(std::string(key) + of_operator(test));
        }
      } else {
        const std::string_view name = value.is(Type::regex) ? "$regex" : "$eq";
        clauses.push_back(std::string(key) + of_operator({name, value}));
      }
    }
  }

  std::string of_operator(Element test) const {
    const bool is_equality =
        test.key == "$in" && test.value.is_array() && test.value.as_document().count() == 1;
    return of_plan_ && is_equality ? "$eq" : std::string(test.key) + of_operand(test);
  }

  std::string of_operand(Element test) const {
    const auto [name, operand] = test;
    if (name == "$jsonSchema") return std::string(operand.bytes());
    if (name == "$exists") return is_truthy(operand) ? "1" : "0";
    if (operand.is_object() && (name == "$not" || name == "$elemMatch")) {
      return of(operand.as_document());
    }
    if (operand.is_array() && (name == "$or" || name == "$nor" || name == "$all")) {
      std::vector<std::string> branches;
      for (const auto [index, branch] : operand.as_document()) {
        branches.push_back(branch.is_object() ? of(branch.as_document()) : "");
      }
      return joined(std::move(branches), of_plan_);
    }
    if (of_plan_) return "";
    if (name == "$type") return describe(operand.is_array() ? operand : Value::array({operand}));
    return name == "$expr" ? value_shape(operand) : constant_shape(operand);
  }

  bool of_plan_;
};

std::string field_shape(Element field) {
  const auto is_one_of = [&](std::initializer_list<std::string_view> names) {
    return field.value.is_object() && std::count(names.begin(), names.end(), field.key) != 0;
  };
  const std::string key = std::string(field.key) + ':';
  if (is_one_of({"filter", "query", "q", "$match"})) {
    return key + FilterShape(false).of(field.value.as_document());
  }
  if (is_one_of({"sort", "$sort", "projection", "$project", "collation"})) {
    return key + std::string(field.value.bytes());
  }
  return key + value_shape(field.value);
}

// Keeps keys and field paths.
std::string value_shape(ValueView value) {
  if (value.is_string() && value.as_string().starts_with('$')) return describe(value);
  if (!value.is_container()) return constant_shape(value);
  std::vector<std::string> fields;
  for (const Element field : value.as_document()) fields.push_back(field_shape(field));
  return joined(std::move(fields), false);
}

}  // namespace

std::string command_shape_hash(DocView command) {
  std::vector<std::string> parts = {describe(command.front().value)};
  for (const Element field : command) {
    if (is_generic_argument(field.key) || field.key == "cursor" || field.key == "batchSize")
      continue;
    parts.push_back(field_shape(field));
  }
  return hash_of(joined(std::move(parts), true));
}

std::string plan_shape_hash(const query::Selection& selection) {
  std::string shape = FilterShape(true).of(selection.filter.spec());
  for (const query::SortField& field : selection.sort) {
    shape += field.path.dotted() + (field.descending ? '-' : '+');
  }
  if (!selection.needs.whole_document) {
    std::vector<std::string> needed;
    for (const query::Path& path : selection.needs.paths) needed.push_back(path.dotted());
    shape += joined(std::move(needed), true);
  }
  if (selection.context && selection.context->collator) {
    shape += selection.context->collator->spec().bytes();
  }
  return hash_of(shape).substr(0, plan_hash_digits);
}

}  // namespace shale::server
