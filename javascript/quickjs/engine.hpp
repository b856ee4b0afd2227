#pragma once

#include <memory>
#include <optional>
#include <string>
#include <unordered_map>

#include "javascript/quickjs/converter.hpp"
#include "query/javascript/channel.hpp"

namespace shale::javascript {

// A QuickJS runtime with the globals of MongoDB's shell, which the prelude in ../prelude/ defines.
// QuickJS's own modules for files and processes are not linked.
class Engine {
 public:
  Engine();
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  // Throws what the script throws, with MongoDB's code for it.
  Value run(query::javascript::Action action, std::string_view source, const Value& arguments);

 private:
  static JSValue call_native(JSContext* context, JSValue self, int count, JSValue* values, int row);
  static JSValue call_emit(JSContext* context, JSValue self, int count, JSValue* values);
  template <typename Body>
  JSValue from_script(const Body& body);

  Value perform(query::javascript::Action action, std::string_view source, const Value& arguments);
  Handle compiled(std::string_view source);
  Value fold(const Handle& function, const Value& state_and_arguments);
  Value map(const Handle& function, const Value& document);
  Handle call(const Handle& function, const Value& arguments, std::vector<Handle> leading = {});
  [[noreturn]] void fail_with_exception();

  std::unique_ptr<JSRuntime, void (*)(JSRuntime*)> runtime_;
  std::unique_ptr<JSContext, void (*)(JSContext*)> context_;
  Handle globals_;
  Handle host_;
  Converter converter_;
  std::unordered_map<std::string, Handle> functions_;  // by their source
  std::optional<ArrayBuilder> emitted_;                // while a map function runs
};

}  // namespace shale::javascript
