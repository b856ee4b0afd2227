#include "transfer/xml/parse/entities.hpp"

#include <fmt/core.h>
#include <libxml/SAX2.h>

#include <algorithm>

#include "transfer/xml/parse/libxml.hpp"
#include "transfer/xml/parse/markup.hpp"

namespace shale::transfer::xml {
namespace {

constexpr uint64_t runaway_size = expansion_allowance + 1;
// A node costs more than its few bytes of text, and an empty entity must cost something.
constexpr uint64_t node_size = 16;
// libxml2's own limit.
constexpr int max_entity_depth = 40;

// Its address marks the entities that are presumed.
char presumed_mark;

xmlEntity* find_or_presume(void* context, const xmlChar* name) {
  auto* parser = static_cast<xmlParserCtxt*>(context);
  xmlEntity* entity = xmlSAX2GetEntity(context, name);
  if (entity || parser->inSubset != 0) return entity;
  entity = xmlAddDocEntity(parser->myDoc, name, XML_INTERNAL_GENERAL_ENTITY, nullptr, nullptr,
                           chars(""));
  if (entity) entity->_private = &presumed_mark;
  return entity;
}

}  // namespace

uint64_t ExpansionSizes::of(const xmlEntity* entity) {
  if (!entity) return node_size;
  // An entity counts as a runaway until it is measured, which catches one that refers to itself.
  const auto [known, is_new] = sizes_.emplace(entity, runaway_size);
  if (!is_new || depth_ > max_entity_depth) return known->second;

  const std::string_view content = view(entity->content);
  uint64_t size = content.size() + node_size * (1 + std::ranges::count(content, '<'));
  ++depth_;
  for (size_t at = content.find('&'); at != std::string_view::npos && size < runaway_size;) {
    const size_t end = content.find_first_of("&;", at + 1);
    const std::string name(content.substr(at + 1, end - at - 1));
    size += of(xmlGetDocEntity(entity->doc, chars(name)));
    at = content.find('&', end);
  }
  --depth_;
  return sizes_[entity] = std::min(size, runaway_size);
}

const xmlEntity* ExpansionSizes::find_runaway(const xmlDoc& document) {
  for (const xmlDtd* subset : {document.intSubset, document.extSubset}) {
    for (const xmlNode* node = subset ? subset->children : nullptr; node; node = node->next) {
      if (node->type != XML_ENTITY_DECL) continue;
      const auto* entity = reinterpret_cast<const xmlEntity*>(node);
      if (entity->etype == XML_INTERNAL_GENERAL_ENTITY && of(entity) == runaway_size) return entity;
    }
  }
  return nullptr;
}

void presume_declarations(xmlParserCtxt& parser) {
  parser.sax->getEntity = find_or_presume;
}

xmlEntity* known_entity(const xmlNode& reference) {
  xmlEntity* entity = xmlGetDocEntity(reference.doc, reference.name);
  const bool known =
      entity && entity->etype == XML_INTERNAL_GENERAL_ENTITY && entity->_private != &presumed_mark;
  return known ? entity : nullptr;
}

const xmlNode* content_of(xmlEntity& entity) {
  // The parser builds no nodes for an entity that it first met in a default or a namespace
  // declaration. Reading a reference to it does.
  if (!entity.children && entity.length > 0) {
    xmlFreeNodeList(
        xmlStringGetNodeList(entity.doc, chars(fmt::format("&{};", view(entity.name)))));
  }
  return entity.children;
}

bool append_value(std::string& out, const xmlNode* first, bool in_entity) {
  bool complete = true;
  for (const xmlNode* node = first; node; node = node->next) {
    if (node->type == XML_ENTITY_REF_NODE) {
      xmlEntity* entity = known_entity(*node);
      if (!entity || !append_value(out, content_of(*entity), true)) complete = false;
      continue;
    }
    const auto start = static_cast<std::ptrdiff_t>(out.size());
    out += view(node->content);
    const auto is_space = [](char letter) { return white_space.find(letter) != white_space.npos; };
    if (in_entity) std::replace_if(out.begin() + start, out.end(), is_space, ' ');
  }
  return complete;
}

void append_unexpanded(std::string& out, const xmlNode* first) {
  for (const xmlNode* node = first; node; node = node->next) {
    if (node->type == XML_ENTITY_REF_NODE) {
      out.append("&").append(view(node->name)) += ';';
    } else {
      append_attribute_text(out, view(node->content));
    }
  }
}

}  // namespace shale::transfer::xml
