#pragma once

// Non-owning views of BSON. They point straight into the bytes, which must have passed validate()
// or come from a builder, and must outlive the view. Reading a value as a type that it does not
// have is undefined: check type() first.

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <string_view>

#include "document/bytes.hpp"
#include "document/type.hpp"

namespace shale::document {

class Decimal;
class DocView;

constexpr size_t max_document_bytes = size_t{16} * 1024 * 1024;
constexpr size_t object_id_bytes = 12;

struct Binary {
  static constexpr uint8_t generic = 0;
  static constexpr uint8_t uuid = 4;

  uint8_t subtype;
  std::string_view bytes;
};

struct Regex {
  std::string_view pattern;
  std::string_view flags;
};

// One value: its type and the bytes that follow the key in a BSON element.
class ValueView {
 public:
  constexpr ValueView() = default;
  constexpr ValueView(Type type, std::string_view bytes)
      : data_(bytes.data()), size_(static_cast<uint32_t>(bytes.size())), type_(type) {}

  Type type() const { return type_; }
  std::string_view bytes() const { return {data_, size_}; }

  bool is(Type type) const { return type_ == type; }
  bool is_missing() const { return type_ == Type::missing; }
  bool is_null() const { return type_ == Type::null; }
  // Missing, null or undefined.
  bool is_nullish() const { return is_missing() || is_null() || type_ == Type::undefined; }
  bool is_string() const { return type_ == Type::string; }
  bool is_object() const { return type_ == Type::object; }
  bool is_array() const { return type_ == Type::array; }
  bool is_container() const { return is_object() || is_array(); }
  bool is_integer() const { return type_ == Type::int32 || type_ == Type::int64; }
  bool is_number() const { return is_integer() || is(Type::float64) || is(Type::decimal); }

  bool as_bool() const { return *data_ != 0; }
  int32_t as_int32() const { return load_little<int32_t>(data_); }
  int64_t as_int64() const { return load_little<int64_t>(data_); }
  // An int32 or an int64.
  int64_t as_integer() const { return is(Type::int32) ? as_int32() : as_int64(); }
  double as_double() const { return load_little<double>(data_); }
  Decimal as_decimal() const;
  // Milliseconds since 1970.
  int64_t as_date() const { return as_int64(); }
  // Seconds in the high half, the increment in the low half.
  uint64_t as_timestamp() const { return load_little<uint64_t>(data_); }
  // The text of a string, symbol, code, code with scope or DBPointer. It may contain NUL.
  std::string_view as_string() const {
    const char* text = is(Type::code_with_scope) ? data_ + 4 : data_;
    return {text + 4, load_little<uint32_t>(text) - 1};
  }
  // An object or an array.
  DocView as_document() const;
  // The scope of a code with scope.
  DocView scope() const;
  Binary as_binary() const { return {static_cast<uint8_t>(data_[4]), {data_ + 5, size_ - 5}}; }
  Regex as_regex() const {
    std::string_view pattern(data_);
    return {pattern, data_ + pattern.size() + 1};
  }

  // Same type and same bits: unlike compare(), tells 1 from 1.0.
  bool identical(ValueView other) const { return type_ == other.type_ && bytes() == other.bytes(); }

 protected:
  const char* data_ = nullptr;
  uint32_t size_ = 0;
  Type type_ = Type::missing;
};

struct Element {
  std::string_view key;
  ValueView value;
};

// How many bytes the value of this type at `data` takes.
size_t value_size(Type type, const char* data);

// A document, or an array, whose keys are then "0", "1"... Iterates as Elements:
//   for (auto [key, value] : document) ...
class DocView {
 public:
  class Iterator {
   public:
    using iterator_category = std::forward_iterator_tag;
    using value_type = Element;
    using difference_type = std::ptrdiff_t;
    using pointer = const Element*;
    using reference = Element;

    Iterator() = default;
    explicit Iterator(const char* position) { read(position); }

    Element operator*() const { return element_; }
    const Element* operator->() const { return &element_; }
    Iterator& operator++() {
      std::string_view bytes = element_.value.bytes();
      read(bytes.data() + bytes.size());
      return *this;
    }
    Iterator operator++(int) {
      Iterator before = *this;
      ++*this;
      return before;
    }
    bool operator==(const Iterator& other) const { return position_ == other.position_; }

   private:
    void read(const char* position) {
      position_ = position;
      const auto type = static_cast<Type>(*position);
      if (type == Type::missing) return;
      const std::string_view key(position + 1);
      const char* data = key.data() + key.size() + 1;
      element_ = {key, ValueView(type, {data, value_size(type, data)})};
    }

    const char* position_ = nullptr;
    Element element_;
  };

  // The empty document.
  constexpr DocView() = default;
  explicit constexpr DocView(const char* data) : data_(data) {}

  std::string_view bytes() const { return {data_, size()}; }
  // The size in bytes.
  size_t size() const { return load_little<uint32_t>(data_); }
  bool empty() const { return data_[4] == 0; }
  Iterator begin() const { return Iterator(data_ + 4); }
  Iterator end() const { return Iterator(data_ + size() - 1); }

  // The number of elements. This and the look-ups below take linear time.
  size_t count() const;
  // The first value with this key, or a missing one. Dots have no meaning here.
  ValueView operator[](std::string_view key) const;
  // The value at this position, or a missing one.
  ValueView at(size_t index) const;
  bool contains(std::string_view key) const { return !(*this)[key].is_missing(); }
  // The first element; an empty key and a missing value if there is none.
  Element front() const { return *begin(); }

  ValueView as_value() const { return {Type::object, bytes()}; }

 protected:
  static constexpr char empty_bytes[] = {5, 0, 0, 0, 0};
  const char* data_ = empty_bytes;
};

inline DocView ValueView::as_document() const {
  return DocView(data_);
}

}  // namespace shale::document
