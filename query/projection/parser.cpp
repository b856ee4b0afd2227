// The language that find's projections, $project and $unset share.

#include <algorithm>
#include <limits>

#include "document/number.hpp"
#include "query/expression/operator.hpp"
#include "query/field_path.hpp"
#include "query/projection/projection.hpp"
#include "query/projection/tree.hpp"

namespace shale::query {
namespace {

using Action = ProjectionEntry::Action;
using Mode = Projection::Mode;
using projection::Node;

constexpr ErrorCode project_needs_object{15969};
constexpr ErrorCode unset_needs_strings{31002};
constexpr ErrorCode unset_empty{31119};
constexpr ErrorCode unset_element_not_string{31120};
constexpr ErrorCode collision_with_prefix{31249};
constexpr ErrorCode path_collision{31250};
constexpr ErrorCode expression_in_exclusion{31252};
constexpr ErrorCode inclusion_in_exclusion{31253};
constexpr ErrorCode exclusion_in_inclusion{31254};
constexpr ErrorCode elem_match_after_positional{31255};
constexpr ErrorCode positional_after_elem_match{31256};
constexpr ErrorCode positional_with_object{31271};
constexpr ErrorCode elem_match_needs_object{31274};
constexpr ErrorCode elem_match_nested{31275};
constexpr ErrorCode second_positional{31276};
constexpr ErrorCode positional_with_literal{31308};
constexpr ErrorCode literal_in_exclusion{31310};
constexpr ErrorCode positional_in_stage{31324};
constexpr ErrorCode unknown_expression{31325};
constexpr ErrorCode positional_in_middle{31394};
constexpr ErrorCode positional_with_exclusion{31395};
constexpr ErrorCode empty_sub_projection{51270};
constexpr ErrorCode project_empty{51272};
constexpr ErrorCode unset_path_has_nul{9527900};

bool is_id(const Path& path) {
  return path.size() == 1 && path[0] == "_id";
}

bool is_flag(ValueView value) {
  return value.is_number() || value.is(Type::boolean);
}

int64_t slice_number(ValueView number) {
  return std::clamp<int64_t>(to_int64_saturated(number), std::numeric_limits<int32_t>::min(),
                             std::numeric_limits<int32_t>::max());
}

// Nothing if the argument is not find's, in which case it may be the expression's.
std::optional<ProjectionEntry> parse_slice(const Path& path, ValueView argument) {
  ProjectionEntry slice{path, Action::slice};
  if (argument.is_number()) {
    const int64_t count = slice_number(argument);
    slice.skip = std::min<int64_t>(count, 0);
    slice.count = std::abs(count);
    return slice;
  }
  const DocView pair = argument.is_array() ? argument.as_document() : DocView();
  if (pair.count() != 2 || !pair.at(0).is_number() || !pair.at(1).is_number()) return std::nullopt;
  slice.skip = slice_number(pair.at(0));
  slice.count = slice_number(pair.at(1));
  return slice.count > 0 ? std::optional(slice) : std::nullopt;
}

class Parser {
 public:
  // `query` is null in a stage, which has no $slice, $elemMatch or positional of find's kind.
  Parser(DocView spec, const Filter* query, ContextPtr context)
      : query_(query), context_(std::move(context)) {
    parse_fields("", spec);
  }

  // _id, $meta and find's own operators are at home in either mode, and decide only if alone.
  Mode mode() const {
    if (mode_) return *mode_;
    if (has(Action::include) || (query_ == nullptr && has(Action::compute))) return Mode::inclusion;
    return has(Action::elem_match) && !has(Action::slice) ? Mode::inclusion : Mode::exclusion;
  }

  // With _id added where it is implied, and left out where the mode already says what it does.
  std::vector<ProjectionEntry> take_entries() {
    const bool includes = mode() == Mode::inclusion;
    std::erase_if(entries_, [&](const ProjectionEntry& entry) {
      return entry.action == (includes ? Action::exclude : Action::include);
    });
    if (includes && !paths_.find("_id")) entries_.insert(entries_.begin(), {Path("_id")});
    return std::move(entries_);
  }

 private:
  bool has(Action action) const {
    return std::any_of(entries_.begin(), entries_.end(),
                       [&](const ProjectionEntry& entry) { return entry.action == action; });
  }

  void add(ProjectionEntry entry) {
    const Node::Collision collision = paths_.add(entry.path, entries_.size(), false);
    if (collision != Node::Collision::none) {
      fail(collision == Node::Collision::with_prefix ? collision_with_prefix : path_collision,
           "Path collision at {}", entry.path.dotted());
    }
    entries_.push_back(std::move(entry));
  }

  void settle(Mode mode, ErrorCode conflict, std::string_view what, const Path& path) {
    if (mode_ && mode_ != mode) {
      fail(conflict, "Cannot do {} on field {} in {} projection", what, path.dotted(),
           mode == Mode::inclusion ? "exclusion" : "inclusion");
    }
    mode_ = mode;
  }

  // `prefix` is empty or ends with a dot.
  void parse_fields(const std::string& prefix, DocView fields) {
    for (const auto [key, value] : fields) {
      if (query_ != nullptr && key.find(".$.") != std::string_view::npos) {
        fail(positional_in_middle, "Positional projection may only be used at the end of a path");
      }
      if (key.ends_with(".$")) {
        parse_positional(prefix + std::string(key.substr(0, key.size() - 2)), value);
        continue;
      }
      // An empty key is an empty path, and not its prefix with a final dot.
      const Path path = parse_field_path(key.empty() ? "" : prefix + std::string(key));
      if (value.is_object()) {
        parse_object(path, value.as_document());
      } else if (is_flag(value)) {
        parse_flag(path, is_truthy(value));
      } else {
        add_expression(path, value);
        settle(Mode::inclusion, literal_in_exclusion, "an expression", path);
      }
    }
  }

