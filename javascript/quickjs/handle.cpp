#include "javascript/quickjs/handle.hpp"

namespace shale::javascript {
namespace {

class Atom {
 public:
  Atom(JSContext* context, std::string_view name)
      : context_(context), atom_(JS_NewAtomLen(context, name.data(), name.size())) {}
  Atom(JSContext* context, JSAtom owned) : context_(context), atom_(owned) {}
  Atom(Atom&& other) noexcept
      : context_(other.context_), atom_(std::exchange(other.atom_, JS_ATOM_NULL)) {}
  ~Atom() { JS_FreeAtom(context_, atom_); }

  JSAtom get() const { return atom_; }

 private:
  JSContext* context_;
  JSAtom atom_;
};

// QuickJS encodes a lone surrogate as if it were a character: ED A0..BF xx.
void replace_surrogates(std::string& text) {
  for (size_t at = text.find('\xED'); at != std::string::npos; at = text.find('\xED', at + 1)) {
    if (at + 2 < text.size() && static_cast<unsigned char>(text[at + 1]) >= 0xA0) {
      text.replace(at, 3, "\xEF\xBF\xBD");
    }
  }
}

}  // namespace

Handle Handle::operator[](std::string_view key) const {
  return {context_, JS_GetProperty(context_, value_, Atom(context_, key).get())};
}

void Handle::define(std::string_view key, const Handle& value) const {
  if (JS_DefinePropertyValue(context_, value_, Atom(context_, key).get(), value.new_reference(),
                             JS_PROP_C_W_E) < 0) {
    throw PendingException();
  }
}

std::vector<std::pair<std::string, Handle>> Handle::properties() const {
  JSPropertyEnum* found = nullptr;
  uint32_t count = 0;
  if (JS_GetOwnPropertyNames(context_, &found, &count, value_,
                             JS_GPN_STRING_MASK | JS_GPN_ENUM_ONLY) < 0) {
    throw PendingException();
  }
  std::vector<Atom> keys;
  keys.reserve(count);
  for (uint32_t i = 0; i < count; ++i) keys.emplace_back(context_, found[i].atom);
  js_free(context_, found);

  std::vector<std::pair<std::string, Handle>> all;
  all.reserve(count);
  for (const Atom& key : keys) {
    all.emplace_back(Handle(context_, JS_AtomToString(context_, key.get())).to_string(),
                     Handle(context_, JS_GetProperty(context_, value_, key.get())));
  }
  return all;
}

Handle Handle::call(const Handle& self, std::span<const Handle> arguments) const {
  std::vector<JSValue> values;
  values.reserve(arguments.size());
  for (const Handle& argument : arguments) values.push_back(argument.get());
  return {context_,
          JS_Call(context_, value_, self.get(), static_cast<int>(values.size()), values.data())};
}

bool Handle::is_array() const {
  const int answer = JS_IsArray(context_, value_);
  if (answer < 0) throw PendingException();
  return answer != 0;
}

double Handle::to_number() const {
  double number = 0;
  if (JS_ToFloat64(context_, &number, value_) < 0) throw PendingException();
  return number;
}

std::string Handle::to_string() const {
  size_t size = 0;
  const char* bytes = JS_ToCStringLen(context_, &size, value_);
  if (bytes == nullptr) throw PendingException();
  std::string text(bytes, size);
  JS_FreeCString(context_, bytes);
  replace_surrogates(text);
  return text;
}

}  // namespace shale::javascript
