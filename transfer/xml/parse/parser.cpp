#include "transfer/xml/parse/parser.hpp"

#include <algorithm>

#include "document/vocabulary.hpp"
#include "transfer/xml/parse/entities.hpp"

namespace shale::transfer::xml {
namespace {

const std::string asks_for_file = "<!DOCTYPE a SYSTEM 'a'><a/>";

bool declares_elements(const xmlDtd* subset) {
  for (const xmlNode* node = subset ? subset->children : nullptr; node; node = node->next) {
    if (node->type == XML_ELEMENT_DECL) return true;
  }
  return false;
}

}  // namespace

Parser::Parser(ReadBytes read, Origin origin, const ReadOptions& options)
    : origin_(std::move(origin)),
      source_(std::move(read), origin_.name, options.encoding, options.blanks_first),
      sandbox_(origin_.reach(options.allowed)),
      validating_(options.validate) {
  make_reader();
  sandbox_.on_problem = [this](Problem problem) { note(std::move(problem)); };
  // Outside the DTD, what the parser asks for is an external entity's text.
  sandbox_.wants = [](xmlParserCtxt* parser) { return parser->inSubset != 0; };
  sandbox_.on_refusal = [this](auto& address, auto* parser) { note_unread(address, parser); };

  // XML_PARSE_HUGE would turn off libxml2's own checks of entities.
  const int flags = XML_PARSE_NONET | XML_PARSE_DTDLOAD | XML_PARSE_COMPACT | XML_PARSE_BIG_LINES |
                    (options.defaults ? XML_PARSE_DTDATTR : 0) |
                    (options.validate ? XML_PARSE_DTDVALID : 0);
  const int status = sandbox_.run([&] {
    return xmlReaderNewIO(reader_.get(), supply, nullptr, this, origin_.address().c_str(), nullptr,
                          flags);
  });
  throw_any_problem();
  if (status != 0) throw std::bad_alloc();
}

// A reader shows its parser only to the loader of files, and keeps it for the next document. So it
// first reads one that asks for a file.
void Parser::make_reader() {
  Sandbox sandbox({});
  sandbox.wants = [this](xmlParserCtxt* parser) {
    context_ = parser;
    return false;
  };
  sandbox.run([&] {
    reader_.reset(xmlReaderForDoc(chars(asks_for_file), nullptr, nullptr, XML_PARSE_DTDLOAD));
    xmlTextReaderRead(reader_.get());
  });
  if (!context_) throw std::bad_alloc();
  context_->progressive = 0;  // or it would read only the start of a DTD
  Sandbox::limit_parameter_entities(*context_);
}

const xmlNode* Parser::next() {
  const int status = sandbox_.run([&] { return xmlTextReaderRead(reader_.get()); });
  xmlNode* node = status == 1 ? xmlTextReaderCurrentNode(reader_.get()) : nullptr;
  // The first read goes through the whole DTD.
  if (node && !std::exchange(started_, true)) decide_on_validation(*node->doc);
  if (status < 0 && !malformed_) malformed_ = {.message = "the file is not well-formed XML"};
  throw_any_problem();
  return node;
}

bool Parser::at_end_tag() const {
  return xmlTextReaderNodeType(reader_.get()) == XML_READER_TYPE_END_ELEMENT;
}

bool Parser::at_empty_tag() const {
  return xmlTextReaderIsEmptyElement(reader_.get()) == 1;
}

uint64_t Parser::line() const {
  return static_cast<uint32_t>(std::max(xmlTextReaderGetParserLineNumber(reader_.get()), 1));
}

// Gives one tag at a time. The reader drops what it has parsed ahead when it meets an error, and a
// node's own line number ends at 65,535.
int Parser::supply(void* self, char* buffer, int size) {
  auto& parser = *static_cast<Parser*>(self);
  try {
    const std::string_view piece = parser.source_.next(size);
    parser.prolog_.take({buffer, piece.copy(buffer, size)});
    parser.bytes_read_ += piece.size();
    return static_cast<int>(piece.size());
  } catch (...) {
    parser.read_failure_ = std::current_exception();
    return -1;
  }
}

void Parser::note(Problem problem) {
  const bool of_validity = problem.domain == XML_FROM_VALID || problem.domain == XML_FROM_DTD;
  const bool declared_elsewhere =
      problem.code == XML_WAR_UNDECLARED_ENTITY && !grammar_.unread.empty();
  if (declared_elsewhere) return;
  std::optional<Problem>& first = of_validity && !problem.fatal ? invalid_ : malformed_;
  if (first) return;
  // An error in an entity's text has no file, and a line counted within that text.
  const bool in_document = problem.file.empty() || address_of(problem.file) == origin_.address();
  const bool lacks_line = problem.file.empty() || problem.line == 0 || problem.line == USHRT_MAX;
  if (in_document) problem.file = origin_.name;
  if (in_document && lacks_line) problem.line = line();
  first = std::move(problem);
}

void Parser::note_unread(const std::string& address, xmlParserCtxt* parser) {
  constexpr int in_external_subset = 2;
  if (parser->inSubset == in_external_subset && !is_network_address(address)) {
    grammar_.lacks_local_dtd = true;
  }
  if (grammar_.unread.empty()) grammar_.unread = address.empty() ? "the DTD" : address;
  presume_declarations(*parser);
}

// A DOCTYPE that only declares entities says nothing of what is valid.
void Parser::decide_on_validation(const xmlDoc& document) {
  validating_ = validating_ && grammar_.unread.empty() &&
                (declares_elements(document.intSubset) || declares_elements(document.extSubset));
  grammar_.validates = validating_;
  if (validating_) return;
  xmlTextReaderSetParserProp(reader_.get(), XML_PARSER_VALIDATE, 0);
  context_->loadsubset |= XML_SKIP_IDS;  // it would remember them all
}

void Parser::throw_any_problem() {
  if (read_failure_) std::rethrow_exception(read_failure_);
  if (malformed_) {
    if (malformed_->file.empty()) malformed_->file = origin_.name;
    fail(code::failed_to_parse, "{}", malformed_->describe());
  }
  if (invalid_ && grammar_.validates) {
    invalid_->message.insert(0, "not valid by its DTD: ");
    fail(code::document_validation_failure, "{}", invalid_->describe());
  }
}

}  // namespace shale::transfer::xml
