#pragma once

// What a document's general entities stand for. The parser leaves references in place, so that they
// can be stored and written again; expanding them is done here, within a budget.

#include <libxml/entities.h>
#include <libxml/parser.h>

#include <cstdint>
#include <string>
#include <unordered_map>

namespace shale::transfer::xml {

// What any one entity may expand to, and all references together beyond `expansion_ratio` times the
// text read so far.
constexpr uint64_t expansion_allowance = uint64_t{4} * 1024 * 1024;
constexpr uint64_t expansion_ratio = 10;

// How much entities expand to, worked out from their declarations without expanding them.
class ExpansionSizes {
 public:
  // In bytes, and a little more for each tag and reference. Past the allowance it stops counting.
  uint64_t of(const xmlEntity* entity);
  // An entity of the document that is past the allowance or refers to itself, if there is one.
  const xmlEntity* find_runaway(const xmlDoc& document);

 private:
  std::unordered_map<const xmlEntity*, uint64_t> sizes_;
  int depth_ = 0;
};

// From now on the parser takes an unknown entity for one that an unread file declares. It would
// otherwise drop such references from attributes.
void presume_declarations(xmlParserCtxt& parser);

// Null if the entity is external or presumed.
xmlEntity* known_entity(const xmlNode& reference);
// The first of the nodes that an entity stands for, or null.
const xmlNode* content_of(xmlEntity& entity);

// Appends the value of an attribute with these children. False if it lacks an unread entity.
bool append_value(std::string& out, const xmlNode* first, bool in_entity = false);
// Appends the same as markup, with its references.
void append_unexpanded(std::string& out, const xmlNode* first);

}  // namespace shale::transfer::xml
