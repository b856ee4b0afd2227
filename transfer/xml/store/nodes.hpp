#pragma once

// A document's events as one BSON document a node, and back. docs/xml.md lists the fields.
//
// Nodes are numbered as nested sets: a counter that runs through the document gives each node
// `left` where it starts and `right` where it ends. An element's first children are its namespace
// declarations and attributes. A reference's children are what its entity stands for.

#include <functional>
#include <optional>
#include <vector>

#include "document/vocabulary.hpp"
#include "transfer/xml/parse/event.hpp"

namespace shale::transfer::xml {

class NodeWriter {
 public:
  // A node is told when it ends, so after its children.
  explicit NodeWriter(std::function<void(DocView)> on_node) : on_node_(std::move(on_node)) {}

  // Returns `left` of the node that the event starts, if it starts one.
  int64_t take(const Event& event);
  int64_t count() const { return counter_ / 2; }

 private:
  struct Open {
    int64_t left;
    DocBuilder fields;
  };

  DocBuilder& open(std::string_view kind, const Name& name = {});
  void close();

  std::function<void(DocView)> on_node_;
  std::vector<Open> open_;
  int64_t counter_ = 0;
};

// Takes the nodes of a document or of one element, in the order of `left`.
class NodeReader {
 public:
  explicit NodeReader(std::function<std::optional<Document>()> next_node);

  // Null at the end.
  Event* next();
  // `left` of the node that the last event started.
  int64_t left() const { return left_; }
  int64_t count() const { return count_; }

 private:
  Document take();
  void read_attributes(DocView element);

  std::function<std::optional<Document>()> next_node_;
  std::optional<Document> ahead_;
  std::vector<Document> open_;
  std::vector<Document> held_;  // what the event's views point into
  Event event_;
  int64_t left_ = 0;
  int64_t count_ = 0;
};

// The `kind` of the nodes that events of this kind start.
std::string_view node_kind(Event::Kind kind);
constexpr std::string_view binding_kind = "namespace";
Binding binding_in(DocView node);

// Fields that someone may have changed with a driver. Text that is missing is empty.
std::string_view text_field(DocView fields, std::string_view key);
int64_t number_field(DocView fields, std::string_view key);

}  // namespace shale::transfer::xml
