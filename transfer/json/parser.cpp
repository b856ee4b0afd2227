// RapidJSON reads the syntax, several times faster than libbson does, and its events are written
// straight into BSON.

#include "transfer/json/parser.hpp"

#include <rapidjson/error/en.h>
#include <rapidjson/reader.h>

#include <charconv>
#include <vector>

#include "document/decimal.hpp"
#include "document/validate.hpp"
#include "transfer/io/text_input.hpp"
#include "transfer/json/shell_notation.hpp"
#include "transfer/json/wrappers.hpp"
#include "transfer/records.hpp"

namespace shale::transfer::json {
namespace {

Value number_value(std::string_view text) {
  int64_t integer = 0;
  const auto whole = std::from_chars(text.begin(), text.end(), integer);
  if (whole.ptr == text.end()) {
    if (whole.ec == std::errc()) return Value::narrowest(integer);
    if (const auto exact = document::Decimal::parse_exactly(text)) return *exact;
  }
  double real = 0;
  if (std::from_chars(text.begin(), text.end(), real).ec != std::errc()) {
    throw BadRecord(fmt::format("the number {} is beyond the range of a double", text));
  }
  return real;
}

std::string syntax_message(rapidjson::ParseResult result, std::string_view text,
                           uint64_t first_line) {
  std::string reason = rapidjson::GetParseError_En(result.Code());
  reason.front() = static_cast<char>(std::tolower(reason.front()));
  reason.pop_back();
  const std::string_view rest = text.substr(std::min(result.Offset(), text.size()));
  std::string_view shown = rest.substr(0, std::min<size_t>(30, rest.find_first_of("\r\n")));
  while (!document::is_utf8(shown)) shown.remove_suffix(1);
  const uint64_t later = count_line_ends(text.substr(0, text.size() - rest.size()));
  return fmt::format("invalid JSON{}: {}, {}",
                     later == 0 ? "" : fmt::format(" on line {}", first_line + later), reason,
                     shown.empty() ? "at the end of the line" : fmt::format("at `{}`", shown));
}

}  // namespace

// Writes the one value as the element of an unfinished array. An object is written as it stands,
// and replaced when it ends if it turns out to be a wrapper; DocBuilder cannot take back bytes.
class BsonEvents : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, BsonEvents> {
 public:
  void reset() {
    bytes_.clear();
    open_.clear();
    key_ = {};
  }
  ValueView result() const { return {static_cast<Type>(bytes_[0]), view_from(2)}; }

  bool Null() { return add(Value::null()); }
  bool Bool(bool value) { return add(Value(value)); }
  bool RawNumber(const char* text, size_t size, bool /*copy*/) {
    return add(number_value({text, size}));
  }
  bool String(const char* text, size_t size, bool /*copy*/) {
    start_element(Type::string);
    document::append_little(bytes_, static_cast<uint32_t>(size + 1));
    bytes_.append(checked({text, size})).push_back('\0');
    return true;
  }
  bool Key(const char* text, size_t size, bool /*copy*/) {
    key_ = checked({text, size});
    if (key_.find('\0') != std::string_view::npos) throw BadRecord("a key holds a NUL character");
    return true;
  }
  bool StartObject() { return open(Type::object); }
  bool StartArray() { return open(Type::array); }
  bool EndObject(size_t /*count*/) {
    const Container object = close();
    if (const Value value = unwrap(DocView(&bytes_[object.start])); !value.is_missing()) {
      bytes_[object.element] = static_cast<char>(value.type());
      bytes_.replace(object.start, std::string::npos, value.bytes());
    }
    return true;
  }
  bool EndArray(size_t /*count*/) {
    close();
    return true;
  }

 private:
  struct Container {
    size_t element;  // where its type is
    size_t start;    // where its length is
    bool is_array;
    size_t count = 0;
  };

  // Half of a surrogate pair, written as an escape, also comes out as invalid UTF-8.
  static std::string_view checked(std::string_view text) {
    if (!document::is_utf8(text)) throw BadRecord(not_utf8);
    return text;
  }

  std::string_view view_from(size_t start) const { return std::string_view(bytes_).substr(start); }

  void start_element(Type type) {
    bytes_ += static_cast<char>(type);
    if (!open_.empty() && open_.back().is_array) {
      bytes_ += document::IndexKey(open_.back().count++);
    } else {
      bytes_ += key_;
    }
    bytes_ += '\0';
  }

  bool add(ValueView value) {
    start_element(value.type());
    bytes_ += value.bytes();
    return true;
  }

  // The limit also bounds RapidJSON's recursion.
  bool open(Type type) {
    if (open_.size() == document::max_depth) {
      throw BadRecord(fmt::format("it is nested more than {} levels deep", document::max_depth));
    }
    const size_t element = bytes_.size();
    start_element(type);
    open_.push_back({element, bytes_.size(), type == Type::array});
    bytes_.append(4, '\0');
    return true;
  }

  Container close() {
    const Container container = open_.back();
    open_.pop_back();
    bytes_ += '\0';
    document::store_little(&bytes_[container.start],
                           static_cast<uint32_t>(bytes_.size() - container.start));
    return container;
  }

  std::string bytes_;
  std::vector<Container> open_;
  std::string_view key_;
};

struct Parser::State {
  rapidjson::Reader reader;
  BsonEvents events;
  std::string copy;  // RapidJSON unescapes strings in place

  rapidjson::ParseResult parse(std::string_view text) {
    constexpr unsigned flags = rapidjson::kParseInsituFlag | rapidjson::kParseNumbersAsStringsFlag |
                               rapidjson::kParseNanAndInfFlag;
    events.reset();
    copy = text;
    rapidjson::InsituStringStream stream(copy.data());
    const rapidjson::ParseResult result = reader.Parse<flags>(stream, events);
    // It takes a NUL for the end.
    if (result.IsError() || stream.Tell() == text.size()) return result;
    return {rapidjson::kParseErrorDocumentRootNotSingular, stream.Tell()};
  }
};

Parser::Parser() : state_(std::make_unique<State>()) {}

Parser::~Parser() = default;

Value Parser::value(std::string_view text, uint64_t first_line) {
  if (state_->parse(text).IsError()) {
    if (!document::is_utf8(text)) throw BadRecord(not_utf8);
    const std::string rewritten = shell_to_json(text);
    const rapidjson::ParseResult result = state_->parse(rewritten);
    if (result.IsError()) throw BadRecord(syntax_message(result, rewritten, first_line));
  }
  return state_->events.result();
}

Document Parser::document(std::string_view text, uint64_t first_line) {
  const Value parsed = value(text, first_line);
  if (!parsed.is_object()) {
    throw BadRecord(fmt::format("expected a document, not a value of type {}",
                                document::type_name(parsed.type())));
  }
  return parsed.to_document();
}

}  // namespace shale::transfer::json
