#include "mapper/mapping/mapping.hpp"

#include <set>

#include "document/number.hpp"
#include "document/options.hpp"
#include "document/validate.hpp"

namespace shale::mapper {
namespace {

using document::Option;
using document::Options;

// PostgreSQL would cut a longer one, which might then name something else.
constexpr size_t longest_sql_name = 63;
constexpr size_t most_mapped_tables = 64;
// A row may need two columns for each, and PostgreSQL takes 1,664.
constexpr size_t most_mapped_fields = 600;

// The root's come first, and a child's last.
constexpr Option table_options[] = {
    {"watchable", Type::boolean},   {"table", Type::string, true},
    {"schema", Type::string},       {"key", {Type::string, Type::array, Type::object}},
    {"fields", Type::object, true}, {"writable", Type::boolean},
    {"on", Type::object, true},     {"array", Type::boolean},
    {"order", Type::object},
};
constexpr std::span<const Option> root_options = std::span(table_options).first(6);
constexpr std::span<const Option> child_options = std::span(table_options).subspan(1);

std::string sql_name(std::string_view name, const std::string& place) {
  if (name.empty() || name.size() > longest_sql_name || name.find('\0') != std::string_view::npos ||
      !document::is_utf8(name)) {
    fail(code::bad_value, "{}: a name in PostgreSQL is 1 to {} bytes of UTF-8, without NUL", place,
         longest_sql_name);
  }
  return std::string(name);
}

std::string column_name(const Element& element, const std::string& place) {
  document::require_type(place, element.key, element.value, Type::string);
  return sql_name(element.value.as_string(), place);
}

void check_field_names(const std::vector<Mapping::Field>& fields, const std::string& place) {
  if (fields.size() > most_mapped_fields) {
    fail(code::bad_value, "{} has more than {} fields", place, most_mapped_fields);
  }
  std::set<std::string_view> seen;
  for (const Mapping::Field& field : fields) {
    if (!is_field_name(field.name)) {
      fail(code::bad_value, "{}: '{}' cannot be a field's name", place, field.name);
    }
    if (!seen.insert(field.name).second) {
      fail(code::bad_value, "{} has the field '{}' twice", place, field.name);
    }
  }
}

std::vector<Mapping::Field> parse_key(ValueView spec, const std::string& place) {
  if (spec.is_missing()) return {};
  if (spec.is_string()) return {{"_id", sql_name(spec.as_string(), place)}};
  std::vector<Mapping::Field> key;
  for (const Element element : spec.as_document()) {
    const std::string column = column_name(element, place);
    key.push_back({spec.is_array() ? column : std::string(element.key), column});
  }
  if (key.empty()) fail(code::bad_value, "{} needs a column", place);
  if (key.size() > 1) check_field_names(key, place);
  return key;
}

void parse_join(const Options& options, const std::string& place, Mapping& child) {
  for (const Element pair : options.document("on")) {
    child.on.push_back({sql_name(pair.key, place + ".on"), column_name(pair, place + ".on")});
  }
  if (child.on.empty()) fail(code::bad_value, "{}.on needs a pair of columns", place);
  child.is_array = options.flag("array");
  if (options.has("order") && !child.is_array) {
    fail(code::bad_value, "{}.order needs array: true", place);
  }
  for (const auto [column, value] : options.document("order")) {
    const std::optional<int32_t> direction = document::exact_int32(value);
    if (direction != 1 && direction != -1) {
      fail(code::bad_value, "{}.order.{} must be 1 or -1", place, column);
    }
    child.order.push_back({sql_name(column, place + ".order"), direction == -1});
  }
}

Mapping parse_node(DocView spec, const std::string& place, const Mapping* parent, size_t& tables) {
  if (++tables > most_mapped_tables) {
    fail(code::bad_value, "a mapping has {} tables at most", most_mapped_tables);
  }
  const Options options(place, spec, parent != nullptr ? child_options : root_options);
  Mapping node{.name = {parent != nullptr ? parent->name.schema : "public",
                        sql_name(options.string("table"), place + ".table")},
               .key = parse_key(options["key"], place + ".key"),
               .is_writable = options.flag("writable"),
               .is_watchable = parent == nullptr && options.flag("watchable")};
  if (options.has("schema")) node.name.schema = sql_name(options.string("schema"), place);
  if (parent != nullptr) parse_join(options, place, node);

  const std::string fields = place + ".fields";
  for (const Element field : options.document("fields")) {
    if (parent == nullptr && field.key == "_id") {
      fail(code::bad_value, "{} cannot have _id, which is made of the key", fields);
    }
    document::require_type(fields, field.key, field.value, {Type::string, Type::object});
    Mapping::Field& added = node.fields.emplace_back(Mapping::Field{std::string(field.key)});
    if (field.value.is_string()) {
      added.column = column_name(field, fields);
    } else {
      added.child = std::make_shared<Mapping>(
          parse_node(field.value.as_document(), fields + '.' + added.name, &node, tables));
    }
  }
  if (parent != nullptr && node.fields.empty()) fail(code::bad_value, "{} needs a field", fields);
  check_field_names(node.fields, fields);
  return node;
}

void add_table_names(const Mapping& node, std::set<TableName>& names) {
  names.insert(node.name);
  for (const Mapping::Field& field : node.fields) {
    if (field.child) add_table_names(*field.child, names);
  }
}

}  // namespace

Mapping Mapping::parse(DocView spec) {
  size_t tables = 0;
  return parse_node(spec, "mapping", nullptr, tables);
}

std::vector<TableName> Mapping::tables() const {
  std::set<TableName> names;
  add_table_names(*this, names);
  return {names.begin(), names.end()};
}

bool is_field_name(std::string_view name) {
  return !name.empty() && name[0] != '$' && name.find('.') == std::string_view::npos;
}

}  // namespace shale::mapper
