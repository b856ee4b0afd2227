#include "translator/filter.hpp"

#include "translator/scalar_condition.hpp"
#include "translator/stored_condition.hpp"

namespace shale::translator {
namespace {

using mapper::Mark;
using mapper::none;
using query::Condition;
using Kind = Condition::Kind;

// PostgreSQL takes 65,535 parameters, and long before that planning costs more than it saves.
constexpr size_t max_tests = 200;

// Where one value sits in a node's rows: under a key, or as an array's element.
struct Site {
  const Layout& layout;
  const Node& node;
  const Key* key;  // null if no row has ever had it
  bool is_element;
  bool may_overflow;

  static Site field(const Layout& layout, const Node& node, std::string_view name) {
    return {layout, node, node.find(name), false, node.may_overflow(name)};
  }
  static Site element(const Layout& layout, const Node& node) {
    return {layout, node, node.element(), true, node.element_may_overflow()};
  }

  int marker() const { return key == nullptr ? none : key->column(ColumnType::marker); }
  bool has(Mark::Kind kind) const { return marker() != none && key->has(kind); }

  int whole() const { return key == nullptr ? none : key->whole; }
  // A mapped child is always an array, or else a subdocument wherever a row joins.
  bool is_mapped_child() const { return node.mapped && marker() != none; }

  Predicate has_child_row(const Predicate& condition) const {
    const Node* child = layout.child(key);
    return child == nullptr ? false : Predicate::some_row(layout, node, *child, condition);
  }

  // Whether no column holds it. An element is then a subdocument, and a field is missing.
  Predicate is_blank() const {
    if (is_mapped_child()) return !is_array() && !is_object();
    Predicate blank = true;
    for (size_t type = 0; key != nullptr && type < key->columns.size(); ++type) {
      if (key->columns[type] != none)
        blank = blank && sql("{} IS NULL", column(node, key->columns[type]));
    }
    return blank;
  }
  Predicate is_array() const {
    if (node.mapped) return has(Mark::Kind::array);
    return has(Mark::Kind::array) ? Predicate(column(node, marker())) : false;
  }
  Predicate is_object() const {
    if (is_element) return is_blank();
    if (node.mapped) return has(Mark::Kind::subdocument) ? has_child_row(true) : false;
    return has(Mark::Kind::subdocument) ? Predicate(sql("NOT {}", column(node, marker()))) : false;
  }

  // What the columns say holds only where the value cannot be in overflow instead.
  Predicate unless_overflowed(const Predicate& by_columns,
                              const Predicate& otherwise = Predicate::unknown()) const {
    if (!may_overflow) return by_columns;
    const Predicate overflowed =
        sql("{} IS NOT NULL", whole() == none ? column(node, "overflow") : column(node, whole()));
    return (by_columns && !overflowed) || (overflowed && otherwise);
  }
};

class FilterTranslator {
 public:
  FilterTranslator(const Layout& layout, const query::Collator* collator)
      : layout_(layout), collator_(collator) {}

  Predicate translate(const Node& scope, const Condition& condition) {
    switch (condition.kind) {
      case Kind::all_of:
      case Kind::any_of: return combine(scope, condition);
      case Kind::negation: return !translate(scope, condition.children[0]);
      case Kind::other: return Predicate::unknown();
      default: break;
    }
    if (crosses_types(condition) || ++tests_ > max_tests) return Predicate::unknown();
    if (!condition.path.empty()) return follow_path(scope, scope, condition, 0);
    const Site element = Site::element(layout_, scope);
    return element.unless_overflowed(test_value(element, condition));
  }

 private:
  Predicate combine(const Node& scope, const Condition& condition) {
    const bool all = condition.kind == Kind::all_of;
    Predicate result = all;
    for (const Condition& child : condition.children) {
      result = all ? result && translate(scope, child) : result || translate(scope, child);
    }
    return result;
  }

  // Whether the test holds for a value that the path reaches, from its part `depth` in the objects
  // of `node`. Each table on the way adds its own alternatives.
  Predicate follow_path(const Node& scope, const Node& node, const Condition& test, size_t depth) {
    const Site site = Site::field(layout_, node, test.path[depth]);
    const bool is_last = depth + 1 == test.path.size();
    Predicate here = is_last ? test_value(site, test) : stops_short(site, test, depth);
    // In a row that is a scalar element or an inner array, no key is missing.
    if (depth > 0 && matches_missing(test)) here = here && holds_object(node);
    here = site.whole() == none
               ? site.unless_overflowed(here)
               : site.unless_overflowed(
                     here, narrow_whole(test, depth + 1, node, site.whole(), collator_));
    Predicate result = Predicate::some_row(layout_, scope, node, here);

    const Node* child = layout_.child(site.key);
    if (child == nullptr) return result;
    if (!is_last) return result || follow_path(scope, *child, test, depth + 1);
    if (!site.has(Mark::Kind::array) || !searches_arrays(test)) return result;
    const Site element = Site::element(layout_, *child);
    const Predicate passes = element.unless_overflowed(test_value(element, test));
    return result || Predicate::some_row(layout_, scope, *child, is_element(*child) && passes);
  }

