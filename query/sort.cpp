#include "query/sort.hpp"

#include <algorithm>

#include "document/decimal.hpp"
#include "document/number.hpp"
#include "document/ordered_key.hpp"
#include "document/text.hpp"
#include "query/ambiguous_position.hpp"
#include "query/field_path.hpp"
#include "query/metadata.hpp"
#include "query/spill/sorter.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode too_many_sort_keys{13103};
constexpr ErrorCode sort_direction_not_number{15974};
constexpr ErrorCode sort_direction_out_of_range{15975};
constexpr ErrorCode sort_expression_not_meta{17312};
constexpr ErrorCode illegal_sort_meta{31138};
constexpr ErrorCode duplicate_sort_key{7472500};

constexpr size_t max_sort_keys = 32;

// Nothing for the kinds that no document has here and MongoDB lets be absent, which order nothing.
std::optional<SortField> parse_meta_sort(DocView spec, unsigned metadata) {
  if (spec.front().key != "$meta") {
    fail(sort_expression_not_meta, "$meta is the only expression supported by $sort right now");
  }
  if (spec.count() > 1) {
    fail(code::failed_to_parse, "Cannot have additional keys in a $meta sort specification");
  }
  const ValueView value = spec.front().value;
  const std::string_view kind = value.is_string() ? value.as_string() : "";
  if (kind == "textScore" || kind == "geoNearDistance" || kind == "score" ||
      (metadata_named(kind) & meta::optional & metadata) != 0) {
    const unsigned bit = metadata_named(kind);
    require_metadata(bit, metadata);
    return SortField{Path(metadata_key(bit)), true};
  }
  if (kind != "randVal" && kind != "searchScore" && kind != "vectorSearchScore") {
    fail(illegal_sort_meta, "Illegal $meta sort: {}", document::describe(spec));
  }
  return std::nullopt;
}

bool is_descending(Element field) {
  if (!field.value.is_number()) {
    fail(sort_direction_not_number, "Illegal key in $sort specification: {}: {}", field.key,
         document::describe(field.value));
  }
  // MongoDB rounds a decimal, and truncates a double.
  const double number = document::to_double(field.value);
  const double size = number < 0 ? -number : number;
  if (!(field.value.is(Type::decimal) ? size > 0.5 && size < 1.5 : size >= 1 && size < 2)) {
    fail(sort_direction_out_of_range,
         "$sort key ordering must be 1 (for ascending) or -1 (for descending)");
  }
  return number < 0;
}

// Finds the least of the keys that an index on the sort's fields would hold for a document. So
// fields that pass through one array take their values from the same element.
class KeyMaker {
 public:
  KeyMaker(const SortOrder& order, const Collator* collator) : order_(order), collator_(collator) {}

  // Valid until the next call.
  const std::string& key_of(DocView document) {
    best_.clear();
    walks_.assign(order_.size(), {document.as_value()});
    explore(0);
    return best_;
  }

 private:
  // How far one field's path has been followed.
  struct Walk {
    ValueView value;
    size_t depth = 0;
    bool settled = false;  // the value is final, even if it is an array
    bool whole = false;    // the path's last part has picked it by position
    bool waiting = false;  // at the array whose elements are being tried
  };

  // Stops at the path's end, or at an array.
  static void follow(Walk& walk, const Path& path) {
    for (; !walk.settled && walk.depth < path.size(); ++walk.depth) {
      if (walk.value.is_object()) {
        walk.value = walk.value.as_document()[path[walk.depth]];
      } else if (!walk.value.is_array()) {
        walk = {.settled = true};
      } else {
        return;
      }
    }
    walk.settled = walk.settled || !walk.value.is_array();
  }

  // Moves a walk that waits at an array to the element that its path names, if there is one.
  static bool take_position(Walk& walk, const Path& path) {
    if (walk.depth == path.size() || !array_position(path[walk.depth])) return false;
    const std::string& position = path[walk.depth];
    const DocView array = walk.value.as_document();
    if (!array.contains(position)) return false;
    for (const Element element : array) refuse_ambiguous_position(element.value, position);
    walk = {array[position], walk.depth + 1, false, walk.depth + 1 == path.size()};
    return true;
  }

  // An array that was picked by position is a key as a whole, unless it is empty.
  static void settle_whole_array(Walk& walk) {
    if (walk.value.as_document().empty()) walk.value = ValueView(Type::undefined, {});
    walk.settled = true;
  }

