#pragma once

// Owning, immutable BSON. A Document is a DocView and a Value is a ValueView, so they pass wherever
// a view is wanted; such a view lives only as long as its owner stays where it is. Copies share
// their bytes, cost a reference count, and may be used from any thread.

#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "document/view.hpp"

namespace shale::document {

struct Field;

class Document : public DocView {
 public:
  Document() = default;
  // Copies the bytes.
  explicit Document(DocView view) : Document(adopt(std::string(view.bytes()))) {}
  // Document{{"n", 1}, {"ok", 1.0}}. Fields whose value is missing are left out.
  Document(std::initializer_list<Field> fields);

  // `bytes` must be one valid document.
  static Document adopt(std::string bytes);
  // Keeps `view` alive through `owner`, which holds its bytes.
  static Document share(DocView view, std::shared_ptr<const void> owner);

  const std::shared_ptr<const void>& owner() const { return owner_; }

 private:
  std::shared_ptr<const void> owner_;
};

class Value : public ValueView {
 public:
  // The missing value.
  Value() = default;
  // Copies the bytes.
  Value(ValueView view);
  Value(bool value) : Value(Type::boolean, value) {}
  Value(int32_t value) : Value(Type::int32, value) {}
  Value(int64_t value) : Value(Type::int64, value) {}
  Value(double value) : Value(Type::float64, value) {}
  Value(const Decimal& value);
  Value(std::string_view value) : Value(text(Type::string, value)) {}
  Value(const std::string& value) : Value(std::string_view(value)) {}
  Value(const char* value) : Value(std::string_view(value)) {}
  Value(const Document& document) : Value(document.as_value(), document.owner()) {}
  Value(DocView document) : Value(document.as_value()) {}
  Value(Binary binary);
  Value(Regex regex);
  // Keeps `view` alive through `owner`, which holds its bytes. Copies if there is no owner.
  Value(ValueView view, std::shared_ptr<const void> owner);
  // A pointer would otherwise become a boolean.
  Value(const void*) = delete;

  static Value null() { return of(Type::null); }
  // A value of a type that has no bytes: null, undefined, MinKey or MaxKey.
  static Value of(Type type) { return ValueView(type, {}); }
  static Value date(int64_t milliseconds) { return {Type::date, milliseconds}; }
  static Value timestamp(uint64_t value) { return {Type::timestamp, value}; }
  static Value object_id(std::string_view bytes) { return ValueView(Type::object_id, bytes); }
  static Value new_object_id();
  static Value new_uuid();
  // A string, symbol or code.
  static Value text(Type type, std::string_view value);
  // An int32 if the number fits one, else an int64.
  static Value narrowest(int64_t value);
  static Value array(std::initializer_list<Value> elements);

  Value(const Value& other) : ValueView(other), owner_(other.owner_) { copy_small(other); }
  Value(Value&& other) noexcept : ValueView(other), owner_(std::move(other.owner_)) {
    copy_small(other);
  }
  Value& operator=(Value other) noexcept {
    ValueView::operator=(other);
    owner_ = std::move(other.owner_);
    copy_small(other);
    return *this;
  }
  ~Value() = default;

  // Owns `part`, a view into this value, without copying it.
  Value share(ValueView part) const { return {part, owner_}; }
  // This object or array as a Document, without copying it.
  Document to_document() const;

 private:
  template <typename T>
  Value(Type type, T scalar)
    requires std::is_arithmetic_v<T>
      : ValueView(type, {small_, sizeof scalar}) {
    store_little(small_, scalar);
  }
  static Value adopt(Type type, std::string bytes);

  void copy_small(const Value& other) {
    if (owner_) return;
    std::memcpy(small_, other.small_, sizeof small_);
    data_ = small_;
  }

  std::shared_ptr<const void> owner_;  // null when the bytes are in small_
  char small_[16] = {};
};

struct Field {
  std::string_view key;
  Value value;
};

}  // namespace shale::document
