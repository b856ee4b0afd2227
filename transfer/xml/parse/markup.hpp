#pragma once

// Events back to XML text, in UTF-8.

#include <string>
#include <string_view>

#include "transfer/xml/parse/event.hpp"

namespace shale::transfer::xml {

constexpr std::string_view utf8_declaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

// These escape all that a parser would not give back as it is.
void append_text(std::string& out, std::string_view text);
// Appends ` name="value"`.
void append_attribute(std::string& out, std::string_view name, std::string_view value);
void append_attribute_text(std::string& out, std::string_view text);
void append_end_tag(std::string& out, const Name& name);

// Writes the events of one document, given in order.
class Markup {
 public:
  enum class Entities : uint8_t { keep, expand };

  explicit Markup(Entities entities = Entities::keep) : entities_(entities) {}

  void append(std::string& out, const Event& event);
  // Whether events are being left out, because a reference stands for them.
  bool in_reference() const { return references_ > 0; }

 private:
  void append_node(std::string& out, const Event& event);

  Entities entities_;
  int references_ = 0;
  int depth_ = 0;
  bool closed_ = false;  // the last start tag was an empty-element tag
};

}  // namespace shale::transfer::xml
