#include "transfer/xml/schema/from_dtd.hpp"

#include <fmt/format.h>
#include <libxml/parser.h>

#include <map>
#include <set>

#include "document/vocabulary.hpp"
#include "transfer/xml/parse/entities.hpp"
#include "transfer/xml/parse/libxml.hpp"
#include "transfer/xml/parse/markup.hpp"
#include "transfer/xml/parse/sandbox.hpp"

namespace shale::transfer::xml {
namespace {

// A tag's attributes. Those without a value are left out.
using Properties = std::vector<std::pair<std::string_view, std::optional<std::string>>>;

class SchemaText {
 public:
  void leaf(std::string_view tag, const Properties& properties = {}) {
    start(tag, properties, "/>");
  }

  template <typename Body>
  void nest(std::string_view tag, const Properties& properties, Body body) {
    start(tag, properties, ">");
    ++depth_;
    body();
    text += fmt::format("{:{}}</xs:{}>\n", "", 2 * --depth_, tag);
  }

  std::string text{utf8_declaration};

 private:
  void start(std::string_view tag, const Properties& properties, std::string_view end) {
    text += fmt::format("{:{}}<xs:{}", "", 2 * depth_, tag);
    for (const auto& [name, value] : properties) {
      if (value) append_attribute(text, name, *value);
    }
    text.append(end) += '\n';
  }

  size_t depth_ = 0;
};

// The other types are enumerations.
const std::map<xmlAttributeType, std::string> attribute_types = {
    {XML_ATTRIBUTE_CDATA, "xs:string"},    {XML_ATTRIBUTE_ID, "xs:ID"},
    {XML_ATTRIBUTE_IDREF, "xs:IDREF"},     {XML_ATTRIBUTE_IDREFS, "xs:IDREFS"},
    {XML_ATTRIBUTE_ENTITY, "xs:ENTITY"},   {XML_ATTRIBUTE_ENTITIES, "xs:ENTITIES"},
    {XML_ATTRIBUTE_NMTOKEN, "xs:NMTOKEN"}, {XML_ATTRIBUTE_NMTOKENS, "xs:NMTOKENS"},
};

Properties with_occurrence(Properties properties, xmlElementContentOccur occurs) {
  if (occurs == XML_ELEMENT_CONTENT_OPT || occurs == XML_ELEMENT_CONTENT_MULT) {
    properties.emplace_back("minOccurs", "0");
  }
  if (occurs == XML_ELEMENT_CONTENT_PLUS || occurs == XML_ELEMENT_CONTENT_MULT) {
    properties.emplace_back("maxOccurs", "unbounded");
  }
  return properties;
}

class Converter {
 public:
  Converter(const xmlDoc& document, std::string path) : path_(std::move(path)) {
    prefixes_ = {{"xml", std::string(xml_namespace)}, {"xsi", std::string(instance_namespace)}};
    for (const xmlNode* node = document.extSubset->children; node; node = node->next) {
      if (node->type == XML_ELEMENT_DECL) {
        elements_.push_back(reinterpret_cast<const xmlElement*>(node));
      } else if (node->type == XML_ATTRIBUTE_DECL) {
        note_attribute(*reinterpret_cast<const xmlAttribute*>(node));
      }
    }
    if (elements_.empty()) fail(code::bad_value, "{} declares no element", path_);
    target_ = uri_of(view(elements_.front()->prefix));
  }

  SchemaOfDtd convert() {
    Properties properties = {{"xmlns:xs", std::string(schema_namespace)}};
    if (!target_.empty()) {
      properties.insert(properties.end(), {{"xmlns", target_}, {"targetNamespace", target_}});
    }
    out_.nest("schema", properties, [&] {
      for (const xmlElement* element : elements_) declare(*element);
      // A DTD may name an element that it does not declare, and that can then never occur.
      for (const std::string& name : referred_) {
        if (!declared_.contains(name)) out_.leaf("element", {{"name", name}, {"abstract", "true"}});
      }
    });
    return {out_.text, {caveats_.begin(), caveats_.end()}};
  }

 private:
  void note_attribute(const xmlAttribute& attribute) {
    const std::string_view prefix = view(attribute.prefix);
    const std::string_view name = view(attribute.name);
    if (prefix != "xmlns" && (!prefix.empty() || name != "xmlns")) {
      attributes_[std::string(view(attribute.elem))].push_back(&attribute);
    } else if (const std::optional<std::string> uri = default_of(attribute)) {
      prefixes_.emplace(prefix.empty() ? "" : name, *uri);
    }
  }

  static std::optional<std::string> default_of(const xmlAttribute& attribute) {
    if (!attribute.defaultValue) return std::nullopt;
    const Owned<xmlNode, xmlFreeNodeList> parts(
        xmlStringGetNodeList(attribute.doc, attribute.defaultValue));
    std::string value;
    append_value(value, parts.get());
    return value;
  }

  std::string uri_of(std::string_view prefix) const {
    const auto bound = prefixes_.find(prefix);
    if (bound != prefixes_.end()) return bound->second;
    if (prefix.empty()) return {};
    fail(code::bad_value, "{} has no default for xmlns:{}, and a schema needs that namespace",
         path_, prefix);
  }

  // As a wildcard names it.
  std::string foreign(const std::string& uri) {
    caveats_.insert(fmt::format("the schema does not check what is in the namespace \"{}\"", uri));
    return uri.empty() ? "##local" : uri;
  }

