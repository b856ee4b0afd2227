#include "transfer/xml/parse/sandbox.hpp"

#include <fmt/core.h>
#include <libxml/SAX2.h>
#include <libxml/parserInternals.h>
#include <libxml/uri.h>

#include <algorithm>
#include <array>
#include <utility>

#include "transfer/xml/parse/event.hpp"
#include "transfer/xml/parse/libxml.hpp"

namespace shale::transfer::xml {
namespace {

namespace fs = std::filesystem;

thread_local Sandbox* current_sandbox = nullptr;

// Several times what DocBook's needs. A reference counts for some bytes even if its entity is
// empty.
constexpr uint64_t most_dtd_bytes = uint64_t{16} * 1024 * 1024;
constexpr uint64_t reference_bytes = 32;

constexpr std::array<std::string_view, 4> grammar_extensions = {".dtd", ".ent", ".mod", ".xsd"};
constexpr std::array<std::string_view, 2> stylesheet_extensions = {".xsl", ".xslt"};

std::string lower_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<uint8_t>(letter)));
  return text;
}

std::string path_in(std::string_view address) {
  if (address.starts_with("file://")) address.remove_prefix(7);
  const Owned<char, free_string> path(
      xmlURIUnescapeString(std::string(address).c_str(), 0, nullptr));
  return path ? path.get() : "";
}

// Empty if there is no such file.
fs::path real_path(const fs::path& path) {
  std::error_code ignored;
  return fs::canonical(path, ignored);
}

fs::path folder_of(const fs::path& file) {
  return real_path(fs::absolute(file).parent_path());
}

bool is_within(const fs::path& file, const fs::path& folder) {
  return !folder.empty() && std::ranges::mismatch(folder, file).in1 == folder.end();
}

bool permits(const Reach& reach, const fs::path& file) {
  std::error_code ignored;
  if (!fs::is_regular_file(file, ignored)) return false;
  const std::string extension = lower_case(file.extension());
  const bool companion =
      std::ranges::count(grammar_extensions, extension) ||
      (reach.stylesheets && std::ranges::count(stylesheet_extensions, extension));
  const auto goes_with = [&](const fs::path& named) {
    return file == real_path(named) || (companion && file.parent_path() == folder_of(named));
  };
  const auto holds = [&](const std::string& folder) { return is_within(file, real_path(folder)); };
  return std::ranges::any_of(reach.named, goes_with) || std::ranges::any_of(reach.allowed, holds);
}

constexpr std::pair<std::string_view, std::string_view> plainer_messages[] = {
    {"xmlParseEntityRef: no name", "a bare '&' must be written as &amp;"},
    {"xmlSAX2Characters: huge text node", "a run of text is longer than 10 MB"},
    {"internal error: Huge input lookup", "a tag, comment or CDATA section is longer than 10 MB"},
    {"Excessive depth in document", "elements are nested more than 256 deep"},
};

// libxml2's words, but for the errors where those mislead.
std::string explain(const xmlError& error) {
  const auto* parser = static_cast<const xmlParserCtxt*>(error.ctxt);
  if (error.domain == XML_FROM_PARSER && error.code == XML_ERR_DOCUMENT_END && parser) {
    if (parser->nameNr > 0) return fmt::format("the file ends inside <{}>", view(parser->name));
    if (!xmlDocGetRootElement(parser->myDoc)) return "the file ends before its root element";
  }
  if (error.code == XML_ERR_DOCUMENT_EMPTY) return "this is not XML: it does not start with '<'";
  if (error.code == XML_ERR_ENTITY_LOOP) return "runaway entity expansion";
  std::string message(trim(error.message ? error.message : "unknown error"));
  for (const auto& [start, plainer] : plainer_messages) {
    if (message.starts_with(start)) return std::string(plainer);
  }
  std::ranges::replace(message, '\n', ' ');
  return message;
}

}  // namespace

bool is_network_address(std::string_view address) {
  return address.find("://") != std::string_view::npos && !address.starts_with("file:///");
}

std::string address_of(const fs::path& file) {
  const OwnedString address(xmlURIEscapeStr(chars(fs::absolute(file)), chars("/")));
  return std::string(view(address.get()));
}

std::string out_of_reach(const std::string& address) {
  if (is_network_address(address)) {
    return fmt::format("{} is on the network and is not read (a copy beside the file would be)",
                       address);
  }
  return fmt::format(
      "{} is not read: it is missing, or no DTD or schema beside the file (--allow DIR opens a "
      "folder)",
      path_in(address));
}

