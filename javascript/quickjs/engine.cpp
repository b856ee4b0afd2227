#include "javascript/quickjs/engine.hpp"

#include "document/number.hpp"
#include "document/utf8.hpp"
#include "javascript/quickjs/heap.hpp"
#include "javascript/quickjs/natives.hpp"

namespace shale::javascript {
namespace {

using query::javascript::interpreter_failure;

constexpr ErrorCode emit_needs_two{31220};
constexpr ErrorCode emitted_too_much{31292};
constexpr ErrorCode emit_outside_map{9712400};

constexpr size_t max_emitted_bytes = size_t{100} * 1024 * 1024;
constexpr size_t max_message_bytes = 2000;
// Of the main thread's 8 MB.
constexpr size_t script_stack_bytes = size_t{2} * 1024 * 1024;

// Each is a function of the host object.
constexpr const char* prelude[] = {
#include "host.js.inc"
    ,
#include "types.js.inc"
    ,
#include "tojson.js.inc"
    ,
#include "helpers.js.inc"
    ,
#include "last_match.js.inc"
};

Engine& engine_of(JSContext* context) {
  return *static_cast<Engine*>(JS_GetContextOpaque(context));
}

}  // namespace

Engine::Engine()
    : runtime_(new_counted_runtime(), JS_FreeRuntime),
      context_(JS_NewContext(runtime_.get()), JS_FreeContext),
      globals_(context_.get(), JS_GetGlobalObject(context_.get())),
      host_(context_.get(), JS_NewObject(context_.get())),
      converter_(context_.get(), host_) {
  JSContext* const context = context_.get();
  JS_SetMaxStackSize(runtime_.get(), script_stack_bytes);
  JS_SetContextOpaque(context, this);
  int row = 0;
  for (const Native& native : natives()) {
    host_.define(native.name, {context, JS_NewCFunctionMagic(context, call_native, native.name, 0,
                                                             JS_CFUNC_generic_magic, row++)});
  }
  for (const std::string_view part : prelude) {
    Handle(context, JS_Eval(context, part.data(), part.size(), "prelude", JS_EVAL_TYPE_GLOBAL))
        .call(globals_, {&host_, 1});
  }
}

Value Engine::run(query::javascript::Action action, std::string_view source,
                  const Value& arguments) {
  emitted_.reset();
  try {
    return perform(action, source, arguments);
  } catch (const PendingException&) {
    fail_with_exception();
  }
}

Value Engine::perform(query::javascript::Action action, std::string_view source,
                      const Value& arguments) {
  switch (action) {
    using enum query::javascript::Action;
    case define:
      for (const auto [name, value] : arguments.as_document()) {
        globals_.define(name, converter_.to_js(arguments.share(value)));
      }
      return {};
    case call: return converter_.to_bson(this->call(compiled(source), arguments));
    case fold: return this->fold(compiled(source), arguments);
    case map: return this->map(compiled(source), arguments);
    case test: {
      const Handle document = converter_.to_js(arguments);
      globals_.define("obj", document);
      return compiled(source).call(document, {}).to_bool();
    }
    default: compiled(source); return {};
  }
}

Handle Engine::compiled(std::string_view source) {
  std::string key(source);
  if (const auto found = functions_.find(key); found != functions_.end()) return found->second;
  Handle function = host_.invoke("compile", {Handle::string(context_.get(), source)});
  functions_.emplace(std::move(key), function);
  return function;
}

Handle Engine::call(const Handle& function, const Value& arguments, std::vector<Handle> leading) {
  for (const Element argument : arguments.as_document()) {
    leading.push_back(converter_.to_js(arguments.share(argument.value)));
  }
  return function.call({context_.get(), JS_NewObject(context_.get())}, leading);
}

Value Engine::fold(const Handle& function, const Value& state_and_arguments) {
  const DocView all = state_and_arguments.as_document();
  Handle state = converter_.to_js(state_and_arguments.share(all.front().value));
  for (auto each = ++all.begin(); each != all.end(); ++each) {
    state = call(function, state_and_arguments.share(each->value), {state});
  }
  return converter_.to_bson(state);
}

Value Engine::map(const Handle& function, const Value& document) {
  globals_.define("emit", {context_.get(), JS_NewCFunction(context_.get(), call_emit, "emit", 2)});
  emitted_.emplace();
  function.call(converter_.to_js(document), {});
  return emitted_->finish();
}

// No C++ exception may pass through the engine's frames, so an Error becomes one of JavaScript.
template <typename Body>
JSValue Engine::from_script(const Body& body) {
  JSContext* const context = context_.get();
  try {
    try {
      return body().new_reference();
    } catch (const Error& error) {
      return host_
          .invoke("fail", {{context, JS_NewInt32(context, error.code().number)},
                           Handle::string(context, error.what())})
          .new_reference();
    }
  } catch (const PendingException&) {
    return JS_EXCEPTION;
  }
}

JSValue Engine::call_native(JSContext* context, JSValue /*self*/, int count, JSValue* values,
                            int row) {
  Engine& engine = engine_of(context);
  return engine.from_script([&] {
    ArrayBuilder arguments;
    for (int i = 0; i < count; ++i) {
      arguments.add(engine.converter_.to_bson(Handle::borrowed(context, values[i])));
    }
    const Native& native = natives()[static_cast<size_t>(row)];
    const Value result = native.run(arguments.finish().as_document());
    return native.boxes ? engine.converter_.box(result) : engine.converter_.to_js(result);
  });
}

JSValue Engine::call_emit(JSContext* context, JSValue /*self*/, int count, JSValue* values) {
  Engine& engine = engine_of(context);
  return engine.from_script([&] {
    if (!engine.emitted_) fail(emit_outside_map, "emit can be called only by a map function");
    if (count != 2) fail(emit_needs_two, "emit takes 2 args");
    const Value key = engine.converter_.to_bson(Handle::borrowed(context, values[0]));
    const Value value = engine.converter_.to_bson(Handle::borrowed(context, values[1]));
    engine.emitted_->add(Value::array({key.is_nullish() ? Value::null() : key, value}));
    if (engine.emitted_->size() > max_emitted_bytes) {
      fail(emitted_too_much, "one document emitted more than {} bytes", max_emitted_bytes);
    }
    return Handle(context, JS_UNDEFINED);
  });
}

void Engine::fail_with_exception() {
  JSContext* const context = context_.get();
  try {
    const Handle failure = host_.invoke("describe", {{context, JS_GetException(context)}});
    const auto number = document::exact_int32(Value(failure.at(0).to_number()));
    std::string message = failure.at(1).to_string();
    if (message.size() > max_message_bytes) {
      size_t end = max_message_bytes;
      while (document::is_continuation(message[end])) --end;
      message.resize(end);
    }
    fail(number ? ErrorCode{*number} : interpreter_failure, "{}", message);
  } catch (const PendingException&) {
    JS_FreeValue(context, JS_GetException(context));
    fail(interpreter_failure, "uncaught exception, which cannot be shown as text");
  }
}

}  // namespace shale::javascript
