#pragma once

// libxml2's streaming reader in a sandbox: the nodes of one document, each valid until the next.
// Reader makes events of them.

#include <libxml/xmlreader.h>

#include <exception>
#include <optional>
#include <string>
#include <vector>

#include "transfer/xml/parse/libxml.hpp"
#include "transfer/xml/parse/prolog.hpp"
#include "transfer/xml/parse/reader.hpp"
#include "transfer/xml/parse/sandbox.hpp"

namespace shale::transfer::xml {

class Parser {
 public:
  Parser(ReadBytes read, Origin origin, const ReadOptions& options);

  // Null at the end. An element comes again at its end, unless its tag is an empty-element tag.
  const xmlNode* next();
  bool at_end_tag() const;
  bool at_empty_tag() const;

  const Origin& origin() const { return origin_; }
  // Complete once next() has been called.
  const Prolog& prolog() const { return prolog_; }
  const Grammar& grammar() const { return grammar_; }
  uint64_t bytes_read() const { return bytes_read_; }
  // The parser is seldom more than one tag ahead of the node.
  uint64_t line() const;

 private:
  static int supply(void* self, char* buffer, int size);
  void make_reader();
  void note(Problem problem);
  void note_unread(const std::string& address, xmlParserCtxt* parser);
  void decide_on_validation(const xmlDoc& document);
  void throw_any_problem();

  Origin origin_;
  Source source_;
  Sandbox sandbox_;
  Owned<xmlTextReader, xmlFreeTextReader> reader_;
  xmlParserCtxt* context_ = nullptr;  // the reader's
  bool validating_;
  bool started_ = false;
  Prolog prolog_;
  Grammar grammar_;
  uint64_t bytes_read_ = 0;
  std::exception_ptr read_failure_;
  std::optional<Problem> malformed_;
  std::optional<Problem> invalid_;
};

}  // namespace shale::transfer::xml
