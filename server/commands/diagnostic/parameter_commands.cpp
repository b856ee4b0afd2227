// Commands that show or change the server's settings.

#include <algorithm>

#include "config/declarations.hpp"
#include "document/number.hpp"
#include "server/access/scram.hpp"
#include "server/commands/diagnostic/service_descriptor.hpp"
#include "server/commands/families.hpp"
#include "server/log.hpp"
#include "server/reply.hpp"
#include "server/services.hpp"
#include "server/version.hpp"
#include "storage/background/scheduler.hpp"
#include "storage/store.hpp"

namespace shale::server {
namespace {

// Those of MongoDB's server parameters that have a meaning here.
struct Parameter {
  std::string_view name;
  Value (*get)(const Services& services);
  // Whether a setting gives it its value.
  bool set_at_startup = false;
  // Checks a new value, and gives it the type that `set` takes. Both are null if the parameter
  // cannot change while the server runs.
  Value (*parse)(const Element& field) = nullptr;
  void (*set)(Services& services, ValueView value) = nullptr;
};

Value authentication_mechanisms(const Services& /*services*/) {
  ArrayBuilder names;
  names.add(x509_mechanism);
  for (const ScramMechanism& mechanism : scram_mechanisms()) names.add(mechanism.name);
  return names.finish();
}

Value as_flag(const Element& field) {
  return document::is_truthy(field.value);
}

Value as_label(const Element& field) {
  constexpr size_t max_bytes = 64;
  document::require_type("setParameter", field.key, field.value, Type::string);
  if (field.value.as_string().size() > max_bytes) {
    fail(code::overflow, "{} must be no more than {} bytes", field.key, max_bytes);
  }
  return field.value;
}

Value as_count(const Element& field) {
  int64_t count = -1;
  if (field.value.is(Type::boolean)) count = field.value.as_bool() ? 1 : 0;
  if (field.value.is_number() && !document::is_nan(field.value)) {
    count = document::to_int64_saturated(field.value);
  }
  if (count < 0 || count > std::numeric_limits<int32_t>::max()) {
    fail(code::bad_value, "{} must be a number that is not negative and fits 32 bits", field.key);
  }
  return static_cast<int32_t>(count);
}

Value as_positive_count(const Element& field) {
  Value count = as_count(field);
  if (count.as_int32() == 0) fail(code::bad_value, "{} must be greater than 0", field.key);
  return count;
}

// What the shell's setLogLevel() sends.
Value overall_verbosity(const Element& field) {
  document::require_type("setParameter", field.key, field.value, Type::object);
  const DocView components = field.value.as_document();
  if (components.count() != 1 || components.front().key != "verbosity") {
    fail(code::bad_value, "Shale's log has no components; give only a verbosity");
  }
  return as_count(components.front());
}

constexpr Parameter parameters[] = {
    {"allowDiskUseByDefault", [](const Services&) { return Value(true); }},
    {"authSchemaVersion", [](const Services&) { return Value(auth_schema_version); }},
    {"authenticationMechanisms", authentication_mechanisms},
    {service_descriptor_name, [](const Services&) { return Value(service_descriptor()); }, false,
     as_label, [](Services&, ValueView value) { set_service_descriptor(value.as_string()); }},
    {"cursorTimeoutMillis",
     [](const Services& services) { return Value(services.cursors.timeout.load().count()); }, true,
     as_count,
     [](Services& services, ValueView value) {
       services.cursors.timeout = std::chrono::milliseconds(value.as_int32());
     }},
    {"enableTestCommands", [](const Services&) { return Value(false); }},
    {"featureCompatibilityVersion",
     [](const Services&) {
       return Value(Document{{"version", fmt::format("{}.{}", mongodb_major, mongodb_minor)}});
     }},
    {"internalQueryMaxBlockingSortMemoryUsageBytes",
     [](const Services& services) {
       return Value(int64_t{services.settings.spill_memory_mb} << 20);
     },
     true},
    {"logComponentVerbosity",
     [](const Services&) {
       return Value(Document{{"verbosity", log_verbosity()}});
     },
     true, overall_verbosity,
     [](Services&, ValueView value) { set_log_verbosity(value.as_int32()); }},
    {"logLevel", [](const Services&) { return Value(log_verbosity()); }, true, as_count,
     [](Services&, ValueView value) { set_log_verbosity(value.as_int32()); }},
    {"localLogicalSessionTimeoutMinutes",
     [](const Services&) { return Value(static_cast<int32_t>(session_timeout.count())); }},
    {"maxBSONDepth", [](const Services& services) { return Value(services.settings.max_nesting); },
     true},
    {"maxSessions", [](const Services& services) { return Value(services.settings.max_sessions); },
     true},
    {"quiet", [](const Services&) { return Value(log_is_quiet()); }, true, as_flag,
     [](Services&, ValueView value) { set_log_quiet(value.as_bool()); }},
    {"transactionLifetimeLimitSeconds",
     [](const Services& services) { return Value(services.settings.transaction_lifetime_seconds); },
     true},
    {"ttlMonitorEnabled",
     [](const Services& services) { return Value(services.store.scheduler().may_delete.load()); },
     false, as_flag,
     [](Services& services, ValueView value) {
       services.store.scheduler().may_delete = value.as_bool();
     }},
    {"ttlMonitorSleepSecs",
     [](const Services& services) {
       return Value::narrowest(services.store.scheduler().expiry_period().count());
     },
     true, as_positive_count,
     [](Services& services, ValueView value) {
       services.store.scheduler().set_expiry_period(std::chrono::seconds(value.as_int32()));
     }},
};

constexpr Option selector_options[] = {
    {"showDetails", lenient_flag}, {"allParameters", lenient_flag}, {"setAt", Type::string}};

void get_parameter(Request& request, DocBuilder& reply) {
  const ValueView argument = request.argument();
  const Options selector("getParameter", argument.is_object() ? argument.as_document() : DocView(),
                         selector_options);
  const bool all =
      selector.flag("allParameters") || (argument.is_string() && argument.as_string() == "*");
  const std::string_view set_at = selector.string("setAt");
  if (selector.has("setAt") && set_at != "startup" && set_at != "runtime") {
    fail(code::bad_value, "setAt must be 'startup' or 'runtime', not '{}'", set_at);
  }

  for (const Parameter& parameter : parameters) {
    const bool set_at_runtime = parameter.set != nullptr;
    if (!all && !request.body().contains(parameter.name)) continue;
    if (all && set_at == "startup" && !parameter.set_at_startup) continue;
    if (all && set_at == "runtime" && !set_at_runtime) continue;
    Value value = parameter.get(request.services());
    if (selector.flag("showDetails")) {
      value = Document{{"value", value},
                       {"settableAtRuntime", set_at_runtime},
                       {"settableAtStartup", parameter.set_at_startup}};
    }
    reply.add(parameter.name, value);
  }
  if (reply.empty()) fail(code::invalid_options, "no option found to get");
}

void set_parameter(Request& request, DocBuilder& reply) {
  std::vector<std::pair<const Parameter*, Value>> changes;
  for (const Element field : request.body()) {
    if (field.key == "setParameter" || is_generic_argument(field.key)) continue;
    const Parameter* parameter =
        std::find_if(std::begin(parameters), std::end(parameters),
                     [&](const Parameter& row) { return row.name == field.key; });
    if (parameter == std::end(parameters)) {
      fail(code::invalid_options, "attempted to set unrecognized parameter [{}]", field.key);
    }
    if (parameter->set == nullptr) {
      fail(code::illegal_operation, "not allowed to change [{}] at runtime", field.key);
    }
    changes.emplace_back(parameter, parameter->parse(field));
  }
  if (changes.empty()) fail(code::invalid_options, "no option found to set");

  reply.add("was", changes.front().first->get(request.services()));
  for (const auto& [parameter, value] : changes) parameter->set(request.services(), value);
}

template <typename T>
Value shown(const T& value) {
  if constexpr (std::is_same_v<T, std::vector<std::string>>) {
    ArrayBuilder items;
    for (const std::string& item : value) items.add(sanitized(item));
    return items.finish();
  } else if constexpr (std::is_same_v<T, std::string>) {
    return sanitized(value);
  } else {
    return value;
  }
}

void get_cmd_line_opts(Request& request, DocBuilder& reply) {
  request.options({});
  const config::Settings& settings = request.services().settings;
  const config::Settings defaults;
  reply.add("argv", shown(request.services().command_line)).open("parsed");
  for (const config::Declaration& setting : config::declarations()) {
    const auto add_if_changed = [&](auto member) {
      if (settings.*member == defaults.*member) return;
      reply.add(setting.name, setting.secret ? Value(config::hidden) : shown(settings.*member));
    };
    std::visit(add_if_changed, setting.member);
  }
  reply.close();
}

constexpr Command parameter_rows[] = {
    {.name = "getCmdLineOpts",
     .run = get_cmd_line_opts,
     .needs = needs::on_cluster<Action::get_cmd_line_opts>,
     .traits = trait::immediate | trait::admin_only,
     .help = "Returns the command line, and the settings that differ from their defaults"},
    {.name = "getParameter",
     .run = get_parameter,
     .needs = needs::on_cluster<Action::get_parameter>,
     .traits = trait::immediate | trait::admin_only,
     .help = "Returns server parameters"},
    {.name = "setParameter",
     .run = set_parameter,
     .needs = needs::on_cluster<Action::set_parameter>,
     .traits = trait::immediate | trait::admin_only,
     .help = "Changes server parameters until the server stops"},
};

}  // namespace

Family parameter_commands() {
  return parameter_rows;
}

}  // namespace shale::server
