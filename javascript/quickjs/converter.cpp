#include "javascript/quickjs/converter.hpp"

#include <algorithm>
#include <unordered_map>

#include "document/number.hpp"

namespace shale::javascript {
namespace {

constexpr ErrorCode key_has_nul{16985};
constexpr ErrorCode value_too_large{17260};
constexpr ErrorCode nested_too_deep{17279};

constexpr int max_object_depth = 150;
constexpr size_t max_value_bytes = size_t{64} * 1024 * 1024;

// The objects of both classes own a Value.
JSClassID box_class = 0;
JSClassID document_class = 0;

void release_held(JSRuntime* /*runtime*/, JSValue object) {
  delete static_cast<Value*>(JS_GetOpaque(object, JS_GetClassID(object)));
}

// Null if the object is of another class.
const Value* held_by(const Handle& object, JSClassID kind) {
  return static_cast<const Value*>(JS_GetOpaque(object.get(), kind));
}

void check_value_size(size_t bytes) {
  if (bytes <= max_value_bytes) return;
  fail(value_too_large, "Converting from JavaScript to BSON failed: the object exceeds {} bytes",
       max_value_bytes);
}

// An int whose field has been given another whole number stays an int.
Value typed_like(Value value, ValueView original) {
  if (!original.is(Type::int32) || !value.is(Type::float64)) return value;
  const std::optional<int32_t> whole = document::exact_int32(value);
  return whole ? Value(*whole) : value;
}

}  // namespace

Converter::Converter(JSContext* context, const Handle& host)
    : context_(context),
      host_(host),
      date_class_(JS_GetClassID(Handle(context, JS_NewDate(context, 0)).get())),
      regex_class_(JS_GetClassID(Handle(context, JS_Eval(context, "/a/", 3, "", 0)).get())) {
  static constexpr JSClassDef definition{.class_name = "BSON", .finalizer = release_held};
  for (JSClassID* kind : {&box_class, &document_class}) {
    JS_NewClass(JS_GetRuntime(context), JS_NewClassID(kind), &definition);
  }
}

Handle Converter::to_js(const Value& value) const {
  const auto text = [&](std::string_view bytes) { return Handle::string(context_, bytes); };
  switch (value.type()) {
    case Type::missing:
    case Type::undefined: return {context_, JS_UNDEFINED};
    case Type::null: return {context_, JS_NULL};
    case Type::boolean: return {context_, JS_NewBool(context_, value.as_bool())};
    case Type::int32:
    case Type::float64: return {context_, JS_NewFloat64(context_, document::to_double(value))};
    case Type::string:
    case Type::symbol: return text(value.as_string());
    case Type::date: return {context_, JS_NewDate(context_, static_cast<double>(value.as_date()))};
    case Type::object: return read_object(value);
    case Type::array: return read_array(value);
    case Type::min_key: return host_["minKey"];
    case Type::max_key: return host_["maxKey"];
    case Type::code:
    case Type::code_with_scope: return host_.invoke("storedFunction", {text(value.as_string())});
    case Type::regex: {
      const auto [pattern, flags] = value.as_regex();
      return host_.invoke("storedRegex", {text(pattern), text(flags), box(value)});
    }
    default: return box(value);
  }
}

Handle Converter::box(const Value& value) const {
  const Handle prototype = host_["prototypes"][document::type_name(value.type())];
  return holding(box_class, prototype, ValueView(value));  // a copy, or it would keep its document
}

Handle Converter::holding(JSClassID kind, const Handle& prototype, const Value& value) const {
  Handle object(context_, JS_NewObjectProtoClass(context_, prototype.get(), kind));
  JS_SetOpaque(object.get(), new Value(value));
  return object;
}

Handle Converter::read_object(const Value& object) const {
  const DocView fields = object.as_document();
  const bool is_reference = fields.front().key == "$ref" && fields.contains("$id");
  Handle made =
      holding(document_class, host_["prototypes"][is_reference ? "dbRef" : "object"], object);
  for (const auto [key, value] : fields) made.define(key, to_js(object.share(value)));
  return made;
}

Handle Converter::read_array(const Value& array) const {
  Handle made(context_, JS_NewArray(context_));
  uint32_t index = 0;
  for (const Element element : array.as_document()) {
    JS_DefinePropertyValueUint32(context_, made.get(), index++,
                                 to_js(array.share(element.value)).new_reference(), JS_PROP_C_W_E);
  }
  return made;
}

// Missing for an object or an array.
Value Converter::write_scalar(const Handle& value) const {
  if (!JS_IsObject(value.get())) return write_primitive(value);
  if (const Value* boxed = held_by(value, box_class)) return *boxed;
  if (JS_IsFunction(context_, value.get())) return write_function(value);
  const JSClassID kind = JS_GetClassID(value.get());
  if (kind == date_class_) {
    return Value::date(document::to_int64_saturated(Value(value.to_number())));
  }
  if (kind == regex_class_) {
    const std::string pattern = value["source"].to_string();
    const std::string flags = value["flags"].to_string();
    if ((pattern + flags).find('\0') != std::string::npos) {
      fail(code::bad_value, "Regular expression cannot contain an embedded null byte");
    }
    return document::Regex{pattern, flags};
  }
  return {};
}

Value Converter::write(const Handle& value, int depth) const {
  if (Value scalar = write_scalar(value); !scalar.is_missing()) return scalar;
  if (depth >= max_object_depth) {
    fail(nested_too_deep,
         "Exceeded depth limit of {} when converting js object to BSON. Do you have a cycle?",
         max_object_depth);
  }
  return value.is_array() ? write_array(value, depth) : write_object(value, depth);
}

Value Converter::write_primitive(const Handle& value) const {
  if (JS_IsNumber(value.get())) return value.to_number();
  if (JS_IsBool(value.get())) return value.to_bool();
  if (JS_IsNull(value.get())) return Value::null();
  if (JS_IsUndefined(value.get())) return Value::of(Type::undefined);
  if (!JS_IsString(value.get())) fail(code::bad_value, "a BigInt or a Symbol has no BSON type");
  const std::string text = value.to_string();
  if (text.size() >= document::max_document_bytes) {
    fail(code::bson_object_too_large, "a string of {} bytes is too long for BSON", text.size());
  }
  return text;
}

Value Converter::write_function(const Handle& function) const {
  if (JS_StrictEq(context_, function.get(), host_["minKey"].get())) return Value::of(Type::min_key);
  if (JS_StrictEq(context_, function.get(), host_["maxKey"].get())) return Value::of(Type::max_key);
  return Value::text(Type::code, function.to_string());
}

// As in MongoDB, holes are left out.
Value Converter::write_array(const Handle& array, int depth) const {
  ArrayBuilder elements;
  for (const auto& [key, element] : array.properties()) {
    if (key.empty() || key.find_first_not_of("0123456789") != std::string::npos) continue;
    check_value_size(elements.add(write(element, depth + 1)).size());
  }
  return elements.finish();
}

Value Converter::write_object(const Handle& object, int depth) const {
  const Value* original = held_by(object, document_class);
  if (original != nullptr && is_unchanged(object, *original)) return *original;

  struct Place {
    size_t rank;
    ValueView value;
  };
  std::unordered_map<std::string_view, Place> places;
  for (const auto [key, value] : original != nullptr ? original->as_document() : DocView()) {
    places.emplace(key, Place{places.size() + 1, value});
  }
  const auto place_of = [&](std::string_view key) {
    const auto found = places.find(key);
    Place place = found != places.end() ? found->second : Place{places.size() + 1};
    if (depth == 0 && key == "_id") place.rank = 0;
    return place;
  };
  auto properties = object.properties();
  std::ranges::stable_sort(properties, {},
                           [&](const auto& property) { return place_of(property.first).rank; });

  DocBuilder fields;
  for (const auto& [key, value] : properties) {
    if (key.find('\0') != std::string::npos) {
      fail(key_has_nul, "a property's name contains a null character, which BSON does not allow");
    }
    fields.add(key, typed_like(write(value, depth + 1), place_of(key).value));
    check_value_size(fields.size());
  }
  return fields.finish();
}

// The recursion ends with that of `original`, whatever cycles a script has made.
bool Converter::is_unchanged(const Handle& value, const Value& original) const {
  if (!original.is_container()) {
    const Value now = write_scalar(value);
    return typed_like(now, original).identical(original) ||
           now.identical(write_scalar(to_js(original)));
  }
  if (original.is_array() ? !value.is_array() : held_by(value, document_class) == nullptr)
    return false;
  const DocView fields = original.as_document();
  const auto properties = value.properties();
  const std::unordered_map<std::string_view, Handle> by_key(properties.begin(), properties.end());
  return properties.size() == fields.count() &&
         std::all_of(fields.begin(), fields.end(), [&](Element field) {
           const auto found = by_key.find(field.key);
           return found != by_key.end() && is_unchanged(found->second, original.share(field.value));
         });
}

}  // namespace shale::javascript