  void declare(const xmlElement& element) {
    const Name name{view(element.prefix), view(element.name)};
    if (uri_of(name.prefix) != target_ || !declared_.emplace(name.local).second) return;
    const bool mixed =
        element.etype == XML_ELEMENT_TYPE_MIXED || element.etype == XML_ELEMENT_TYPE_ANY;
    out_.nest("element", {{"name", std::string(name.local)}}, [&] {
      out_.nest("complexType", mixed ? Properties{{"mixed", "true"}} : Properties{}, [&] {
        describe_content(element);
        describe_attributes(attributes_[name.qualified()]);
      });
    });
  }

  void describe_content(const xmlElement& element) {
    if (element.etype == XML_ELEMENT_TYPE_ANY) {
      out_.nest("sequence", {},
                [&] { out_.leaf("any", with_occurrence({}, XML_ELEMENT_CONTENT_MULT)); });
    } else if (element.content && element.content->type == XML_ELEMENT_CONTENT_ELEMENT) {
      out_.nest("sequence", {}, [&] { describe_particle(*element.content); });
    } else if (element.content) {
      describe_particle(*element.content);
    }
  }

  void describe_particle(const xmlElementContent& particle) {
    if (particle.type == XML_ELEMENT_CONTENT_ELEMENT) {
      refer(particle);
    } else if (particle.type != XML_ELEMENT_CONTENT_PCDATA) {
      out_.nest(particle.type == XML_ELEMENT_CONTENT_SEQ ? "sequence" : "choice",
                with_occurrence({}, particle.ocur), [&] { describe_members(particle); });
    }
  }

  // libxml2 holds (a, b, c) as (a, (b, c)).
  void describe_members(const xmlElementContent& group) {
    const xmlElementContent* rest = &group;
    do {
      describe_particle(*rest->c1);
      rest = rest->c2;
    } while (rest->type == group.type && rest->ocur == XML_ELEMENT_CONTENT_ONCE);
    describe_particle(*rest);
  }

  void refer(const xmlElementContent& particle) {
    const std::string name(view(particle.name));
    const std::string uri = uri_of(view(particle.prefix));
    if (uri == target_) {
      referred_.insert(name);
      out_.leaf("element", with_occurrence({{"ref", name}}, particle.ocur));
    } else {
      out_.leaf("any", with_occurrence({{"namespace", foreign(uri)}, {"processContents", "skip"}},
                                       particle.ocur));
    }
  }

  void describe_attributes(const std::vector<const xmlAttribute*>& attributes) {
    std::set<std::string> others;
    for (const xmlAttribute* attribute : attributes) {
      const std::string uri = attribute->prefix ? uri_of(view(attribute->prefix)) : target_;
      if (uri == target_) {
        describe_attribute(*attribute);
      } else if (uri != instance_namespace) {
        others.insert(foreign(uri));
      }
    }
    if (others.empty()) return;
    out_.leaf("anyAttribute", {{"namespace", fmt::format("{}", fmt::join(others, " "))},
                               {"processContents", "skip"}});
  }

  void describe_attribute(const xmlAttribute& attribute) {
    Properties properties = {{"name", std::string(view(attribute.name))}};
    const auto type = attribute_types.find(attribute.atype);
    if (type != attribute_types.end()) properties.emplace_back("type", type->second);
    if (attribute.prefix) properties.emplace_back("form", "qualified");
    if (attribute.def == XML_ATTRIBUTE_REQUIRED) properties.emplace_back("use", "required");
    properties.emplace_back(attribute.def == XML_ATTRIBUTE_FIXED ? "fixed" : "default",
                            default_of(attribute));
    if (type != attribute_types.end()) return out_.leaf("attribute", properties);
    out_.nest("attribute", properties, [&] {
      out_.nest("simpleType", {}, [&] {
        out_.nest("restriction", {{"base", "xs:NMTOKEN"}}, [&] {
          for (const xmlEnumeration* each = attribute.tree; each; each = each->next) {
            out_.leaf("enumeration", {{"value", std::string(view(each->name))}});
          }
        });
      });
    });
  }

  std::string path_;
  std::vector<const xmlElement*> elements_;
  std::map<std::string, std::vector<const xmlAttribute*>> attributes_;  // by element
  std::map<std::string, std::string, std::less<>> prefixes_;
  std::string target_;
  std::set<std::string> declared_;
  std::set<std::string> referred_;
  std::set<std::string> caveats_;
  SchemaText out_;
};

}  // namespace

SchemaOfDtd schema_of_dtd(const std::string& path, const std::vector<std::string>& allowed) {
  // As a document's DTD it has a place to look its entities up.
  const std::string holder = fmt::format("<!DOCTYPE x SYSTEM \"{}\"><x/>", address_of(path));
  Sandbox sandbox({{path}, allowed});
  const OwnedTree document(sandbox.run([&] {
    return xmlReadDoc(chars(holder), nullptr, nullptr, XML_PARSE_DTDLOAD | XML_PARSE_NONET);
  }));
  if (sandbox.first_problem || !document || !document->extSubset) {
    fail(code::failed_to_parse, "{} cannot be read as a DTD: {}", path,
         sandbox.first_problem.value_or(Problem{}).describe());
  }
  if (const xmlEntity* entity = ExpansionSizes().find_runaway(*document)) {
    fail(code::failed_to_parse, "{}: runaway entity expansion at &{};", path, view(entity->name));
  }
  return Converter(*document, path).convert();
}

}  // namespace shale::transfer::xml
