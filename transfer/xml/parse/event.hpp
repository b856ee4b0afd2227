#pragma once

// An XML document as a sequence of events. Files and stored nodes both give this sequence, and
// everything else here consumes it.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace shale::transfer::xml {

constexpr std::string_view xml_namespace = "http://www.w3.org/XML/1998/namespace";
constexpr std::string_view schema_namespace = "http://www.w3.org/2001/XMLSchema";
constexpr std::string_view instance_namespace = "http://www.w3.org/2001/XMLSchema-instance";
constexpr std::string_view white_space = " \t\r\n";

struct Name {
  std::string_view prefix;
  std::string_view local;
  std::string_view uri;

  // Splits "prefix:local".
  static Name of(std::string_view qualified, std::string_view uri = {});
  std::string qualified() const;
  // Whether a user who says `name` means this: the local name alone fits any prefix.
  bool is_called(std::string_view name) const;
};

struct Attribute {
  Name name;
  std::string_view value;
  // The value as markup, only if it refers to an entity that was not read, which `value` lacks.
  std::string_view markup;
};

// A namespace declaration. The default namespace has no prefix.
struct Binding {
  std::string_view prefix;
  std::string_view uri;
};

// Its views are valid until its source gives the next event. All text is UTF-8.
struct Event {
  enum class Kind : uint8_t {
    declaration,  // value: the markup
    doctype,      // value: the markup
    start,        // name, bindings, attributes, childless
    end,          // name, without its uri; comes for a childless element too
    text,         // value
    cdata,        // value
    comment,      // value
    instruction,  // name, value
    reference,    // name, unread; the events of the entity's content follow
    reference_end,
  };

  Kind kind = Kind::text;
  Name name;
  std::string_view value;
  std::vector<Binding> bindings;
  std::vector<Attribute> attributes;
  bool childless = false;
  // The entity, or its declaration, is in a file that was not read.
  bool unread = false;

  bool is_text() const { return kind == Kind::text || kind == Kind::cdata; }
  // Whether this is, or has in an attribute, a reference whose content is unknown.
  bool lacks_content() const;
  // Forgets everything, and keeps the vectors' memory.
  void reset(Kind new_kind);
};

bool is_blank(std::string_view text);
std::string_view trim(std::string_view text);

}  // namespace shale::transfer::xml
