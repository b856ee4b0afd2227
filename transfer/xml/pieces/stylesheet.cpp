#include "transfer/xml/pieces/stylesheet.hpp"

#include <fmt/format.h>
#include <libexslt/exslt.h>
#include <libxslt/security.h>
#include <libxslt/transform.h>
#include <libxslt/variables.h>
#include <libxslt/xsltutils.h>

#include <algorithm>
#include <climits>
#include <cstdarg>
#include <sstream>

#include "document/vocabulary.hpp"
#include "transfer/xml/parse/libxml.hpp"
#include "transfer/xml/parse/sandbox.hpp"

namespace shale::transfer::xml {
namespace {

// Where libxslt's messages go. It has one such place for the process.
std::string xslt_messages;

void collect_message(void*, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char* text = nullptr;
  if (vasprintf(&text, format, arguments) >= 0) {
    xslt_messages += text;
    std::free(text);
  }
  va_end(arguments);
}

std::vector<std::string> take_messages() {
  std::istringstream text(std::exchange(xslt_messages, {}));
  std::vector<std::string> lines;
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  return lines;
}

// Reading goes through the sandbox, and writing would not.
bool set_up_libxslt() {
  exsltRegisterAll();
  xsltSetGenericErrorFunc(nullptr, collect_message);
  static xsltSecurityPrefs* const preferences = xsltNewSecurityPrefs();
  for (const xsltSecurityOption option :
       {XSLT_SECPREF_WRITE_FILE, XSLT_SECPREF_CREATE_DIRECTORY, XSLT_SECPREF_WRITE_NETWORK}) {
    xsltSetSecurityPrefs(preferences, option, xsltSecurityForbid);
  }
  xsltSetDefaultSecurityPrefs(preferences);
  return true;
}

}  // namespace

class Stylesheet::Compiled {
 public:
  Compiled(const std::string& path, const std::vector<std::string>& parameters,
           const std::vector<std::string>& allowed)
      : path_(path), allowed_(allowed), sandbox_({{path}, allowed, true}) {
    [[maybe_unused]] static const bool ready = set_up_libxslt();
    for (const std::string& parameter : parameters) {
      const size_t equals = parameter.find('=');
      if (equals == std::string::npos) fail(code::bad_value, "--param {} lacks =TEXT", parameter);
      parameters_.emplace_back(parameter.substr(0, equals), parameter.substr(equals + 1));
    }
    if (!std::filesystem::is_regular_file(path)) fail(code::bad_value, "{} is not a file", path);
    // A DTD on the network is left unread, and then any entity of it is an error.
    sandbox_.wants = [](xmlParserCtxt* parser) {
      return parser->inSubset != 2 || !is_network_address(view(parser->extSubURI));
    };
    sandbox_.inspect = [this](const auto& file) { refuse_runaways(file, allowed_); };
    style_.reset(sandbox_.run([&] { return xsltParseStylesheetFile(chars(address_of(path))); }));
    if (!style_ || style_->errors > 0 || sandbox_.first_problem) raise();
    take_messages();
  }

  Result apply(const std::string& document, const Origin& origin) {
    const OwnedTree source = parse(document, origin);
    return sandbox_.run([&] {
      const Owned<xsltTransformContext, xsltFreeTransformContext> context(
          xsltNewTransformContext(style_.get(), source.get()));
      if (!context) raise();
      xsltSetCtxtParseOptions(context.get(), XSLT_PARSE_OPTIONS | XML_PARSE_NONET);
      for (const auto& [name, text] : parameters_) {
        xsltQuoteOneUserParam(context.get(), chars(name), chars(text));
      }
      const OwnedTree tree(xsltApplyStylesheetUser(style_.get(), source.get(), nullptr, nullptr,
                                                   nullptr, context.get()));
      if (!tree || context->state != XSLT_STATE_OK || sandbox_.first_problem) raise();
      return Result{serialize(*tree), take_messages()};
    });
  }

 private:
  // The DOCTYPE is read again, for id() and unparsed entities. The Reader has judged it.
  OwnedTree parse(const std::string& document, const Origin& origin) const {
    if (document.size() > INT_MAX) fail(code::bad_value, "a piece of {} is too large", origin.name);
    Sandbox sandbox(origin.reach(allowed_));
    const Owned<xmlParserCtxt, xmlFreeParserCtxt> parser(xmlNewParserCtxt());
    if (!parser) throw std::bad_alloc();
    Sandbox::limit_parameter_entities(*parser);
    OwnedTree tree(sandbox.run([&] {
      return xmlCtxtReadMemory(parser.get(), document.data(), static_cast<int>(document.size()),
                               origin.address().c_str(), nullptr,
                               XSLT_PARSE_OPTIONS | XML_PARSE_NONET);
    }));
    if (!tree) {
      fail(code::failed_to_parse, "{}: {}", origin.name,
           sandbox.first_problem.value_or(Problem{}).message);
    }
    return tree;
  }

  std::string serialize(xmlDoc& tree) {
    xmlChar* bytes = nullptr;
    int size = 0;
    if (xsltSaveResultToString(&bytes, &size, &tree, style_.get()) != 0) raise();
    const OwnedString owner(bytes);
    return bytes ? std::string(reinterpret_cast<const char*>(bytes), size) : "";
  }

  [[noreturn]] void raise() const {
    constexpr size_t most_lines = 4;
    std::vector<std::string> lines = take_messages();
    // A runaway recursion ends with a long trace. Any other failure is told last.
    const auto recursion = std::ranges::find_if(
        lines, [](const std::string& line) { return line.find("infinite") != line.npos; });
    if (recursion != lines.end()) lines.erase(recursion + 1, lines.end());
    if (lines.size() > most_lines) lines.erase(lines.begin(), lines.end() - most_lines);
    if (sandbox_.first_problem) lines.insert(lines.begin(), sandbox_.first_problem->describe());
    fail(code::operation_failed, "{} failed: {}", path_, fmt::join(lines, "; "));
  }

  std::string path_;
  std::vector<std::string> allowed_;
  std::vector<std::pair<std::string, std::string>> parameters_;
  Sandbox sandbox_;
  Owned<xsltStylesheet, xsltFreeStylesheet> style_;
};

Stylesheet::Stylesheet(const std::string& path, const std::vector<std::string>& parameters,
                       const std::vector<std::string>& allowed)
    : compiled_(std::make_unique<Compiled>(path, parameters, allowed)) {}

Stylesheet::~Stylesheet() = default;

Stylesheet::Result Stylesheet::apply(const std::string& document, const Origin& origin) {
  return compiled_->apply(document, origin);
}

}  // namespace shale::transfer::xml