  static bool searches_arrays(const Condition& test) {
    return is_comparison(test.kind) || test.kind == Kind::type || test.kind == Kind::regex;
  }

  // Whether the test holds although the path goes on past `site`, with no rows below to show it.
  static Predicate stops_short(const Site& site, const Condition& test, size_t depth) {
    Predicate result = false;
    if (query::array_position(test.path[depth + 1]))
      result = site.is_array() && Predicate::unknown();
    if (!matches_missing(test)) return result;
    result = result || (!site.is_array() && !site.is_object());
    if (!site.has(Mark::Kind::empty_subdocument)) return result;
    return result || (site.is_object() && !site.has_child_row(true));
  }

  // Whether the value at `site`, taken as a whole, passes the test.
  Predicate test_value(const Site& site, const Condition& test) {
    switch (test.kind) {
      case Kind::exists: return site.is_element ? true : !site.is_blank();
      case Kind::size: return has_size(site, test.operand.as_int32());
      case Kind::element_fields:
      case Kind::element_value: return has_matching_element(site, test);
      default: break;
    }
    Predicate result = test_container(site, test);
    for (size_t type = 0; site.key != nullptr && type < site.key->columns.size(); ++type) {
      const int position = site.key->columns[type];
      if (position == none || position == site.marker()) continue;
      result = result || test_stored(test, site.node, position, collator_);
    }
    return !site.is_element && matches_missing(test) ? result || site.is_blank() : result;
  }

  Predicate test_container(const Site& site, const Condition& test) {
    const auto may_match = [&](Type type) -> Predicate {
      if (test.kind == Kind::type) return test.types.contains(type);
      return compares_with(test, type) ? Predicate::unknown() : false;
    };
    const bool is_equality = test.kind == Kind::equal || test.kind == Kind::in;
    const bool narrows = is_equality && site.is_mapped_child() && site.has(Mark::Kind::subdocument);
    return (site.is_array() && may_match(Type::array)) ||
           ((narrows ? has_fields_of_operand(site, test) : site.is_object()) &&
            may_match(Type::object));
  }

  // A subdocument can equal an object only if their fields are equal. This is what lets an index
  // find an _id of several columns.
  Predicate has_fields_of_operand(const Site& site, const Condition& test) {
    const Node& child = *layout_.child(site.key);
    Predicate any = false;
    for (const ValueView operand : operands_of(test)) {
      if (!operand.is_object()) continue;
      Predicate all = true;
      for (const auto [name, value] : operand.as_document()) {
        const Condition equal{Kind::equal, query::Path(std::vector{std::string(name)}), value};
        if (!crosses_types(equal)) all = all && follow_path(child, child, equal, 0);
      }
      any = any || all;
      if (++tests_ > max_tests) return site.is_object();
    }
    return site.has_child_row(any);
  }

  Predicate has_size(const Site& site, int32_t size) const {
    if (size < 0) return false;
    const Node* child = layout_.child(site.key);
    if (site.is_mapped_child()) {
      if (size == 0) return site.is_array() && !site.has_child_row(true);
      return site.is_array() && site.has_child_row(true) &&
             sql("(SELECT count(*) FROM {} WHERE {}) = {}", table(*child),
                 joins_parent(layout_, *child), Sql::integer(size));
    }
    const auto has_position = [&](int32_t position) -> Predicate {
      if (child == nullptr) return false;
      return site.has_child_row(sql("{} = {}", column(*child, "seq"), Sql::integer(position)));
    };
    return site.is_array() && (size == 0 ? true : has_position(size - 1)) && !has_position(size);
  }

  Predicate has_matching_element(const Site& site, const Condition& test) {
    const Node* child = layout_.child(site.key);
    if (child == nullptr || !site.has(Mark::Kind::array)) return false;
    Predicate passes = translate(*child, test.children[0]);
    if (test.kind == Kind::element_fields) {
      const Site element = Site::element(layout_, *child);
      passes = element.unless_overflowed((element.is_object() && passes) ||
                                         (element.is_array() && Predicate::unknown()));
    }
    return site.has_child_row(is_element(*child) && passes);
  }

  // Whether a row of `node` is an array's element and not a subdocument.
  Predicate is_element(const Node& node) const {
    if (!layout_.parent_key(node).has(Mark::Kind::subdocument)) return true;
    return sql("{} IS NOT NULL", column(node, "seq"));
  }

  Predicate holds_object(const Node& node) const {
    if (!layout_.parent_key(node).has(Mark::Kind::array)) return true;
    const Site element = Site::element(layout_, node);
    return element.unless_overflowed(element.is_object());
  }

  const Layout& layout_;
  const query::Collator* collator_;
  size_t tests_ = 0;
};

}  // namespace

Predicate translate_filter(const Layout& layout, const Node& scope, const Condition& filter,
                           const query::Collator* collator) {
  return FilterTranslator(layout, collator).translate(scope, filter);
}

}  // namespace shale::translator
