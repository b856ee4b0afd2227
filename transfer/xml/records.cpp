#include "transfer/xml/records.hpp"

#include <exception>
#include <optional>

#include "transfer/io/stop.hpp"
#include "transfer/xml/parse/markup.hpp"
#include "transfer/xml/records/exported.hpp"
#include "transfer/xml/records/shape.hpp"
#include "transfer/xml/spool.hpp"

namespace shale::transfer::xml {
namespace {

class XmlRecordReader : public RecordReader {
 public:
  XmlRecordReader(Input& input, ReadRecords options)
      : input_(input), origin_(Origin::of(input)), options_(std::move(options)) {}

  std::optional<Document> next() override {
    if (!scanner_) start();
    const Record* record = next_record();
    if (!record) return std::nullopt;
    line_ = record->line;
    if (!record->fault.empty()) throw BadRecord(record->fault);
    return scanner_->is_export() ? read_exported(*record) : shape_.document_of(*record);
  }

  uint64_t line() const override { return line_; }

 private:
  void start() {
    if (origin_.path.empty()) spool_.emplace();
    scan([this](char* buffer, size_t size) {
      const size_t count = input_.read(buffer, size);
      if (spool_) spool_->write({buffer, count});
      return count;
    });
    if (scanner_->is_export()) return spool_.reset();

    survey();
    if (spool_) {
      spool_->rewind();
      scan([this](char* buffer, size_t size) { return spool_->read(buffer, size); });
    } else {
      scan(bytes_of(again_.emplace(origin_.path)));
    }
  }

  void scan(ReadBytes read) {
    const ReadOptions options{
        .encoding = options_.encoding, .allowed = options_.allowed, .blanks_first = true};
    scanner_.emplace(std::move(read), origin_, options, options_.record);
  }

  void survey() {
    std::string first_name;
    std::string other_name;
    try {
      while (const Record* record = other_name.empty() ? scanner_->next() : nullptr) {
        found_any_ = true;
        if (!record->fault.empty()) continue;
        shape_.learn(record->root(), options_.arrays);
        if (first_name.empty()) first_name = record->root().name;
        if (options_.record.empty() && record->root().name != first_name) {
          other_name = record->root().name;
        }
      }
    } catch (const Error&) {
      check_for_stop();
      // The records before the fault are still read.
      survey_failure_ = std::current_exception();
    }
    if (!other_name.empty()) {
      fail(code::bad_value, "{}: the root holds both <{}> and <{}>; name the records with --record",
           origin_.name, first_name, other_name);
    }
    if (!found_any_) finish();
  }

  const Record* next_record() {
    try {
      if (const Record* record = scanner_->next()) {
        found_any_ = true;
        return record;
      }
    } catch (const Error&) {
      if (!survey_failure_) throw;
    }
    finish();
    return nullptr;
  }

  void finish() const {
    if (survey_failure_) std::rethrow_exception(survey_failure_);
    if (found_any_ || !scanner_->passed_content()) return;
    fail(code::bad_value, "{}: there is no {}; --record may name one of {}", origin_.name,
         options_.record.empty() ? "child of the root" : '<' + options_.record + '>',
         scanner_->other_names());
  }

  Input& input_;
  Origin origin_;
  ReadRecords options_;
  std::optional<Spool> spool_;
  std::optional<Input> again_;
  std::optional<Scanner> scanner_;
  Shape shape_;
  std::exception_ptr survey_failure_;
  bool found_any_ = false;
  uint64_t line_ = 1;
};

class XmlRecordWriter : public RecordWriter {
 public:
  XmlRecordWriter(Output& output, std::string name) : output_(output), name_(std::move(name)) {
    if (!is_xml_name(name_)) fail(code::bad_value, "--record {} is not an XML name", name_);
    output_.write(fmt::format("{}<records xmlns:shale=\"{}\" shale:typed=\"true\">\n",
                              utf8_declaration, marks_namespace));
  }

  void write(DocView document) override {
    text_.clear();
    append_exported(text_, name_, document);
    output_.write(text_);
  }

  void finish() override { output_.write("</records>\n"); }

 private:
  Output& output_;
  std::string name_;
  std::string text_;
};

}  // namespace

std::unique_ptr<RecordReader> read_records(Input& input, const ReadRecords& options) {
  return std::make_unique<XmlRecordReader>(input, options);
}

std::unique_ptr<RecordWriter> write_records(Output& output, const std::string& record) {
  return std::make_unique<XmlRecordWriter>(output, record.empty() ? "record" : record);
}

}  // namespace shale::transfer::xml
