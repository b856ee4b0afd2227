#include "transfer/xml/parse/markup.hpp"

#include <array>

namespace shale::transfer::xml {
namespace {

using Escapes = std::array<const char*, 256>;

constexpr Escapes escapes_for(bool attribute) {
  Escapes escapes = {};
  escapes['&'] = "&amp;";
  escapes['<'] = "&lt;";
  escapes['>'] = "&gt;";
  escapes['\r'] = "&#13;";
  if (attribute) {
    escapes['"'] = "&quot;";
    escapes['\n'] = "&#10;";
    escapes['\t'] = "&#9;";
  }
  return escapes;
}

constexpr Escapes text_escapes = escapes_for(false);
constexpr Escapes attribute_escapes = escapes_for(true);

void append_escaped(std::string& out, std::string_view text, const Escapes& escapes) {
  size_t plain = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (const char* escape = escapes[static_cast<uint8_t>(text[i])]) {
      out.append(text, plain, i - plain).append(escape);
      plain = i + 1;
    }
  }
  out.append(text, plain);
}

void append_name(std::string& out, const Name& name) {
  if (!name.prefix.empty()) out.append(name.prefix) += ':';
  out += name.local;
}

void append_start_tag(std::string& out, const Event& event) {
  out += '<';
  append_name(out, event.name);
  for (const auto& [prefix, uri] : event.bindings) {
    append_attribute(out, prefix.empty() ? "xmlns" : Name{"xmlns", prefix}.qualified(), uri);
  }
  for (const Attribute& attribute : event.attributes) {
    out += ' ';
    append_name(out, attribute.name);
    out.append("=\"").append(attribute.markup);
    if (attribute.markup.empty()) append_attribute_text(out, attribute.value);
    out += '"';
  }
  out += event.childless ? "/>" : ">";
}

// The parser joins adjacent sections, so the text may hold what ends one.
void append_cdata(std::string& out, std::string_view text) {
  out += "<![CDATA[";
  for (size_t end = 0; (end = text.find("]]>")) != std::string_view::npos;) {
    out.append(text, 0, end + 2).append("]]><![CDATA[");
    text.remove_prefix(end + 2);
  }
  out.append(text).append("]]>");
}

}  // namespace

void append_text(std::string& out, std::string_view text) {
  append_escaped(out, text, text_escapes);
}

void append_attribute_text(std::string& out, std::string_view text) {
  append_escaped(out, text, attribute_escapes);
}

void append_attribute(std::string& out, std::string_view name, std::string_view value) {
  out.append(" ").append(name).append("=\"");
  append_attribute_text(out, value);
  out += '"';
}

void append_end_tag(std::string& out, const Name& name) {
  out += "</";
  append_name(out, name);
  out += '>';
}

void Markup::append(std::string& out, const Event& event) {
  if (event.kind == Event::Kind::reference) {
    if (entities_ == Entities::keep && references_++ == 0) {
      out.append("&").append(event.name.local) += ';';
    }
  } else if (event.kind == Event::Kind::reference_end) {
    if (entities_ == Entities::keep) --references_;
  } else if (!in_reference()) {
    append_node(out, event);
    if (depth_ == 0) out += '\n';
  }
}

void Markup::append_node(std::string& out, const Event& event) {
  switch (event.kind) {
    case Event::Kind::start:
      append_start_tag(out, event);
      closed_ = event.childless;
      ++depth_;
      break;
    case Event::Kind::end:
      if (!closed_) append_end_tag(out, event.name);
      closed_ = false;
      --depth_;
      break;
    case Event::Kind::text: append_text(out, event.value); break;
    case Event::Kind::cdata: append_cdata(out, event.value); break;
    case Event::Kind::comment: out.append("<!--").append(event.value).append("-->"); break;
    case Event::Kind::instruction:
      out.append("<?").append(event.name.local).append(event.value.empty() ? "" : " ");
      out.append(event.value).append("?>");
      break;
    default: out += event.value;
  }
}

}  // namespace shale::transfer::xml
