// The cluster parameters, which hold for every server of the store, and the feature compatibility
// version.

#include <limits>

#include "document/number.hpp"
#include "server/commands/families.hpp"
#include "server/services.hpp"
#include "server/version.hpp"
#include "storage/settings/shared_settings.hpp"
#include "storage/store.hpp"

namespace shale::server {
namespace {

constexpr ErrorCode unknown_feature_version{4926900};
constexpr ErrorCode feature_version_unconfirmed{7369100};

constexpr int64_t longest_time = std::numeric_limits<int32_t>::max();

// Those of MongoDB's that have a meaning here.
struct ClusterParameter {
  std::string_view name;
  // What is stored. Empty restores the default.
  Document (*parse)(DocView value);
  Document (*by_default)(const Services& services);
};

Document image_expiry(const Value& seconds) {
  return {{"preAndPostImages", Document{{"expireAfterSeconds", seconds}}}};
}

Document parse_image_expiry(DocView value) {
  const ValueView images = value["preAndPostImages"];
  if (images.is_object() && images.as_document().count() == 1 && value.count() == 1) {
    const ValueView seconds = images.as_document()["expireAfterSeconds"];
    if (seconds.is_string() && seconds.as_string() == "off") return {};
    if (seconds.is_number() && document::to_int64_saturated(seconds) > 0) {
      return image_expiry(document::to_int64_saturated(seconds));
    }
  }
  fail(code::bad_value,
       "changeStreamOptions must be {{preAndPostImages: {{expireAfterSeconds: a positive number, "
       "or 'off'}}}}");
}

Document parse_one_number(DocView value, const Option& field) {
  const auto number = Options("parameter", value, {&field, 1}).optional_integer(field.name);
  return number ? Document{{field.name, *number}} : Document();
}

// Shale has no balancer of its own, and cannot pause a rebalance that is started in Citus.
Document parse_migration_pause(DocView value) {
  static constexpr Option declared[] = {{"enabled", Type::boolean}};
  if (Options("parameter", value, declared).flag("enabled")) {
    fail(code::command_not_supported,
         "Shale cannot pause migrations, so pauseMigrationsDuringMultiUpdates is always off");
  }
  return {};
}

constexpr ClusterParameter cluster_parameters[] = {
    {storage::setting::change_stream_options, parse_image_expiry,
     [](const Services&) { return image_expiry("off"); }},
    {storage::setting::change_streams,
     [](DocView value) {
       return parse_one_number(value,
                               {"expireAfterSeconds", TypeSet::numbers(), false, 1, longest_time});
     },
     [](const Services& services) {
       return Document{{"expireAfterSeconds", int64_t{services.settings.change_retention_seconds}}};
     }},
    {storage::setting::default_max_time,
     [](DocView value) {
       return parse_one_number(value,
                               {"readOperations", TypeSet::numbers(), false, 0, longest_time});
     },
     [](const Services&) {
       return Document{{"readOperations", int64_t{0}}};
     }},
    {"pauseMigrationsDuringMultiUpdates", parse_migration_pause,
     [](const Services&) {
       return Document{{"enabled", false}};
     }},
};

const ClusterParameter& cluster_parameter(std::string_view name) {
  for (const ClusterParameter& parameter : cluster_parameters) {
    if (parameter.name == name) return parameter;
  }
  fail(code::no_such_key, "Shale has no cluster parameter '{}'", name);
}

std::vector<const ClusterParameter*> asked_parameters(ValueView names) {
  constexpr std::string_view command = "getClusterParameter";
  document::require_type(command, command, names, {Type::string, Type::array});
  std::vector<const ClusterParameter*> asked;
  if (names.is_array()) {
    for (const auto [index, name] : names.as_document()) {
      document::require_type(command, index, name, Type::string);
      asked.push_back(&cluster_parameter(name.as_string()));
    }
    if (asked.empty()) fail(code::bad_value, "{} needs at least one name", command);
  } else if (names.as_string() == "*") {
    for (const ClusterParameter& parameter : cluster_parameters) asked.push_back(&parameter);
  } else {
    asked.push_back(&cluster_parameter(names.as_string()));
  }
  return asked;
}

void get_cluster_parameter(Request& request, DocBuilder& reply) {
  const std::vector<const ClusterParameter*> asked = asked_parameters(request.argument());
  storage::SharedSettings& settings = request.services().store.settings();
  settings.refresh(*request.op());
  ArrayBuilder shown;
  for (const ClusterParameter* parameter : asked) {
    Document value = settings.get(parameter->name);
    if (value.empty()) value = parameter->by_default(request.services());
    shown.add(DocBuilder().add("_id", parameter->name).add_all(value).finish());
  }
  reply.add("clusterParameters", shown.finish());
}

void set_cluster_parameter(Request& request, DocBuilder& /*reply*/) {
  const DocView changes = request.argument(Type::object).as_document();
  if (changes.count() > 1) fail(code::invalid_options, "set one cluster parameter at a time");
  if (changes.empty()) fail(code::no_such_key, "no cluster parameter was named");
  const Element change = changes.front();
  const ClusterParameter& parameter = cluster_parameter(change.key);
  if (!change.value.is_object()) fail(code::bad_value, "{} must be an object", change.key);
  const Document value = parameter.parse(change.value.as_document());
  request.services().store.settings().change(*request.op(), parameter.name,
                                             [&](DocView) { return Document(value); });
}

// An earlier version would promise that the newer features are off, and they cannot be turned off.
void set_feature_compatibility_version(Request& request, DocBuilder& /*reply*/) {
  static constexpr Option declared[] = {{"confirm", lenient_flag}};
  const Options options = request.options(declared);
  const std::string_view version = request.argument(Type::string).as_string();
  const std::string own = fmt::format("{}.{}", mongodb_major, mongodb_minor);
  const bool is_earlier = version == fmt::format("{}.0", mongodb_major) ||
                          version == fmt::format("{}.{}", mongodb_major, mongodb_minor - 1);
  if (version != own && !is_earlier) {
    fail(unknown_feature_version, "'{}' is no feature compatibility version of MongoDB {}", version,
         own);
  }
  if (!options.flag("confirm")) fail(feature_version_unconfirmed, "add confirm: true");
  if (version != own) {
    fail(code::command_not_supported, "Shale's feature compatibility version is always {}", own);
  }
}

constexpr Command cluster_parameter_rows[] = {
    {.name = "getClusterParameter",
     .run = get_cluster_parameter,
     .needs = needs::on_cluster<Action::get_cluster_parameter>,
     .traits = trait::admin_only,
     .help = "Returns parameters that hold for every server"},
    {.name = "setClusterParameter",
     .run = set_cluster_parameter,
     .needs = needs::on_cluster<Action::set_cluster_parameter>,
     .traits = trait::admin_only | trait::catalog_write,
     .help = "Changes a parameter that holds for every server"},
    {.name = "setFeatureCompatibilityVersion",
     .run = set_feature_compatibility_version,
     .needs = needs::on_cluster<Action::set_feature_compatibility_version>,
     .traits = trait::admin_only | trait::catalog_write,
     .help = "Confirms the one version that Shale has, and refuses any other"},
};

}  // namespace

Family cluster_parameter_commands() {
  return cluster_parameter_rows;
}

}  // namespace shale::server
