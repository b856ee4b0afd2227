#include "server/commands/map_reduce/output.hpp"

#include "document/number.hpp"
#include "server/names.hpp"

namespace shale::server {
namespace {

using Mode = MapReduceOutput::Mode;

Mode mode_named(std::string_view name) {
  if (name == "replace") return Mode::replace;
  if (name == "merge") return Mode::merge;
  if (name == "reduce") return Mode::reduce;
  fail(code::bad_value, "'out' requires 'inline', 'replace', 'merge' or 'reduce', not '{}'", name);
}

bool is_true(ValueView flag) {
  return flag.is(Type::boolean) && flag.as_bool();
}

}  // namespace

std::optional<MapReduceOutput> parse_map_reduce_output(ValueView out, const std::string& database) {
  if (out.is_string()) return MapReduceOutput{Mode::replace, make_namespace(database, out)};
  if (!out.is_object()) fail(code::bad_value, "'out' must be either a string or an object");
  const DocView fields = out.as_document();
  if (fields.contains("inline")) {
    if (fields.count() > 1) fail(code::invalid_options, "'inline' must be specified alone");
    if (document::exact_int64(fields["inline"]) != 1) {
      fail(code::bad_value, "'inline' takes only numeric '1'");
    }
    return std::nullopt;
  }

  Element action;
  ValueView other_database;
  for (const auto [key, value] : fields) {
    if (key == "db") {
      if (!value.is_string()) fail(code::bad_value, "'db' must be a string");
      other_database = value;
    } else if (key == "nonAtomic" || key == "sharded") {
      if (!is_true(value)) fail(code::bad_value, "'{}' must be true if it is present", key);
    } else if (action.value.is_missing()) {
      action = {key, value};
    } else {
      fail(code::bad_value, "'out' supports only one action, 'db', 'sharded' and 'nonAtomic'");
    }
  }
  const Mode mode = mode_named(action.key);
  if (!action.value.is_string()) fail(code::bad_value, "'{}' must be a string", action.key);
  const bool names_database = other_database.is_string();
  const Namespace name =
      make_namespace(names_database ? other_database.as_string() : database, action.value);
  if (name.database != database &&
      (name.database == "admin" || name.database == "config" || name.database == "local")) {
    fail(code::command_not_supported, "mapReduce cannot write to the database {}", name.database);
  }
  return MapReduceOutput{mode, name, names_database};
}

}  // namespace shale::server
