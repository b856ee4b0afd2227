#include "transfer/xml/schema/validator.hpp"

#include <libxml/uri.h>
#include <libxml/xmlschemas.h>

#include <deque>
#include <sstream>
#include <unordered_set>

#include "document/vocabulary.hpp"
#include "transfer/xml/parse/libxml.hpp"
#include "transfer/xml/parse/markup.hpp"
#include "transfer/xml/parse/sandbox.hpp"

namespace shale::transfer::xml {
namespace {

using SchemaParser = Owned<xmlSchemaParserCtxt, xmlSchemaFreeParserCtxt>;

std::string schema_of_all(const std::vector<SchemaLocation>& locations) {
  std::string text = fmt::format("<schema xmlns=\"{}\">", schema_namespace);
  for (const auto& [uri, address] : locations) {
    text += uri.empty() ? "<include" : "<import";
    if (!uri.empty()) append_attribute(text, "namespace", uri);
    append_attribute(text, "schemaLocation", address);
    text += "/>";
  }
  return text + "</schema>";
}

// The validator takes values as libxml2's parser gives them when it leaves entities in place.
std::string as_parsed(std::string_view value) {
  std::string text;
  for (const char letter : value) {
    text += letter;
    if (letter == '&') text += "#38;";
  }
  return text;
}

}  // namespace

std::vector<SchemaLocation> schema_locations(const Event& root, const Origin& origin) {
  std::vector<SchemaLocation> locations;
  const auto add = [&](const std::string& uri, const std::string& reference) {
    const OwnedString escaped(xmlURIEscapeStr(chars(reference), chars(":/%")));
    const OwnedString address(xmlBuildURI(escaped.get(), chars(origin.address())));
    locations.push_back({uri, address ? std::string(view(address.get())) : reference});
  };
  for (const Attribute& attribute : root.attributes) {
    if (attribute.name.uri != instance_namespace) continue;
    if (attribute.name.local == "noNamespaceSchemaLocation") {
      add("", std::string(trim(attribute.value)));
    } else if (attribute.name.local == "schemaLocation") {
      std::istringstream pairs{std::string(attribute.value)};
      for (std::string uri, reference; pairs >> uri >> reference;) add(uri, reference);
    }
  }
  return locations;
}

// Calls the SAX handlers that libxml2 has for validating while it parses. Its reader can do the
// same, but only with a schema that is known before the root is, and not within entities.
class SchemaValidator::Stream {
 public:
  Stream(SchemaParser parser, const Reach& reach) : sandbox_(reach) {
    // A missing import matters only if something needs it, and is then the likely cause.
    std::string hint;
    sandbox_.on_refusal = [&](const std::string& address, xmlParserCtxt* context) {
      if (hint.empty() && context->inSubset == 0) hint = "; " + out_of_reach(address);
    };
    sandbox_.inspect = [allowed = reach.allowed](const auto& file) {
      refuse_runaways(file, allowed);
    };
    schema_.reset(sandbox_.run([&] { return xmlSchemaParse(parser.get()); }));
    sandbox_.on_refusal = nullptr;
    const std::optional<Problem> problem = std::exchange(sandbox_.first_problem, std::nullopt);
    if (!schema_) {
      fail(code::failed_to_parse, "the schema cannot be used: {}{}",
           problem.value_or(Problem{}).describe(), hint);
    }
    context_.reset(xmlSchemaNewValidCtxt(schema_.get()));
    plug_.reset(xmlSchemaSAXPlug(context_.get(), &handlers_, &data_));
    if (!plug_) throw std::bad_alloc();
  }

  // Unplugged within an element, libxml2 refills a cache that only the next unplugging frees.
  ~Stream() {
    plug_.reset();
    handlers_ = nullptr;
    plug_.reset(xmlSchemaSAXPlug(context_.get(), &handlers_, &data_));
  }

  // The first problem, if there is one.
  const std::optional<Problem>& take(const Event& event) {
    sandbox_.run([&] {
      if (event.kind == Event::Kind::start) {
        start(event);
      } else if (event.kind == Event::Kind::end) {
        handlers_->endElementNs(data_, intern(event.name.local), intern(event.name.prefix),
                                open_uris_.back());
        open_uris_.pop_back();
      } else if (event.is_text()) {
        handlers_->characters(data_, chars(std::string(event.value)),
                              static_cast<int>(event.value.size()));
      }
    });
    return sandbox_.first_problem;
  }

 private:
  void start(const Event& event) {
    std::vector<const xmlChar*> bindings;
    for (const auto& [prefix, uri] : event.bindings) {
      bindings.insert(bindings.end(), {intern(prefix), uri.empty() ? chars(none_) : intern(uri)});
    }
    std::deque<std::string> values;
    std::vector<const xmlChar*> attributes;
    for (const Attribute& attribute : event.attributes) {
      const Name& name = attribute.name;
      const std::string& value = values.emplace_back(as_parsed(attribute.value));
      attributes.insert(attributes.end(),
                        {intern(name.local), intern(name.prefix), intern(name.uri), chars(value),
                         chars(value) + value.size()});
    }
    open_uris_.push_back(intern(event.name.uri));
    handlers_->startElementNs(data_, intern(event.name.local), intern(event.name.prefix),
                              open_uris_.back(), static_cast<int>(event.bindings.size()),
                              bindings.data(), static_cast<int>(event.attributes.size()), 0,
                              attributes.data());
  }

  // The validator keeps the names that it is given. Null for none.
  const xmlChar* intern(std::string_view name) {
    return name.empty() ? nullptr : chars(*names_.emplace(name).first);
  }

  Sandbox sandbox_;
  const std::string none_;
  std::unordered_set<std::string> names_;
  std::vector<const xmlChar*> open_uris_;
  xmlSAXHandler* handlers_ = nullptr;
  void* data_ = nullptr;
  Owned<xmlSchema, xmlSchemaFree> schema_;
  Owned<xmlSchemaValidCtxt, xmlSchemaFreeValidCtxt> context_;
  Owned<xmlSchemaSAXPlugStruct, xmlSchemaSAXUnplug> plug_;
};

SchemaValidator::SchemaValidator(const std::string& path, const std::vector<std::string>& allowed)
    : stream_(std::make_unique<Stream>(
          SchemaParser(xmlSchemaNewParserCtxt(address_of(path).c_str())), Reach{{path}, allowed})) {
}

SchemaValidator::SchemaValidator(const std::vector<SchemaLocation>& locations, const Reach& reach) {
  const std::string text = schema_of_all(locations);
  stream_ = std::make_unique<Stream>(
      SchemaParser(xmlSchemaNewMemParserCtxt(text.data(), static_cast<int>(text.size()))), reach);
}

SchemaValidator::~SchemaValidator() = default;

void SchemaValidator::check(const Event& event, const Reader& reader) {
  if (const std::optional<Problem>& problem = stream_->take(event)) {
    fail(code::document_validation_failure, "{}: not valid by its schema: {}", reader.place(),
         problem->message);
  }
}

}  // namespace shale::transfer::xml
