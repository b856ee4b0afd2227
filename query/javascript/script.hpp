#pragma once

#include <string>
#include <string_view>

#include "query/context.hpp"
#include "query/javascript/channel.hpp"

namespace shale::query::javascript {

// The variable of a Context whose fields scripts see as globals.
constexpr std::string_view scope_variable = "JS_SCOPE";
constexpr TypeSet source_types = {Type::string, Type::code};

// A user's JavaScript: a function, or the statements of one. It runs in a worker process, and its
// methods throw what it throws. See channel.hpp for what each does. Usable from any thread.
class Script {
 public:
  // JavaScript must be available; see settings.hpp.
  Script(std::string_view source, ContextPtr context)
      : source_(source), context_(std::move(context)) {}

  void compile() const { run(Action::compile, {}); }
  // `arguments` is an array. The result is never missing.
  Value call(ValueView arguments) const { return run(Action::call, arguments); }
  Value fold(ValueView state_and_arguments) const { return run(Action::fold, state_and_arguments); }
  bool test(DocView document) const;
  // Each element is an array of a key and a value.
  Value map(DocView document) const;

 private:
  Value run(Action action, ValueView arguments) const;

  std::string source_;
  ContextPtr context_;
};

}  // namespace shale::query::javascript