  void parse_flag(const Path& path, bool include) {
    add({path, include ? Action::include : Action::exclude});
    if (is_id(path)) return;
    if (include) {
      settle(Mode::inclusion, inclusion_in_exclusion, "inclusion", path);
    } else {
      settle(Mode::exclusion, exclusion_in_inclusion, "exclusion", path);
    }
  }

  void parse_object(const Path& path, DocView object) {
    if (object.empty()) {
      fail(empty_sub_projection, "An empty sub-projection is not a valid value at {}",
           path.dotted());
    }
    const auto [name, argument] = object.front();
    if (!name.starts_with('$') || is_db_ref_key(name) || object.count() > 1) {
      return parse_fields(path.dotted() + '.', object);
    }
    if (name == "$elemMatch") return parse_elem_match(path, object);
    if (name == "$slice" && query_ != nullptr && try_slice(path, argument)) return;
    if (expression::find_operator(name) == nullptr) {
      fail(unknown_expression, "Unknown expression {}", name);
    }
    if (name != "$meta") settle(Mode::inclusion, expression_in_exclusion, "an expression", path);
    add_expression(path, object.as_value());
  }

  // As in MongoDB, whatever is wrong with a $slice, a collision too, makes it an expression.
  bool try_slice(const Path& path, ValueView argument) {
    auto slice = parse_slice(path, argument);
    if (!slice || paths_.add(path, entries_.size(), false) != Node::Collision::none) return false;
    entries_.push_back(std::move(*slice));
    return true;
  }

  void add_expression(const Path& path, ValueView spec) {
    add({path, Action::compute, parse_unfolded_expression(spec, context_)});
  }

  void parse_elem_match(const Path& path, DocView object) {
    if (query_ == nullptr) {
      fail(code::invalid_pipeline_operator, "Cannot use $elemMatch in this context");
    }
    if (!object.front().value.is_object()) {
      fail(elem_match_needs_object, "elemMatch: Invalid argument, object required");
    }
    if (path.size() > 1) {
      fail(elem_match_nested, "Cannot use $elemMatch projection on a nested field.");
    }
    if (has(Action::positional)) {
      fail(elem_match_after_positional, "Cannot specify positional operator and $elemMatch.");
    }
    add({.path = path,
         .action = Action::elem_match,
         .filter = Filter(Document{{path[0], object}}, context_, FilterUse::plain)});
  }

  void parse_positional(const std::string& dotted, ValueView value) {
    if (query_ == nullptr) {
      fail(positional_in_stage, "Cannot use positional projection in aggregation projection");
    }
    if (!is_flag(value)) {
      fail(value.is_object() ? positional_with_object : positional_with_literal,
           "positional projection cannot be used with a literal, an expression or a sub object");
    }
    if (!is_truthy(value)) {
      fail(positional_with_exclusion, "positional projection cannot be used with exclusion");
    }
    if (has(Action::positional)) {
      fail(second_positional, "Cannot specify more than one positional projection per query.");
    }
    if (has(Action::elem_match)) {
      fail(positional_after_elem_match, "Cannot specify positional operator and $elemMatch.");
    }
    const Path path = parse_field_path(dotted);
    add({.path = path,
         .action = Action::positional,
         .filter = query_->text() != nullptr ? *query_
                                             : Filter(query_->spec(), context_, FilterUse::plain)});
    settle(Mode::inclusion, inclusion_in_exclusion, "inclusion", path);
  }

  const Filter* query_;
  ContextPtr context_;
  std::vector<ProjectionEntry> entries_;
  Node paths_;
  std::optional<Mode> mode_;
};

std::vector<std::string_view> unset_paths(ValueView spec) {
  if (spec.is_string()) return {spec.as_string()};
  if (!spec.is_array()) {
    fail(unset_needs_strings, "$unset specification must be a string or an array");
  }
  std::vector<std::string_view> paths;
  for (const auto [key, path] : spec.as_document()) {
    if (!path.is_string()) {
      fail(unset_element_not_string,
           "$unset specification must be a string or an array containing only string values");
    }
    paths.push_back(path.as_string());
  }
  if (paths.empty()) {
    fail(unset_empty, "$unset specification must be a string or an array with at least one field");
  }
  return paths;
}

}  // namespace

Projection Projection::for_find(DocView spec, const Filter& query, const ContextPtr& context) {
  if (spec.empty()) return {};
  Parser parser(spec, &query, context);
  const Mode mode = parser.mode();
  return {mode, parser.take_entries()};
}

Projection Projection::for_project(ValueView spec, const ContextPtr& context) {
  if (!spec.is_object()) fail(project_needs_object, "$project specification must be an object");
  if (spec.as_document().empty()) {
    fail(project_empty, "projection specification must have at least one field");
  }
  Parser parser(spec.as_document(), nullptr, context);
  const Mode mode = parser.mode();
  return {mode, parser.take_entries()};
}

Projection Projection::for_unset(ValueView spec) {
  DocBuilder exclusions;
  for (const std::string_view path : unset_paths(spec)) {
    if (path.find('\0') != std::string_view::npos) {
      fail(unset_path_has_nul, "$unset paths may not contain a null byte");
    }
    exclusions.add(path, false);
  }
  return for_project(exclusions.finish().as_value(), nullptr);
}

}  // namespace shale::query
