#include "server/request.hpp"

#include <algorithm>

#include "query/collation.hpp"
#include "query/expression/variables.hpp"
#include "query/timestamps.hpp"
#include "server/client.hpp"
#include "server/command.hpp"
#include "server/names.hpp"
#include "server/replica_set.hpp"
#include "server/services.hpp"
#include "storage/store.hpp"

namespace shale::server {
namespace {

Value user_roles(const User& user) {
  ArrayBuilder roles;
  for (const AccountName& role : user.rights.roles) {
    roles.add(Document{{"_id", role.id()}, {"role", role.name}, {"db", role.database}});
  }
  return roles.finish();
}

}  // namespace

Request::Request(Services& services, Client& client, const Command& command,
                 protocol::Payload payload)
    : services_(&services),
      client_(&client),
      command_(&command),
      payload_(std::move(payload)),
      op_(std::make_shared<storage::OperationContext>(storage::OperationContext{services.store})) {}

Options Request::options(std::span<const Option> declared) const {
  const auto check_declared = [&](std::string_view key) {
    if (std::none_of(declared.begin(), declared.end(),
                     [&](const Option& option) { return option.name == key; })) {
      fail(code::idl_unknown_field, "BSON field '{}.{}' is an unknown field.", command().name, key);
    }
  };
  const std::string_view own_name = body().front().key;
  for (auto field = ++body().begin(), end = body().end(); field != end; ++field) {
    if (field->key == own_name) {
      fail(code::idl_duplicate_field, "BSON field '{0}.{0}' is a duplicate field", own_name);
    }
    if (!is_generic_argument(field->key)) check_declared(field->key);
  }
  for (const protocol::Sequence& sequence : payload_.sequences) check_declared(sequence.name);
  return {command().name, body(), declared, [](std::string_view) { return true; }};
}

std::span<const DocView> Request::documents(std::string_view name) const {
  for (const protocol::Sequence& sequence : payload_.sequences) {
    if (sequence.name == name) return sequence.documents;
  }
  const auto field = std::find_if(body().begin(), body().end(),
                                  [&](const Element& element) { return element.key == name; });
  if (field == body().end() || field->value.is_nullish()) {
    fail(code::idl_failed_to_parse, "BSON field '{}.{}' is missing but a required field",
         command().name, name);
  }
  document::require_type(command().name, name, field->value, Type::array);
  protocol::Sequence sequence{.name = field->key};
  for (const auto [index, value] : field->value.as_document()) {
    if (!value.is_object()) {
      document::require_type(command().name, fmt::format("{}.{}", name, index), value,
                             Type::object);
    }
    sequence.documents.push_back(value.as_document());
  }
  return payload_.sequences.emplace_back(std::move(sequence)).documents;
}

ValueView Request::argument(TypeSet types) const {
  const std::string_view name = command().name;
  if (argument().is_nullish()) {
    fail(code::idl_failed_to_parse, "BSON field '{0}.{0}' is missing but a required field", name);
  }
  document::require_type(name, name, argument(), types);
  return argument();
}

Namespace Request::target() const {
  return make_namespace(database(), argument());
}

query::ContextPtr Request::context(ValueView collation, const storage::CollectionInfo* collection,
                                   bool allow_disk_use) {
  const config::Settings& settings = services().settings;
  const auto context = std::make_shared<query::Context>(
      query::Context{.interrupt = op_->interrupt,
                     .spill = {.memory_bytes = static_cast<size_t>(settings.spill_memory_mb) << 20,
                               .allow_disk_use = allow_disk_use,
                               .directory = settings.spill_dir}});
  if (collation.is_object() && !collation.as_document().empty()) {
    context->collator = query::make_collator(collation.as_document());
  } else if (collection != nullptr) {
    context->collator = collection->collator;
  }

  if (variables_) {
    context->variables = *variables_;
    return context;
  }
  if (client().user) query::set_variable(*context, "USER_ROLES", user_roles(*client().user));
  if (!is_standalone(services()))
    query::set_variable(*context, "CLUSTER_TIME", query::next_timestamp());
  const ValueView let = body()["let"];
  query::define_variables(*context, let.is_object() ? let.as_document() : DocView());
  variables_ = context->variables;
  return context;
}

Request Request::nested(DocView body, const std::string& database) const {
  const Command* inner = find_command(body.front().key);
  if (inner == nullptr) fail_unknown_command(body.front().key);
  // A copy, since `body` need not be part of this request's own.
  Request request(*services_, *client_, *inner,
                  {database.empty() ? payload_.database : database, Document(body)});
  request.op_ = op_;
  return request;
}

void Request::run_again(std::shared_ptr<WakeUp> wake_up, Clock::time_point until) {
  wait_ = {std::move(wake_up), until};
}

}  // namespace shale::server
