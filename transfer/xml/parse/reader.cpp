#include "transfer/xml/parse/reader.hpp"

#include <deque>
#include <filesystem>
#include <ranges>

#include "document/vocabulary.hpp"
#include "transfer/xml/parse/entities.hpp"
#include "transfer/xml/parse/parser.hpp"

namespace shale::transfer::xml {
namespace {

// A DTD's defaults are text that the document did not pay for, as entities are.
constexpr uint64_t defaults_ratio = 100;

// In an entity's content, a prefix that was declared outside is a declaration without a name.
std::string_view prefix_of(const xmlNode& element) {
  if (element.ns) return view(element.ns->prefix);
  for (const xmlNs* declared = element.nsDef; declared; declared = declared->next) {
    if (!declared->href) return view(declared->prefix);
  }
  return {};
}

}  // namespace

class Reader::Events {
 public:
  Events(ReadBytes read, Origin origin, const ReadOptions& options)
      : parser(std::move(read), std::move(origin), options) {}

  const Event* next() {
    scratch_.clear();
    if (inner_) {
      describe(*std::exchange(inner_, inner_->next));
    } else if (!walked_.empty()) {
      finish_walked();
    } else if (!read_node()) {
      return nullptr;
    }
    return &event_;
  }

  std::string place() const { return fmt::format("{}:{}", parser.origin().name, line); }

  Parser parser;
  uint64_t line = 1;

 private:
  struct Scoped {
    std::string prefix;
    std::string uri;
    size_t depth;
  };

  bool read_node() {
    const xmlNode* node = first_ ? std::exchange(first_, nullptr) : parser.next();
    if (!node) return false;
    line = parser.line();
    if (!std::exchange(started_, true) && start_document(*node)) return true;
    if (node->type == XML_ELEMENT_NODE && parser.at_end_tag()) {
      describe_end(*node);
    } else {
      describe(*node);
    }
    return true;
  }

  // True if the first event is the declaration, and the node has to wait.
  bool start_document(const xmlNode& first) {
    if (const xmlEntity* entity = sizes_.find_runaway(*first.doc)) refuse(view(entity->name));
    event_.reset(Event::Kind::declaration);
    event_.value = parser.prolog().declaration();
    if (!event_.value.empty()) first_ = &first;
    return first_ != nullptr;
  }

  void describe(const xmlNode& node) {
    switch (node.type) {
      case XML_ELEMENT_NODE: return describe_start(node);
      case XML_ENTITY_REF_NODE: return describe_reference(node);
      case XML_DTD_NODE: return describe_leaf(Event::Kind::doctype, parser.prolog().doctype());
      case XML_CDATA_SECTION_NODE: return describe_leaf(Event::Kind::cdata, view(node.content));
      case XML_COMMENT_NODE: return describe_leaf(Event::Kind::comment, view(node.content));
      case XML_PI_NODE:
        return describe_leaf(Event::Kind::instruction, view(node.content), view(node.name));
      default: return describe_leaf(Event::Kind::text, view(node.content));
    }
  }

  void describe_leaf(Event::Kind kind, std::string_view value, std::string_view name = {}) {
    event_.reset(kind);
    event_.name.local = name;
    event_.value = value;
  }

  void describe_reference(const xmlNode& node) {
    xmlEntity* entity = known_entity(node);
    if (walked_.empty()) charge(node);
    describe_leaf(Event::Kind::reference, {}, view(node.name));
    event_.unread = entity == nullptr;
    walk(node, entity ? content_of(*entity) : nullptr);
  }

  void describe_start(const xmlNode& node) {
    event_.reset(Event::Kind::start);
    ++depth_;
    for (const xmlNs* declared = node.nsDef; declared; declared = declared->next) {
      if (declared->href) bind(node, *declared);
    }
    const std::string_view prefix = prefix_of(node);
    event_.name = {prefix, view(node.name), resolve(prefix)};
    for (const xmlAttr* attribute = node.properties; attribute; attribute = attribute->next) {
      add_attribute(*attribute);
    }
    event_.childless = walked_.empty() ? parser.at_empty_tag() : node.children == nullptr;
    if (event_.childless || !walked_.empty()) walk(node, node.children);
  }

  void describe_end(const xmlNode& node) {
    event_.reset(Event::Kind::end);
    event_.name = {prefix_of(node), view(node.name)};
    while (!scope_.empty() && scope_.back().depth == depth_) scope_.pop_back();
    --depth_;
  }

  // The parser gives neither an entity's content nor the end of an empty-element tag.
  void walk(const xmlNode& parent, const xmlNode* first_child) {
    walked_.push_back(&parent);
    inner_ = first_child;
  }

  void finish_walked() {
    const xmlNode& node = *walked_.back();
    walked_.pop_back();
    if (!walked_.empty()) inner_ = node.next;
    if (node.type == XML_ELEMENT_NODE) return describe_end(node);
    event_.reset(Event::Kind::reference_end);
  }