std::optional<fs::path> Reach::find(const std::string& address) const {
  std::vector<fs::path> candidates;
  if (is_network_address(address)) {
    const fs::path name = fs::path(address).filename();
    for (const fs::path& file : named) candidates.push_back(folder_of(file) / name);
    for (const std::string& folder : allowed) candidates.push_back(folder / name);
  } else {
    candidates = {path_in(address)};
  }
  for (const fs::path& candidate : candidates) {
    if (fs::path file = real_path(candidate); permits(*this, file)) return file;
  }
  return std::nullopt;
}

std::string Problem::describe() const {
  if (file.empty()) return message;
  return line == 0 ? fmt::format("{}: {}", file, message)
                   : fmt::format("{}:{}: {}", file, line, message);
}

Sandbox::Sandbox(Reach reach) : reach_(std::move(reach)) {
  xmlInitParser();
  xmlSetExternalEntityLoader(load);
  // The cast is for the later versions of libxml2, in which the error is const.
  xmlSetStructuredErrorFunc(nullptr, reinterpret_cast<xmlStructuredErrorFunc>(receive));
}

Sandbox::Entered::Entered(Sandbox* sandbox) : outer_(std::exchange(current_sandbox, sandbox)) {}

Sandbox::Entered::~Entered() {
  current_sandbox = outer_;
}

xmlParserInput* Sandbox::load(const char* address, const char*, xmlParserCtxt* parser) {
  Sandbox* self = current_sandbox;
  if (!self || !parser || (self->wants && !self->wants(parser))) return nullptr;
  const std::string wanted = address ? address : "";
  if (const auto file = self->reach_.find(wanted)) return self->open(*file, *parser);
  if (self->on_refusal) {
    self->on_refusal(wanted, parser);
  } else {
    self->raise({.domain = XML_FROM_IO, .fatal = true, .message = out_of_reach(wanted)});
  }
  return nullptr;
}

xmlParserInput* Sandbox::open(const fs::path& file, xmlParserCtxt& parser) {
  limit_parameter_entities(parser);
  try {
    if (parser.inSubset == 0) {
      dtd_bytes_ = 0;
      if (inspect) inspect(file);
    } else if (!afford(fs::file_size(file) + 100 * reference_bytes)) {
      return nullptr;
    }
    if (xmlParserInput* input = xmlNewInputFromFile(&parser, file.c_str())) {
      // What this file refers to is resolved against its address, which a path is not quite.
      xmlFree(const_cast<char*>(input->filename));
      input->filename = xmlMemStrdup(address_of(file).c_str());
      return input;
    }
    raise({.fatal = true, .message = fmt::format("cannot read {}", file.string())});
  } catch (const std::exception& error) {
    raise({.fatal = true, .message = error.what()});
  }
  return nullptr;
}

void Sandbox::limit_parameter_entities(xmlParserCtxt& parser) {
  parser.sax->getParameterEntity = find_parameter_entity;
}

xmlEntity* Sandbox::find_parameter_entity(void* context, const xmlChar* name) {
  auto* parser = static_cast<xmlParserCtxt*>(context);
  xmlEntity* entity = xmlSAX2GetParameterEntity(context, name);
  parser->nbentities = 0;  // what libxml2's own check goes by
  const uint64_t bytes = reference_bytes + (entity ? entity->length : 0);
  if (parser->wellFormed && current_sandbox && current_sandbox->afford(bytes)) return entity;
  parser->wellFormed = 0;
  xmlStopParser(parser);
  return nullptr;
}

bool Sandbox::afford(uint64_t bytes) {
  dtd_bytes_ += bytes;
  if (dtd_bytes_ <= most_dtd_bytes) return true;
  raise({.fatal = true, .message = "runaway entity expansion in the DTD"});
  return false;
}

void Sandbox::receive(void*, xmlError* error) {
  if (!current_sandbox || error->level < XML_ERR_ERROR) return;
  // A namespace's name is compared as text, and need not be a well-formed address.
  if (error->code == XML_WAR_NS_URI) return;
  current_sandbox->raise({.domain = error->domain,
                          .code = error->code,
                          .fatal = error->level == XML_ERR_FATAL,
                          .file = error->file ? path_in(error->file) : "",
                          .line = static_cast<uint64_t>(std::max(error->line, 0)),
                          .message = explain(*error)});
}

void Sandbox::raise(Problem problem) {
  if (on_problem) {
    on_problem(std::move(problem));
  } else if (!first_problem) {
    first_problem = std::move(problem);
  }
}

}  // namespace shale::transfer::xml
