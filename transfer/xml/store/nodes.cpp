#include "transfer/xml/store/nodes.hpp"

#include <algorithm>

namespace shale::transfer::xml {
namespace {

constexpr std::string_view attribute_kind = "attribute";

using KindName = std::pair<Event::Kind, std::string_view>;
constexpr KindName kind_names[] = {
    {Event::Kind::start, "element"},
    {Event::Kind::text, "text"},
    {Event::Kind::cdata, "cdata"},
    {Event::Kind::comment, "comment"},
    {Event::Kind::instruction, "instruction"},
    {Event::Kind::reference, "reference"},
    {Event::Kind::doctype, "doctype"},
    {Event::Kind::declaration, "declaration"},
};

Event::Kind kind_in(DocView node) {
  const auto* row = std::ranges::find(kind_names, text_field(node, "kind"), &KindName::second);
  if (row == std::end(kind_names)) {
    fail(code::bad_value, "the stored node {} is damaged", number_field(node, "left"));
  }
  return row->first;
}

Name name_in(DocView node) {
  return {text_field(node, "prefix"), text_field(node, "name"), text_field(node, "namespace")};
}

}  // namespace

std::string_view node_kind(Event::Kind kind) {
  return std::ranges::find(kind_names, kind, &KindName::first)->second;
}

Binding binding_in(DocView node) {
  return {text_field(node, "name"), text_field(node, "value")};
}

std::string_view text_field(DocView fields, std::string_view key) {
  const ValueView value = fields[key];
  if (value.is_missing()) return {};
  if (!value.is_string()) fail(code::bad_value, "a stored `{}` is not a string", key);
  return value.as_string();
}

int64_t number_field(DocView fields, std::string_view key) {
  const ValueView value = fields[key];
  if (!value.is_integer()) fail(code::bad_value, "a stored `{}` is not an integer", key);
  return value.as_integer();
}

int64_t NodeWriter::take(const Event& event) {
  const int64_t left = counter_ + 1;
  if (event.kind == Event::Kind::end || event.kind == Event::Kind::reference_end) {
    close();
    return 0;
  }
  DocBuilder& fields = open(node_kind(event.kind), event.name);
  if (event.kind != Event::Kind::start && event.kind != Event::Kind::reference) {
    fields.add("value", event.value);
    close();
  }
  for (const auto& [prefix, uri] : event.bindings) {
    open(binding_kind, {.local = prefix}).add("value", uri);
    close();
  }
  for (const auto& [name, value, markup] : event.attributes) {
    open(attribute_kind, name).add("value", value);
    if (!markup.empty()) open_.back().fields.add("markup", markup);
    close();
  }
  return left;
}

DocBuilder& NodeWriter::open(std::string_view kind, const Name& name) {
  DocBuilder& fields = open_.emplace_back(Open{++counter_}).fields;
  fields.add("kind", kind);
  if (!name.local.empty()) fields.add("name", name.local);
  if (!name.prefix.empty()) fields.add("prefix", name.prefix);
  if (!name.uri.empty()) fields.add("namespace", name.uri);
  return fields;
}

void NodeWriter::close() {
  Open node = std::move(open_.back());
  open_.pop_back();
  on_node_(DocBuilder()
               .add("left", node.left)
               .add("right", ++counter_)
               .add("parent", open_.empty() ? int64_t{0} : open_.back().left)
               .add("depth", static_cast<int32_t>(open_.size()))
               .add_all(node.fields.finish())
               .finish());
}

NodeReader::NodeReader(std::function<std::optional<Document>()> next_node)
    : next_node_(std::move(next_node)), ahead_(next_node_()) {}

Event* NodeReader::next() {
  held_.clear();
  if (!open_.empty() &&
      (!ahead_ || number_field(*ahead_, "left") > number_field(open_.back(), "right"))) {
    const DocView node = held_.emplace_back(std::move(open_.back()));
    open_.pop_back();
    event_.reset(kind_in(node) == Event::Kind::start ? Event::Kind::end
                                                     : Event::Kind::reference_end);
    event_.name = name_in(node);
    return &event_;
  }
  if (!ahead_) return nullptr;

  const DocView node = take();
  left_ = number_field(node, "left");
  event_.reset(kind_in(node));
  event_.name = name_in(node);
  event_.value = text_field(node, "value");
  if (event_.kind == Event::Kind::start) read_attributes(node);
  // A copy, since the node itself would keep its whole batch in memory.
  if (event_.kind == Event::Kind::start || event_.kind == Event::Kind::reference) {
    open_.emplace_back(node);
  }
  return &event_;
}

Document NodeReader::take() {
  ++count_;
  return held_.emplace_back(*std::exchange(ahead_, next_node_()));
}

void NodeReader::read_attributes(DocView element) {
  while (ahead_) {
    const std::string_view kind = text_field(*ahead_, "kind");
    if (kind == binding_kind) {
      event_.bindings.push_back(binding_in(take()));
    } else if (kind == attribute_kind) {
      const DocView node = take();
      event_.attributes.push_back(
          {name_in(node), text_field(node, "value"), text_field(node, "markup")});
    } else {
      break;
    }
  }
  event_.childless = !ahead_ || number_field(*ahead_, "left") > number_field(element, "right");
}

}  // namespace shale::transfer::xml
