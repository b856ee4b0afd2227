// The needs of commands that carry a pipeline. The pipeline's own parser says what it reaches, so
// a check cannot read a stage differently from the code that runs it.

#include <algorithm>

#include "query/pipeline/pipeline.hpp"
#include "server/access/checks.hpp"
#include "server/command.hpp"
#include "server/commands/aggregate/derived/derived_collections.hpp"
#include "server/names.hpp"

namespace shale::server::needs {
namespace {

void require_access(const Request& request, const query::Access& access) {
  const Resource collection = resource_of(access.name);
  switch (access.action) {
    using enum query::Access::Action;
    case find: return require(request, collection, Action::find);
    case insert: return require(request, collection, with_bypass(request, Action::insert));
    case update: return require(request, collection, with_bypass(request, Action::update));
    case remove: return require(request, collection, Action::remove);
    case coll_stats: return require(request, collection, Action::coll_stats);
    case index_stats: return require(request, collection, Action::index_stats);
    case list_search_indexes: return require(request, collection, Action::list_search_indexes);
    case plan_cache_read: return require(request, collection, Action::plan_cache_read);
    case list_collections:
      // On admin, the stage lists every database.
      return require(request, {access.name.database == "admin" ? "" : access.name.database},
                     Action::list_collections);
    case change_stream: return require(request, collection, {Action::change_stream, Action::find});
    case current_op: return require_on_cluster(request, Action::inprog);
    case list_sessions: return require_on_cluster(request, Action::list_sessions);
  }
}

bool has_function_call(ValueView expression) {
  if (!expression.is_object() && !expression.is_array()) return false;
  const DocView fields = expression.as_document();
  return std::any_of(fields.begin(), fields.end(), [](Element field) {
    return field.key == "$function" || has_function_call(field.value);
  });
}

// No script runs before its user's privileges are known, so what `let` computes with one has no
// value yet. A stage that needs the value to be parsed fails, and its own message would mislead.
void blame_scripted_variable(const Error& error, ValueView let, ValueView stages,
                             const query::Context& context) {
  if (!stages.is_array() || !has_function_call(let)) return;
  for (const std::string& name : context.unset_variables) {
    if (stages.as_document().bytes().find("$$" + name) == std::string_view::npos) continue;
    fail(error.code(),
         "{}; with --auth, $${} cannot be used where a stage needs a constant, because its "
         "$function "
         "does not run until privileges have been checked",
         error.what(), name);
  }
}

std::vector<query::Access> accesses_of(const Request& request, const Namespace& source) {
  const ValueView stages = option_value(request.body(), "pipeline");
  if (!stages.is_missing()) {
    document::require_type(request.command().name, "pipeline", stages, Type::array);
  }
  // A copy, so that the handler's variables are made under its own collation and not under none.
  const query::StageContext where{.context = Request(request).context({}, nullptr), .name = source};
  std::vector<query::Access> accesses;
  try {
    query::Pipeline(stages.is_array() ? stages.as_document() : DocView(), where)
        .add_accesses(source, accesses);
  } catch (const Error& error) {
    blame_scripted_variable(error, request.body()["let"], stages, *where.context);
    throw;
  }
  return accesses;
}

// Reading a view takes no privilege on what is behind it. So whoever could read a view that they
// define must be able to read all that it reads, and no one else may put the users' keys in one.
void require_for_view(const Request& request) {
  const ValueView source = option_value(request.body(), "viewOn");
  const bool may_read = may(request, resource_of(request.target()), Action::find);
  if (source.is_missing() || (!may_read && request.database() != "admin")) return;
  for (const auto& access : accesses_of(request, make_namespace(request.database(), source))) {
    if (may_read || is_account_collection(access.name)) require_access(request, access);
  }
}

// Whether a mapping writes to its tables, or puts triggers on them.
bool changes_tables(ValueView mapping) {
  return mapping.is_object() &&
         (is_set(mapping.as_document(), "writable") || is_set(mapping.as_document(), "watchable"));
}

}  // namespace

void aggregate(const Request& request) {
  const bool on_database = request.argument().is_number();
  const Namespace source = on_database ? Namespace{request.database()} : request.target();
  for (const query::Access& access : accesses_of(request, source)) require_access(request, access);
}

void create(const Request& request) {
  const Resource target = resource_of(request.target());
  const bool is_view = !option_value(request.body(), "viewOn").is_missing();
  const bool is_mapped = !option_value(request.body(), "mapping").is_missing();
  // It shows what Shale's own role can read, which belongs to no database.
  if (is_mapped) require_on_cluster(request, Action::map_tables);
  if (changes_tables(option_value(request.body(), "mapping")))
    require_on_cluster(request, Action::map_writable_tables);
  // An insert would create it too.
  if (is_view || is_mapped || !may(request, target, Action::insert)) {
    require(request, target, Action::create_collection);
  }
  if (is_set(request.body(), "capped")) require(request, target, Action::convert_to_capped);
  require_for_view(request);
}

void coll_mod(const Request& request) {
  require_on_target(request, Action::coll_mod);
  // The half that is kept would go unchecked.
  if (option_value(request.body(), "viewOn").is_missing() !=
      option_value(request.body(), "pipeline").is_missing()) {
    fail(code::invalid_options, "Must specify both 'viewOn' and 'pipeline' when auth is enabled");
  }
  require_for_view(request);
}

}  // namespace shale::server::needs
