#pragma once

#include <quickjs/quickjs.h>

#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace shale::javascript {

// Thrown when JavaScript has thrown. What it threw is still in the context.
struct PendingException {};

// One reference to a JavaScript value. Any method may run a script, and throw PendingException.
class Handle {
 public:
  // Takes over the reference that a function of QuickJS returned.
  Handle(JSContext* context, JSValue value) : context_(context), value_(value) {
    if (JS_IsException(value)) throw PendingException();
  }
  static Handle borrowed(JSContext* context, JSValue value) {
    return {context, JS_DupValue(context, value)};
  }
  static Handle string(JSContext* context, std::string_view text) {
    return {context, JS_NewStringLen(context, text.data(), text.size())};
  }

  Handle(const Handle& other) : context_(other.context_), value_(other.new_reference()) {}
  Handle& operator=(Handle other) {
    std::swap(context_, other.context_);
    std::swap(value_, other.value_);
    return *this;
  }
  ~Handle() { JS_FreeValue(context_, value_); }

  JSValue get() const { return value_; }
  // For a function of QuickJS that takes a reference over.
  JSValue new_reference() const { return JS_DupValue(context_, value_); }

  Handle operator[](std::string_view key) const;
  Handle at(uint32_t index) const {
    return {context_, JS_GetPropertyUint32(context_, value_, index)};
  }
  // Adds a plain property, whatever setters the prototypes have.
  void define(std::string_view key, const Handle& value) const;
  // The object's own enumerable properties, with their keys.
  std::vector<std::pair<std::string, Handle>> properties() const;

  Handle call(const Handle& self, std::span<const Handle> arguments) const;
  // Calls the method `name`.
  Handle invoke(std::string_view name, std::initializer_list<Handle> arguments) const {
    return (*this)[name].call(*this, {arguments.begin(), arguments.size()});
  }

  bool is_array() const;
  bool to_bool() const { return JS_ToBool(context_, value_) > 0; }
  double to_number() const;
  // UTF-8, with U+FFFD for half of a surrogate pair.
  std::string to_string() const;

 private:
  JSContext* context_;
  JSValue value_;
};

}  // namespace shale::javascript
