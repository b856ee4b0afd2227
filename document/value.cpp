#include "document/value.hpp"

#include <bson.h>

#include <limits>
#include <random>

#include "document/builder.hpp"
#include "document/decimal.hpp"

namespace shale::document {

Document::Document(std::initializer_list<Field> fields) {
  DocBuilder builder;
  for (const Field& field : fields) builder.add(field.key, field.value);
  *this = builder.finish();
}

Document Document::adopt(std::string bytes) {
  auto owner = std::make_shared<const std::string>(std::move(bytes));
  const DocView view(owner->data());
  return share(view, std::move(owner));
}

Document Document::share(DocView view, std::shared_ptr<const void> owner) {
  Document result;
  static_cast<DocView&>(result) = view;
  result.owner_ = std::move(owner);
  return result;
}

Value::Value(ValueView view) : Value(view, nullptr) {}

Value::Value(ValueView view, std::shared_ptr<const void> owner) : ValueView(view) {
  if (size_ <= sizeof small_) {
    if (size_ > 0) std::memcpy(small_, data_, size_);
    data_ = small_;
  } else if (owner) {
    owner_ = std::move(owner);
  } else {
    auto copy = std::make_shared_for_overwrite<char[]>(size_);
    std::memcpy(copy.get(), data_, size_);
    data_ = copy.get();
    owner_ = std::move(copy);
  }
}

Value::Value(const Decimal& value) : ValueView(Type::decimal, {small_, sizeof small_}) {
  store_little(small_, value.low_bits());
  store_little(small_ + 8, value.high_bits());
}

Value::Value(Binary binary) {
  std::string bytes;
  append_little(bytes, static_cast<uint32_t>(binary.bytes.size()));
  bytes += static_cast<char>(binary.subtype);
  bytes += binary.bytes;
  *this = adopt(Type::binary, std::move(bytes));
}

Value::Value(Regex regex) {
  std::string bytes(regex.pattern);
  bytes += '\0';
  bytes += regex.flags;
  bytes += '\0';
  *this = adopt(Type::regex, std::move(bytes));
}

Value Value::adopt(Type type, std::string bytes) {
  if (bytes.size() <= sizeof small_) return ValueView(type, bytes);
  auto owner = std::make_shared<const std::string>(std::move(bytes));
  const ValueView view(type, *owner);
  return {view, std::move(owner)};
}

Value Value::new_object_id() {
  bson_oid_t id;
  bson_oid_init(&id, nullptr);
  return object_id({reinterpret_cast<const char*>(id.bytes), object_id_bytes});
}

Value Value::new_uuid() {
  std::random_device random;
  std::string bytes;
  for (int word = 0; word < 4; ++word) append_little<uint32_t>(bytes, random());
  bytes[6] = static_cast<char>((bytes[6] & 0x0F) | 0x40);  // version 4
  bytes[8] = static_cast<char>((bytes[8] & 0x3F) | 0x80);  // RFC 4122 variant
  return Binary{Binary::uuid, bytes};
}

Value Value::text(Type type, std::string_view value) {
  std::string bytes;
  bytes.reserve(value.size() + 5);
  append_little(bytes, static_cast<uint32_t>(value.size() + 1));
  bytes += value;
  bytes += '\0';
  return adopt(type, std::move(bytes));
}

Value Value::narrowest(int64_t value) {
  if (std::in_range<int32_t>(value)) return static_cast<int32_t>(value);
  return value;
}

Value Value::array(std::initializer_list<Value> elements) {
  ArrayBuilder builder;
  for (const Value& element : elements) builder.add(element);
  return builder.finish();
}

Document Value::to_document() const {
  return owner_ ? Document::share(as_document(), owner_) : Document(as_document());
}

}  // namespace shale::document
