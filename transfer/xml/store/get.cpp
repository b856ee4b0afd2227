#include "transfer/xml/store/get.hpp"

#include <fmt/format.h>

#include "transfer/io/progress.hpp"
#include "transfer/io/stop.hpp"
#include "transfer/xml/parse/markup.hpp"
#include "transfer/xml/paths/matcher.hpp"
#include "transfer/xml/store/nodes.hpp"

namespace shale::transfer::xml {
namespace {

void replay_range(Library& library, const StoredDocument& document, int64_t left, int64_t right,
                  const std::function<void(Event&, int64_t)>& take) {
  const int64_t expected = (right - left + 1) / 2;
  Progress progress(document.name, Progress::Unit::documents, expected);
  Cursor cursor = library.nodes(document, left, right);
  NodeReader reader([&] {
    progress.advance(1);
    check_for_stop();
    return cursor.next();
  });
  while (Event* event = reader.next()) take(*event, reader.left());
  if (reader.count() != expected) {
    fail(code::operation_failed,
         "{} has {} of its {} nodes: it is damaged, or was removed meanwhile", document.name,
         reader.count(), expected);
  }
}

class EventOutput {
 public:
  explicit EventOutput(Output& output) : output_(output) {}

  void write(const Event& event) {
    text_.clear();
    markup_.append(text_, event);
    output_.write(text_);
  }

 private:
  Output& output_;
  Markup markup_;
  std::string text_;
};

std::string renamed_doctype(std::string doctype, const Name& root) {
  const size_t start = doctype.find_first_not_of(white_space, std::string_view("<!DOCTYPE").size());
  if (start == std::string::npos) return doctype;
  return doctype.replace(start, doctype.find_first_of(" \t\n[>", start) - start, root.qualified());
}

// What a subtree needs from the nodes before it.
struct Surroundings {
  std::string declaration{trim(utf8_declaration)};
  std::string doctype;
  Prefixes prefixes;
};

Surroundings surroundings_of(Library& library, const StoredDocument& document, int64_t left) {
  const Document filter = {{"$or", Value::array({Document{{"right", Document{{"$gt", left}}}},
                                                 Document{{"depth", 0}}})}};
  Surroundings found;
  ArrayBuilder ancestors;
  for (Cursor outer = library.nodes(document, 1, left - 1, filter);
       const auto node = outer.next();) {
    const std::string_view kind = text_field(*node, "kind");
    if (kind == node_kind(Event::Kind::start)) ancestors.add((*node)["left"]);
    if (kind == node_kind(Event::Kind::doctype)) found.doctype = text_field(*node, "value");
    if (kind == node_kind(Event::Kind::declaration)) found.declaration = text_field(*node, "value");
  }
  const Document inherited = {{"kind", binding_kind},
                              {"parent", Document{{"$in", ancestors.finish()}}}};
  for (Cursor all = library.nodes(document, 1, left - 1, inherited);
       const auto node = all.next();) {
    const auto [prefix, uri] = binding_in(*node);
    found.prefixes[std::string(prefix)] = uri;
  }
  return found;
}

}  // namespace

void replay(Library& library, const StoredDocument& document,
            const std::function<void(Event&, int64_t)>& take) {
  replay_range(library, document, 1, 2 * document.nodes, take);
}

void write_document(Library& library, const StoredDocument& document, Output& output) {
  EventOutput events(output);
  replay(library, document, [&](const Event& event, int64_t) { events.write(event); });
}

void write_subtree(Library& library, const StoredDocument& document, int64_t left, Output& output) {
  const bool possible = left > 0 && left < 2 * document.nodes;
  const auto root = possible ? library.nodes(document, left, left).next() : std::nullopt;
  if (!root || text_field(*root, "kind") != node_kind(Event::Kind::start)) {
    fail(code::no_such_key, "{} has no element with the number {}", document.name, left);
  }
  Surroundings outer = surroundings_of(library, document, left);
  output.write(outer.declaration + '\n');
  EventOutput events(output);
  replay_range(library, document, left, number_field(*root, "right"),
               [&](Event& event, int64_t at) {
                 if (at == left && event.kind == Event::Kind::start) {
                   if (!outer.doctype.empty())
                     output.write(renamed_doctype(outer.doctype, event.name) + '\n');
                   for (const Binding& own : event.bindings)
                     outer.prefixes.erase(std::string(own.prefix));
                   for (const auto& [prefix, uri] : outer.prefixes)
                     event.bindings.push_back({prefix, uri});
                 }
                 events.write(event);
               });
}

int64_t locate(Library& library, const StoredDocument& document, const Path& path) {
  constexpr size_t most_shown = 10;
  if (path.steps.back().attribute) fail(code::bad_value, "--path must lead to an element");
  std::vector<int64_t> shown;
  uint64_t count = 0;
  Matcher matcher({path}, [&](const Match& match) {
    if (count++ < most_shown) shown.push_back(match.element);
  });
  replay(library, document, [&](const Event& event, int64_t left) { matcher.take(event, left); });
  if (count == 0) fail(code::no_such_key, "{} has nothing at {}", document.name, path.canonical());
  if (count > 1) {
    fail(code::bad_value, "{} has {} elements at {}; choose one with --node: {}{}", document.name,
         count, path.canonical(), fmt::join(shown, ", "), count > most_shown ? ", ..." : "");
  }
  return shown.front();
}

}  // namespace shale::transfer::xml