  // The parser leaves references in a namespace's name, so prefixes are resolved here.
  void bind(const xmlNode& element, const xmlNs& declared) {
    std::string uri(view(declared.href));
    if (uri.find('&') != std::string::npos) {
      const Owned<xmlNode, xmlFreeNodeList> parts(xmlStringGetNodeList(element.doc, declared.href));
      uri.clear();
      if (!expand(uri, parts.get())) {
        fail(code::failed_to_parse, "{}: the namespace {} needs an entity that was not read",
             place(), view(declared.href));
      }
    }
    charge_attribute(uri);
    scope_.push_back({std::string(view(declared.prefix)), std::move(uri), depth_});
    event_.bindings.push_back({scope_.back().prefix, scope_.back().uri});
  }

  std::string_view resolve(std::string_view prefix) const {
    for (const Scoped& binding : scope_ | std::views::reverse) {
      if (binding.prefix == prefix) return binding.uri;
    }
    return prefix == "xml" ? xml_namespace : "";
  }

  void add_attribute(const xmlAttr& node) {
    Attribute& attribute = event_.attributes.emplace_back();
    const std::string_view prefix = node.ns ? view(node.ns->prefix) : "";
    attribute.name = {prefix, view(node.name), prefix.empty() ? "" : resolve(prefix)};
    const xmlNode* first = node.children;
    if (first && first->type == XML_TEXT_NODE && !first->next) {
      attribute.value = view(first->content);
    } else if (first) {
      std::string& value = scratch_.emplace_back();
      if (!expand(value, first)) {
        append_unexpanded(scratch_.emplace_back(), first);
        attribute.markup = scratch_.back();
      }
      // Not null for the types whose spaces collapse, which the parser did before expansion.
      const OwnedString collapsed(
          xmlValidNormalizeAttributeValue(node.doc, node.parent, node.name, chars(value)));
      if (collapsed) value = view(collapsed.get());
      attribute.value = value;
    }
    charge_attribute(attribute.value);
  }

  bool expand(std::string& out, const xmlNode* first) {
    for (const xmlNode* node = first; node; node = node->next) {
      if (node->type == XML_ENTITY_REF_NODE) charge(*node);
    }
    return append_value(out, first);
  }

  void charge(const xmlNode& reference) {
    expanded_ += sizes_.of(known_entity(reference));
    if (expanded_ > expansion_allowance + expansion_ratio * parser.bytes_read()) {
      refuse(view(reference.name));
    }
  }

  void charge_attribute(std::string_view value) {
    attribute_bytes_ += value.size() + 1;
    if (attribute_bytes_ > expansion_allowance + defaults_ratio * parser.bytes_read()) {
      fail(code::failed_to_parse, "{}: runaway expansion of the DTD's default values", place());
    }
  }

  [[noreturn]] void refuse(std::string_view entity) const {
    fail(code::failed_to_parse, "{}: runaway entity expansion at &{};", place(), entity);
  }

  Event event_;
  std::deque<std::string> scratch_;  // the event's text that no node holds
  bool started_ = false;
  const xmlNode* first_ = nullptr;
  std::vector<const xmlNode*> walked_;  // the open nodes whose children the parser does not give
  const xmlNode* inner_ = nullptr;      // the next such child
  std::deque<Scoped> scope_;
  size_t depth_ = 0;
  ExpansionSizes sizes_;
  uint64_t expanded_ = 0;
  uint64_t attribute_bytes_ = 0;
};

Origin Origin::of(const Input& input) {
  std::error_code ignored;
  const bool is_file =
      !input.is_standard_input() && std::filesystem::is_regular_file(input.name(), ignored);
  return {input.name(), is_file ? input.name() : ""};
}

std::string Origin::address() const {
  return address_of(path.empty() ? "-" : path);
}

Reach Origin::reach(const std::vector<std::string>& allowed) const {
  Reach reach{.allowed = allowed};
  if (!path.empty()) reach.named = {path};
  return reach;
}

Reader::Reader(ReadBytes read, Origin origin, const ReadOptions& options)
    : events_(std::make_unique<Events>(std::move(read), std::move(origin), options)) {}

Reader::Reader(Input& input, const ReadOptions& options)
    : Reader(bytes_of(input), Origin::of(input), options) {}

Reader::~Reader() = default;

const Event* Reader::next() {
  return events_->next();
}

const Origin& Reader::origin() const {
  return events_->parser.origin();
}

const Grammar& Reader::grammar() const {
  return events_->parser.grammar();
}

uint64_t Reader::line() const {
  return events_->line;
}

std::string Reader::place() const {
  return events_->place();
}

std::string Reader::why_unread() const {
  const std::string& address = grammar().unread;
  return address.empty() ? "it refers to an external entity, and those are never read"
                         : "it refers to an unknown entity, and " + out_of_reach(address);
}

void refuse_runaways(const std::string& path, const std::vector<std::string>& allowed) {
  Input input(path);
  Reader reader(input, {.allowed = allowed});
  bool has_doctype = false;
  while (const Event* event = reader.next()) {
    has_doctype |= event->kind == Event::Kind::doctype;
    if (event->kind == Event::Kind::start && !has_doctype) return;
  }
}

}  // namespace shale::transfer::xml
