#include "query/projection/projection.hpp"

#include <algorithm>
#include <utility>

#include "document/validate.hpp"
#include "query/projection/tree.hpp"

namespace shale::query {
namespace {

using Action = ProjectionEntry::Action;
using projection::Node;

constexpr ErrorCode positional_without_match{51246};
constexpr ErrorCode positional_out_of_range{51247};

bool is_computed(const ProjectionEntry& entry) {
  return entry.action == Action::compute || entry.action == Action::elem_match;
}

Value sliced(DocView array, const ProjectionEntry& slice) {
  const int64_t first =
      slice.skip >= 0 ? slice.skip
                      : std::max<int64_t>(0, static_cast<int64_t>(array.count()) + slice.skip);
  ArrayBuilder kept;
  int64_t index = 0;
  for (const auto [key, element] : array) {
    if (index >= first + slice.count) break;
    if (index++ >= first) kept.add(element);
  }
  return kept.finish();
}

// Without a bound, stage after stage could nest a document until recursing over it overflows the
// stack. Small values are spared the walk.
void check_depth(ValueView value, const Path& path) {
  constexpr size_t least_bytes_a_level = 7;
  if (!value.is_container()) return;
  const size_t room = document::max_depth - std::min<size_t>(path.size(), document::max_depth);
  if (value.bytes().size() / least_bytes_a_level < room) return;
  if (static_cast<size_t>(nesting_depth(value.as_document())) <= room) return;
  fail(code::overflow, "The value at '{}' would nest more than {} levels deep", path.dotted(),
       document::max_depth);
}

// Writes one document's projection in one pass. Fields that come from the input keep their order,
// and new ones follow in the projection's.
class Writer {
 public:
  Writer(const std::vector<ProjectionEntry>& entries, bool keeps_others, const Document& input)
      : entries_(entries), keeps_others_(keeps_others), input_(input) {}

  Document write(const Node& root) {
    if (keeps_others_) out_.reserve(input_.size());
    write_fields(root, input_);
    return out_.finish();
  }

 private:
  void write_fields(const Node& node, DocView fields) {
    std::string written(node.computes ? node.children.size() : 0, false);
    for (const Element field : fields) {
      const auto place = node.find(field.key);
      if (!place) {
        if (keeps_others_) out_.add(field);
        continue;
      }
      const Node& child = node.children[*place];
      if (child.computes) {
        const bool goes_last = child.entry && !keeps_others_;
        if (goes_last || written[*place]) continue;
        written[*place] = true;
      }
      write_value(child, field.key, field.value);
    }
    for (size_t place = 0; place < written.size(); ++place) {
      const Node& child = node.children[place];
      if (child.computes && !written[place]) write_value(child, child.key, {});
    }
  }

  void write_value(const Node& node, std::string_view key, ValueView value) {
    if (node.entry) {
      write_leaf(entries_[*node.entry], key, value);
    } else if (value.is_array()) {
      out_.open(key, Type::array);
      write_elements(node, value.as_document());
      out_.close();
    } else if (value.is_object() || node.computes) {
      out_.open(key);
      write_fields(node, value.is_object() ? value.as_document() : DocView());
      out_.close();
    } else if (keeps_others_) {
      out_.add(key, value);
    }
  }

  void write_elements(const Node& node, DocView array) {
    size_t index = 0;
    for (const auto [key, element] : array) {
      const size_t before = out_.size();
      const bool outer = std::exchange(in_inner_array_, in_inner_array_ || element.is_array());
      write_value(node, document::IndexKey(index), element);
      in_inner_array_ = outer;
      if (out_.size() != before) ++index;
    }
  }

  void write_leaf(const ProjectionEntry& entry, std::string_view key, ValueView value) {
    switch (entry.action) {
      case Action::exclude: break;
      case Action::include:
      case Action::positional: out_.add(key, value); break;
      case Action::slice:
        if (value.is_array() && !in_inner_array_) {
          out_.add(key, sliced(value.as_document(), entry));
        } else {
          out_.add(key, value);
        }
        break;
      case Action::compute: {
        const Value result = entry.expression.evaluate(input_);
        check_depth(result, entry.path);
        out_.add(key, result);
        break;
      }
      case Action::elem_match:
        if (const auto position = entry.filter.matched_position(input_)) {
          out_.add(key, Value::array({input_[key].as_document().at(*position)}));
        }
        break;
    }
  }

