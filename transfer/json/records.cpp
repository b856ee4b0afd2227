#include "transfer/json/records.hpp"

#include "transfer/json/framer.hpp"
#include "transfer/json/parser.hpp"

namespace shale::transfer::json {
namespace {

class JsonReader : public RecordReader {
 public:
  JsonReader(Input& input, const std::string& encoding) : text_(input, encoding) {}

  std::optional<Document> next() override {
    const std::optional<std::string_view> record = framer_.next();
    if (!record) return std::nullopt;
    return parser_.document(*record, line());
  }
  uint64_t line() const override { return text_.line(); }

 private:
  TextInput text_;
  Framer framer_{text_};
  Parser parser_;
};

class JsonWriter : public RecordWriter {
 public:
  JsonWriter(Output& output, Style style, bool as_array)
      : output_(output), style_(style), as_array_(as_array) {}

  void write(DocView document) override {
    const std::string text = print(document.as_value(), style_);
    if (as_array_) output_.write(std::exchange(is_first_, false) ? "[\n" : ",\n");
    output_.write(text);
    if (!as_array_) output_.write("\n");
  }
  void finish() override {
    if (as_array_) output_.write(is_first_ ? "[]\n" : "\n]\n");
  }

 private:
  Output& output_;
  Style style_;
  bool as_array_;
  bool is_first_ = true;
};

}  // namespace

std::unique_ptr<RecordReader> reader(Input& input, const std::string& encoding) {
  return std::make_unique<JsonReader>(input, encoding);
}

std::unique_ptr<RecordWriter> writer(Output& output, Style style, bool as_array) {
  return std::make_unique<JsonWriter>(output, style, as_array);
}

std::vector<Document> read_file(const std::string& path) {
  Input input(path);
  JsonReader records(input, "");
  std::vector<Document> documents;
  try {
    while (const std::optional<Document> document = records.next()) documents.push_back(*document);
  } catch (const BadRecord& fault) {
    fail(code::failed_to_parse, "{}:{}: {}", input.name(), records.line(), fault.what());
  }
  return documents;
}

}  // namespace shale::transfer::json