  // A missing `element` stands for the lack of any, in an empty array.
  static Walk enter(Walk walk, const Path& path, ValueView element) {
    if (!walk.waiting) return walk;
    if (walk.depth < path.size()) {
      return element.is_object() ? Walk{element, walk.depth} : Walk{.settled = true};
    }
    return {element.is_missing() ? ValueView(Type::undefined, {}) : element, walk.depth, true};
  }

  // The walks of this level are walks_[first...].
  void explore(size_t first) {
    ValueView array;
    for (size_t i = 0; i < order_.size(); ++i) {
      Walk& walk = walks_[first + i];
      follow(walk, order_[i].path);
      if (walk.settled) continue;
      if (array.is_array() && array.bytes().data() != walk.value.bytes().data()) {
        fail(code::bad_value, "cannot sort with keys that are parallel arrays");
      }
      array = walk.value;
      if (walk.whole) settle_whole_array(walk);
    }
    if (array.is_missing()) return offer(first);
    bool any_waits = false;
    for (size_t i = 0; i < order_.size(); ++i) {
      Walk& walk = walks_[first + i];
      const bool waits = !walk.settled && !take_position(walk, order_[i].path);
      walk.waiting = waits;
      any_waits |= waits;
    }
    if (!any_waits) return explore(first);
    if (array.as_document().empty()) return explore_element(first, {});
    for (const Element element : array.as_document()) explore_element(first, element.value);
  }

  void explore_element(size_t first, ValueView element) {
    const size_t next = first + order_.size();
    walks_.resize(next + order_.size());
    for (size_t i = 0; i < order_.size(); ++i) {
      walks_[next + i] = enter(walks_[first + i], order_[i].path, element);
    }
    explore(next);
  }

  void offer(size_t first) {
    candidate_.clear();
    for (size_t i = 0; i < order_.size(); ++i) {
      const ValueView value = walks_[first + i].value;
      document::append_ordered_key(candidate_,
                                   value.is_missing() ? ValueView(Type::null, {}) : value,
                                   collator_, order_[i].descending);
    }
    if (best_.empty() || candidate_ < best_) best_.swap(candidate_);
  }

  const SortOrder& order_;
  const Collator* collator_;
  std::vector<Walk> walks_;
  std::string best_;
  std::string candidate_;
};

class SortedStream final : public Stream {
 public:
  SortedStream(StreamPtr input, SortOrder order, std::optional<int64_t> limit, ContextPtr context)
      : input_(std::move(input)),
        order_(std::move(order)),
        context_(std::move(context)),
        sorter_(context_, limit) {}

  std::optional<Document> next() override {
    if (input_) consume_input();
    return sorter_.next_document();
  }

 private:
  void consume_input() {
    KeyMaker keys(order_, context_->collator.get());
    while (const std::optional<Document> document = input_->next()) {
      sorter_.add(keys.key_of(*document), *document);
    }
    input_.reset();
  }

  StreamPtr input_;
  SortOrder order_;
  ContextPtr context_;
  Sorter sorter_;
};

}  // namespace

SortOrder parse_sort(DocView spec, unsigned metadata) {
  SortOrder order;
  for (const Element field : spec) {
    if (field.value.is_object()) {
      if (auto by_metadata = parse_meta_sort(field.value.as_document(), metadata)) {
        order.push_back(std::move(*by_metadata));
      }
      continue;
    }
    const bool descending = is_descending(field);
    Path path = parse_field_path(field.key);
    if (std::any_of(order.begin(), order.end(),
                    [&](const SortField& earlier) { return earlier.path == path; })) {
      fail(duplicate_sort_key, "$sort key must not contain duplicates, duplicate: '{}'", field.key);
    }
    if (order.size() == max_sort_keys) fail(too_many_sort_keys, "too many compound keys");
    order.push_back({std::move(path), descending});
  }
  return order;
}

bool sorts_by_metadata(const SortOrder& order) {
  return std::any_of(order.begin(), order.end(),
                     [](const SortField& field) { return is_metadata_key(field.path[0]); });
}

std::string sort_key(DocView document, const SortOrder& order, const Collator* collator) {
  return KeyMaker(order, collator).key_of(document);
}

StreamPtr sorted(StreamPtr input, SortOrder order, std::optional<int64_t> limit,
                 ContextPtr context) {
  return std::make_unique<SortedStream>(std::move(input), std::move(order), limit,
                                        std::move(context));
}

}  // namespace shale::query
