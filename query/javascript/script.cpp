#include "query/javascript/script.hpp"

#include <algorithm>

#include "document/number.hpp"
#include "query/javascript/script_ban.hpp"
#include "query/javascript/settings.hpp"
#include "query/javascript/worker_pool.hpp"

namespace shale::query::javascript {

bool Script::test(DocView document) const {
  return document::is_truthy(run(Action::test, document.as_value()));
}

Value Script::map(DocView document) const {
  Value pairs = run(Action::map, document.as_value());
  const auto is_pair = [](Element pair) {
    return pair.value.is_array() && pair.value.as_document().count() == 2;
  };
  if (!pairs.is_array() ||
      !std::all_of(pairs.as_document().begin(), pairs.as_document().end(), is_pair)) {
    fail(interpreter_failure, "the process that runs JavaScript gave a malformed reply");
  }
  return pairs;
}

Value Script::run(Action action, ValueView arguments) const {
  require_available("a script", code::command_not_supported);
  if (ScriptBan::is_in_force())
    fail(code::command_not_supported, "this command cannot run JavaScript");
  DocBuilder request;
  request.add("action", static_cast<int32_t>(action));
  request.add("source", source_).add("arguments", arguments);
  Value value = ask_worker(*context_, context_->variables[scope_variable], request.finish());
  return value.is_nullish() ? Value::null() : std::move(value);
}

}  // namespace shale::query::javascript