  const std::vector<ProjectionEntry>& entries_;
  bool keeps_others_;
  const Document& input_;
  DocBuilder out_;
  // Whether an array that is itself an array's element was entered. $slice does not follow there.
  bool in_inner_array_ = false;
};

Value only_element(DocView array, std::optional<size_t> position) {
  if (!position) {
    fail(positional_without_match,
         "positional operator '.$' couldn't find a matching element in the array");
  }
  const ValueView element = array.at(*position);
  if (element.is_missing()) {
    fail(positional_out_of_range, "positional operator '.$' element mismatch");
  }
  return Value::array({element});
}

// Cuts the first array along the path down to its element at `position`.
Document with_one_element(DocView fields, const Path& path, size_t part,
                          std::optional<size_t> position) {
  DocBuilder out;
  for (const auto [key, value] : fields) {
    if (key == path[part] && value.is_array()) {
      out.add(key, only_element(value.as_document(), position));
    } else if (key == path[part] && value.is_object() && part + 1 < path.size()) {
      out.add(key, with_one_element(value.as_document(), path, part + 1, position));
    } else {
      out.add(key, value);
    }
  }
  return out.finish();
}

void add_needs_of(const ProjectionEntry& entry, Dependencies& needs) {
  switch (entry.action) {
    case Action::exclude: break;
    case Action::positional: needs.whole_document = true; break;
    case Action::compute:
      entry.expression.add_dependencies(needs);
      // The value is set in every element of the arrays on the way.
      if (entry.path.size() > 1) needs.add(entry.path.slice(0, 1));
      break;
    default: needs.add(entry.path);
  }
}

}  // namespace

struct Projection::Compiled {
  Mode mode = Mode::exclusion;
  std::vector<ProjectionEntry> entries;
  Node root;
  const ProjectionEntry* positional = nullptr;
};

Projection::Projection() {
  static const auto identity = std::make_shared<Compiled>();
  compiled_ = identity;
}

Projection::Projection(Mode mode, std::vector<ProjectionEntry> entries) {
  auto compiled = std::make_shared<Compiled>(Compiled{mode, std::move(entries)});
  for (size_t i = 0; i < compiled->entries.size(); ++i) {
    ProjectionEntry& entry = compiled->entries[i];
    if (entry.action == Action::compute) fold_constants(entry.expression);
    if (entry.action == Action::positional) compiled->positional = &entry;
    compiled->root.add(entry.path, i, is_computed(entry));
  }
  compiled_ = std::move(compiled);
}

Projection::Mode Projection::mode() const {
  return compiled_->mode;
}

const std::vector<ProjectionEntry>& Projection::entries() const {
  return compiled_->entries;
}

Document Projection::apply(const Document& document) const {
  if (changes_nothing()) return document;
  Document result = Writer(entries(), mode() != Mode::inclusion, document).write(compiled_->root);
  const ProjectionEntry* positional = compiled_->positional;
  if (positional == nullptr) return result;
  return with_one_element(result, positional->path, 0,
                          positional->filter.matched_position(document, ClauseOrder::written));
}

Dependencies Projection::needs(const Dependencies& later) const {
  Dependencies needs;
  if (mode() != Mode::inclusion) {
    needs.whole_document = later.whole_document;
    for (const Path& path : later.paths) {
      const auto place = path.empty() ? std::nullopt : compiled_->root.find(path[0]);
      const bool is_entry = place && compiled_->root.children[*place].entry;
      if (!is_entry) needs.add(path);
    }
  }
  for (const ProjectionEntry& entry : entries()) add_needs_of(entry, needs);
  return needs;
}

bool Projection::preserves(const Path& path) const {
  if (path.empty()) return changes_nothing();
  const auto place = compiled_->root.find(path[0]);
  if (!place) return mode() != Mode::inclusion;
  const auto entry = compiled_->root.children[*place].entry;
  return entry && entries()[*entry].action == Action::include;
}

}  // namespace shale::query
