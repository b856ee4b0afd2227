#include "javascript/quickjs/natives.hpp"

#include <openssl/evp.h>

#include <chrono>
#include <thread>

#include "document/compare.hpp"
#include "document/number.hpp"
#include "document/text.hpp"
#include "query/expression/conversion/convert.hpp"

namespace shale::javascript {
namespace {

ValueView argument_at(DocView arguments, size_t position, TypeSet types) {
  const ValueView value = arguments.at(position);
  if (!types.contains(value.type())) {
    fail(code::bad_value, "expected {}, but got {}", types.names(), type_name(value.type()));
  }
  return value;
}

int64_t integer_at(DocView arguments, size_t position) {
  return document::to_int64_saturated(argument_at(arguments, position, TypeSet::numbers()));
}

// (value, type, [format, [subtype]]), as in $convert.
Value convert_value(DocView arguments) {
  const ValueView input = arguments.at(0);
  const auto target = document::type_named(argument_at(arguments, 1, Type::string).as_string());
  if (input.is_nullish() || !target) fail(code::bad_value, "there is nothing to convert");
  query::expression::Conversion conversion{*target};
  if (const ValueView format = arguments.at(2); format.is_string()) {
    conversion.format = query::expression::binary_format_named(format.as_string());
  }
  if (arguments.count() > 3) conversion.subtype = static_cast<uint8_t>(integer_at(arguments, 3));
  return query::expression::convert(input, conversion);
}

Value make_code(DocView arguments) {
  return Value::text(Type::code, argument_at(arguments, 0, Type::string).as_string());
}

Value make_timestamp(DocView arguments) {
  const auto half = [&](size_t position) {
    return uint64_t{static_cast<uint32_t>(integer_at(arguments, position))};
  };
  return Value::timestamp(half(0) << 32 | half(1));
}

// The high and the low 32 bits.
Value halves_of(DocView arguments) {
  const uint64_t bits = argument_at(arguments, 0, {Type::timestamp, Type::int64}).as_timestamp();
  return Value::array({static_cast<double>(bits >> 32), static_cast<double>(bits & 0xFFFFFFFF)});
}

Value subtype_and_length(DocView arguments) {
  const auto [subtype, bytes] = argument_at(arguments, 0, Type::binary).as_binary();
  return Value::array({int32_t{subtype}, static_cast<double>(bytes.size())});
}

Value code_text(DocView arguments) {
  return argument_at(arguments, 0, Type::code).as_string();
}

Value compare_values(DocView arguments) {
  return document::compare(arguments.at(0), arguments.at(1), nullptr);
}

Value have_same_bytes(DocView arguments) {
  return arguments.at(0).identical(arguments.at(1));
}

Value size_in_bytes(DocView arguments) {
  return static_cast<double>(argument_at(arguments, 0, {Type::object, Type::array}).bytes().size());
}

Value md5_in_hex(DocView arguments) {
  const std::string digest = md5_of(argument_at(arguments, 0, Type::string).as_string());
  if (digest.empty()) fail(code::internal_error, "this OpenSSL does not provide MD5");
  return digest;
}

Value sleep_for(DocView arguments) {
  std::this_thread::sleep_for(std::chrono::milliseconds(integer_at(arguments, 0)));
  return {};
}

constexpr Native native_rows[] = {
    {"binaryParts", subtype_and_length},
    {"box", convert_value, true},
    {"code", make_code, true},
    {"codeText", code_text},
    {"compare", compare_values},
    {"convert", convert_value},
    {"halves", halves_of},
    {"identical", have_same_bytes},
    {"md5", md5_in_hex},
    {"newObjectId", [](DocView) { return Value::new_object_id(); }},
    {"newUuid", [](DocView) { return Value::new_uuid(); }},
    {"size", size_in_bytes},
    {"sleep", sleep_for},
    {"timestamp", make_timestamp},
};

}  // namespace

std::span<const Native> natives() {
  return native_rows;
}

std::string md5_of(std::string_view bytes) {
  unsigned char digest[EVP_MAX_MD_SIZE];
  unsigned size = 0;
  if (EVP_Digest(bytes.data(), bytes.size(), digest, &size, EVP_md5(), nullptr) != 1) return {};
  return document::to_hex({reinterpret_cast<const char*>(digest), size});
}

}  // namespace shale::javascript
