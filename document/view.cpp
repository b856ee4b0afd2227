#include "document/view.hpp"

#include "document/decimal.hpp"

namespace shale::document {

size_t value_size(Type type, const char* data) {
  switch (type) {
    case Type::boolean: return 1;
    case Type::int32: return 4;
    case Type::float64:
    case Type::date:
    case Type::timestamp:
    case Type::int64: return 8;
    case Type::object_id: return object_id_bytes;
    case Type::decimal: return 16;
    case Type::string:
    case Type::code:
    case Type::symbol: return 4 + size_t{load_little<uint32_t>(data)};
    case Type::object:
    case Type::array:
    case Type::code_with_scope: return load_little<uint32_t>(data);
    case Type::binary: return 5 + size_t{load_little<uint32_t>(data)};
    case Type::db_pointer: return 4 + size_t{load_little<uint32_t>(data)} + object_id_bytes;
    case Type::regex: {
      const size_t pattern = std::strlen(data) + 1;
      return pattern + std::strlen(data + pattern) + 1;
    }
    case Type::missing:
    case Type::undefined:
    case Type::null:
    case Type::min_key:
    case Type::max_key: break;
  }
  return 0;
}

Decimal ValueView::as_decimal() const {
  return Decimal::from_bits(load_little<uint64_t>(data_ + 8), load_little<uint64_t>(data_));
}

DocView ValueView::scope() const {
  return DocView(data_ + 8 + load_little<uint32_t>(data_ + 4));
}

size_t DocView::count() const {
  return static_cast<size_t>(std::distance(begin(), end()));
}

ValueView DocView::operator[](std::string_view key) const {
  for (const Element element : *this) {
    if (element.key == key) return element.value;
  }
  return {};
}

ValueView DocView::at(size_t index) const {
  for (const Element element : *this) {
    if (index-- == 0) return element.value;
  }
  return {};
}

}  // namespace shale::document
