#include "mapper/writing/json_printer.hpp"

#include <rapidjson/memorystream.h>
#include <rapidjson/reader.h>
#include <rapidjson/stringbuffer.h>
#include <rapidjson/writer.h>

#include <cmath>
#include <set>

#include "document/decimal.hpp"
#include "mapper/writing/values.hpp"

namespace shale::mapper {
namespace {

// As many as whole_value.cpp reads.
constexpr int most_json_levels = 99;

class SpellingCollector
    : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, SpellingCollector> {
 public:
  explicit SpellingCollector(std::map<JsonPrinter::Place, std::deque<std::string>>& spellings)
      : spellings_(spellings) {}

  bool RawNumber(const char* text, size_t size, bool /*copy*/) {
    std::string digits(text, size);
    const bool is_exact_integer = digits.find_first_of(".eE") == std::string::npos &&
                                  document::Decimal::parse_exactly(digits);
    if (is_exact_integer) return true;
    const double number = std::strtod(digits.c_str(), nullptr);
    spellings_[{number, keys_}].push_back(std::move(digits));
    return true;
  }
  bool StartObject() {
    starts_.push_back(keys_.size());
    return true;
  }
  bool Key(const char* text, size_t size, bool /*copy*/) {
    keys_.resize(starts_.back());
    keys_.append(text, size).push_back('\0');
    return true;
  }
  bool EndObject(size_t /*count*/) {
    keys_.resize(starts_.back());
    starts_.pop_back();
    return true;
  }

 private:
  std::map<JsonPrinter::Place, std::deque<std::string>>& spellings_;
  std::string keys_;
  std::vector<size_t> starts_;
};

// Without a fraction, jsonb would give 1e+20 back as an integer.
std::string with_fraction(double number) {
  std::string digits = fmt::format("{}", number);
  if (const size_t mark = digits.find("e+"); mark != std::string::npos) {
    const size_t length = std::stoul(digits.substr(mark + 2)) + (number < 0 ? 2 : 1);
    digits.resize(mark);
    std::erase(digits, '.');
    digits.resize(length, '0');
  }
  return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
}

}  // namespace

void JsonPrinter::remember(std::string_view json) {
  SpellingCollector collector(spellings_);
  rapidjson::MemoryStream stream(json.data(), json.size());
  rapidjson::Reader().Parse<rapidjson::kParseNumbersAsStringsFlag>(stream, collector);
}

void JsonPrinter::expect(ValueView value) {
  if (spellings_.empty()) return;
  std::map<Place, size_t> counts;
  count_doubles(value, "", counts);
  for (const auto& [place, spellings] : spellings_) {
    for (size_t i = counts[place]; i < spellings.size(); ++i)
      moved_.emplace(place.first, spellings[i]);
  }
}

void JsonPrinter::count_doubles(ValueView value, const std::string& keys,
                                std::map<Place, size_t>& counts) {
  if (value.is(Type::float64) && !std::isnan(value.as_double()))
    ++counts[{value.as_double(), keys}];
  if (!value.is_object() && !value.is_array()) return;
  for (const auto [key, part] : value.as_document())
    count_doubles(part, value.is_array() ? keys : keys + std::string(key) + '\0', counts);
}

std::string JsonPrinter::print(ValueView value, const std::string& path) {
  append(value, path, "", 0);
  return std::exchange(out_, {});
}

void JsonPrinter::append(ValueView value, const std::string& path, const std::string& keys,
                         int depth) {
  switch (value.type()) {
    case Type::null: out_ += "null"; break;
    case Type::boolean: out_ += value.as_bool() ? "true" : "false"; break;
    case Type::int32:
    case Type::int64: out_ += std::to_string(value.as_integer()); break;
    case Type::float64: append_double(value.as_double(), path, keys); break;
    case Type::decimal: {
      // Only digits alone are read as an integer, and all else as a double.
      const std::string digits = value.as_decimal().to_string();
      const bool is_integer = digits.find_first_not_of("-0123456789") == std::string::npos;
      if (!value.as_decimal().is_finite() || (!is_integer && !exact_double(value)))
        refuse_path(path, fmt::format("JSON would read {} back as a different double", digits));
      out_ += digits;
      break;
    }
    case Type::string: append_string(value.as_string(), path); break;
    case Type::object:
    case Type::array: append_container(value, path, keys, depth); break;
    default:
      refuse_path(path, fmt::format("JSON has no {}", document::type_name(value.type())),
                  code::type_mismatch);
  }
}

void JsonPrinter::append_container(ValueView value, const std::string& path,
                                   const std::string& keys, int depth) {
  if (depth >= most_json_levels)
    refuse_path(path, fmt::format("JSON is read to {} levels at most", most_json_levels));
  out_ += value.is_array() ? '[' : '{';
  std::set<std::string_view> seen;
  for (const auto [key, part] : value.as_document()) {
    const std::string below = path_to(path, key);
    if (!seen.empty()) out_ += ',';
    if (!seen.insert(key).second) refuse_path(below, "the field is there twice");
    if (value.is_object()) {
      append_string(key, below);
      out_ += ':';
    }
    append(part, below, value.is_array() ? keys : keys + std::string(key) + '\0', depth + 1);
  }
  out_ += value.is_array() ? ']' : '}';
}

void JsonPrinter::append_double(double number, const std::string& path, const std::string& keys) {
  const auto known = std::isnan(number) ? spellings_.end() : spellings_.find({number, keys});
  if (known != spellings_.end() && !known->second.empty()) {
    out_ += known->second.front();
    known->second.pop_front();
    return;
  }
  if (!std::isnan(number) && moved_.contains(number)) {
    out_ += moved_.extract(moved_.lower_bound(number)).mapped();
    return;
  }
  if (!std::isfinite(number)) refuse_path(path, fmt::format("JSON has no {}", number));
  out_ += with_fraction(number);
}

void JsonPrinter::append_string(std::string_view text, const std::string& path) {
  check_text(text, path);
  rapidjson::StringBuffer buffer;
  rapidjson::Writer<rapidjson::StringBuffer>(buffer).String(
      text.data(), static_cast<rapidjson::SizeType>(text.size()));
  out_.append(buffer.GetString(), buffer.GetSize());
}

}  // namespace shale::mapper
