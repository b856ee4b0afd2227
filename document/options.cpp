#include "document/options.hpp"

#include <algorithm>

#include "document/error.hpp"
#include "document/intel_decimal.hpp"
#include "document/number.hpp"

namespace shale::document {
namespace {

// MongoDB truncates a double, but rounds a decimal.
int64_t to_integer(ValueView number) {
  if (!number.is(Type::decimal)) return to_int64_saturated(number);
  _IDEC_flags flags = 0;
  const auto rounded = bid128_round_integral_nearest_even(to_intel(number.as_decimal()), &flags);
  return to_int64_saturated(Value(from_intel(rounded)));
}

void check_bounds(const Option& option, ValueView value) {
  if (!value.is_number()) return;
  const int64_t number = to_integer(value);
  if (number >= option.min && number <= option.max) return;
  const bool low = number < option.min;
  fail(code::bad_value, "BSON field '{}' value must be {} {}, actual value '{}'", option.name,
       low ? ">=" : "<=", low ? option.min : option.max, number);
}

}  // namespace

void require_type(std::string_view owner, std::string_view name, ValueView value, TypeSet types) {
  if (types.contains(value.type())) return;
  const std::string expected = types.names();
  fail(code::type_mismatch, "BSON field '{}.{}' is the wrong type '{}', expected type{} '{}'",
       owner, name, type_name(value.type()), expected.starts_with('[') ? "s" : "", expected);
}

Options::Options(std::string_view owner, DocView fields, std::span<const Option> declared,
                 KeyTest tolerated)
    : declared_(declared), values_(declared.size()) {
  for (const Element field : fields) {
    const auto option = std::find_if(declared.begin(), declared.end(),
                                     [&](const Option& row) { return row.name == field.key; });
    if (option == declared.end()) {
      if (tolerated != nullptr && tolerated(field.key)) continue;
      fail(code::idl_unknown_field, "BSON field '{}.{}' is an unknown field.", owner, field.key);
    }
    if (field.value.is_nullish() && !option->types.contains(field.value.type())) continue;
    ValueView& slot = values_[option - declared.begin()];
    if (!slot.is_missing()) {
      fail(code::idl_duplicate_field, "BSON field '{}.{}' is a duplicate field", owner, field.key);
    }
    require_type(owner, field.key, field.value, option->types);
    check_bounds(*option, field.value);
    slot = field.value;
  }
  for (size_t i = 0; i < declared.size(); ++i) {
    if (declared[i].required && values_[i].is_missing()) {
      fail(code::idl_failed_to_parse, "BSON field '{}.{}' is missing but a required field", owner,
           declared[i].name);
    }
  }
}

size_t Options::position(std::string_view name) const {
  for (size_t i = 0; i < declared_.size(); ++i) {
    if (declared_[i].name == name) return i;
  }
  fail(code::internal_error, "the option '{}' is read but not declared", name);
}

bool Options::flag(std::string_view name) const {
  const size_t i = position(name);
  return values_[i].is_missing() ? declared_[i].fallback != 0 : is_truthy(values_[i]);
}

int64_t Options::integer(std::string_view name) const {
  return optional_integer(name).value_or(declared_[position(name)].fallback);
}

std::optional<int64_t> Options::optional_integer(std::string_view name) const {
  const ValueView value = (*this)[name];
  return value.is_number() ? std::optional(to_integer(value)) : std::nullopt;
}

std::string_view Options::string(std::string_view name) const {
  const ValueView value = (*this)[name];
  return value.is_string() ? value.as_string() : std::string_view();
}

DocView Options::document(std::string_view name) const {
  const ValueView value = (*this)[name];
  return value.is_container() ? value.as_document() : DocView();
}

}  // namespace shale::document
