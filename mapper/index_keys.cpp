#include "mapper/index_keys.hpp"

#include <openssl/sha.h>

#include <algorithm>
#include <map>

#include "document/ordered_key.hpp"
#include "mapper/key_expansion.hpp"
#include "query/geo/locations.hpp"
#include "query/index/hash.hpp"
#include "query/search/index.hpp"
#include "query/text/text_index.hpp"

namespace shale::mapper {
namespace {

using document::append_ordered_key;
using query::IndexSpec;
using FieldKind = query::IndexField::Kind;

constexpr ErrorCode cannot_build_index_keys{201, "CannotBuildIndexKeys"};
constexpr ErrorCode hashed_array{16766};
constexpr ErrorCode array_beside_wildcard{7246301};

constexpr size_t max_geospatial_keys = 100'000;

ValueView or_null(ValueView value) {
  return value.is_missing() ? ValueView(Type::null, {}) : value;
}

// `leaf_path` is the path of the wildcard field's value, if the index has one.
std::string encode(const IndexSpec& index, std::span<const Reach> fields,
                   ValueView leaf_path = {}) {
  const query::Collator* collator = index.collator.get();
  std::string key;
  for (size_t i = 0; i < fields.size(); ++i) {
    const FieldKind kind = index.fields[i].kind;
    const ValueView value = or_null(fields[i].value);
    if (kind == FieldKind::hashed) {
      append_ordered_key(key, Value(query::index_hash(value, collator)));
      continue;
    }
    if (kind == FieldKind::wildcard) append_ordered_key(key, leaf_path);
    append_ordered_key(key, value, collator, kind == FieldKind::descending);
  }
  return key;
}

void add_key(IndexKeys& keys, std::string key) {
  keys.cut |= key.size() > max_key_bytes;
  keys.keys.push_back(stored_key(std::move(key)));
}

void add_key_unless_sparse(IndexKeys& keys, const IndexSpec& index, std::span<const Reach> fields) {
  const auto is_missing = [](const Reach& field) { return field.value.is_missing(); };
  if (index.sparse && std::all_of(fields.begin(), fields.end(), is_missing)) return;
  add_key(keys, encode(index, fields));
}

void add_wildcard_keys(IndexKeys& keys, const IndexSpec& index, std::span<Reach> fields,
                       DocView document) {
  size_t wildcard = 0;
  while (index.fields[wildcard].kind != FieldKind::wildcard) ++wildcard;
  keys.multikey_fields = 1U << wildcard;
  expand_wildcard(*index.wildcard, document, [&](std::string_view path, ValueView leaf) {
    fields[wildcard].value = leaf;
    add_key(keys, encode(index, fields, Value(path)));
  });
  if (!keys.keys.empty() || fields.size() == 1) return;
  // The document must still be found by the index's other fields.
  const ValueView no_leaf(Type::min_key, {});
  fields[wildcard].value = no_leaf;
  add_key(keys, encode(index, fields, no_leaf));
}

size_t text_position(const IndexSpec& index) {
  size_t text = 0;
  while (index.fields[text].kind != FieldKind::text) ++text;
  return text;
}

// Calls `use` with each key of a text index, and the values that it stands for. A search needs only
// the fields up to the term. A unique index has the others too, since MongoDB's duplicates are
// those of the whole key, in which the term's score follows the term.
template <typename Use>
void expand_text(const IndexSpec& index, std::span<Reach> fields, DocView document, Use use) {
  const size_t text = text_position(index);
  const std::span<const Reach> stored = index.unique ? fields : fields.first(text + 1);
  for (const auto& [term, score] : query::text::score_terms(index.text->passages_of(document))) {
    const Value term_value(term);
    const Value score_value(score);
    fields[text].value = term_value;
    fields[text + 1].value = score_value;
    use(encode(index, stored), fields);
  }
}

void add_text_keys(IndexKeys& keys, const IndexSpec& index, std::span<Reach> fields,
                   DocView document) {
  keys.multikey_fields = 1U << text_position(index);
  expand_text(index, fields, document,
              [&](std::string key, std::span<const Reach>) { add_key(keys, std::move(key)); });
}

// A vector is in no B-tree, and stays whole. No plan asks for the marks of a search index.
void add_search_keys(IndexKeys& keys, const query::search::SearchIndex& index, DocView document) {
  keys.keys = index.keys_of(document);
  if (index.vector_field() != nullptr) return;
  for (std::string& key : keys.keys) key = stored_key(std::move(key));
}

// The ways to go on with a key at one field of a geospatial index.
std::vector<std::string> geospatial_parts(const IndexSpec& index, std::span<const Reach> fields,
                                          size_t position, DocView document) {
  const query::IndexField& field = index.fields[position];
  std::vector<std::string> parts;
  if (field.is_geospatial()) {
    for (const query::geo::Cell cell :
         index.grid ? query::geo::grid_cells(document, field.path, *index.grid)
                    : query::geo::sphere_cells(document, field.path)) {
      append_ordered_key(parts.emplace_back(), Value(cell));
    }
    return parts;
  }
  // Each field's arrays are expanded on their own, so they may be parallel.
  std::vector<Reach> alone(fields.size());
  alone[position] = fields[position];
  expand_arrays(index, alone, [&](std::span<const Reach> values) {
    append_ordered_key(parts.emplace_back(), or_null(values[position].value), index.collator.get(),
                       field.kind == FieldKind::descending);
  });
  return parts;
}

// A document without any location has no keys.
void add_geospatial_keys(IndexKeys& keys, const IndexSpec& index, std::span<const Reach> fields,
                         DocView document) {
  std::vector<std::string> prefixes(1);
  bool has_location = false;
  for (size_t i = 0; i < fields.size(); ++i) {
    std::vector<std::string> parts = geospatial_parts(index, fields, i, document);
    const bool is_location = index.fields[i].is_geospatial();
    has_location |= is_location && !parts.empty();
    if (is_location ? parts.size() > 1 : fields[i].value.is_array())
      keys.multikey_fields |= 1U << i;
    if (parts.empty()) append_ordered_key(parts.emplace_back(), Value::null());
    if (prefixes.size() * parts.size() > max_geospatial_keys) {
      fail(cannot_build_index_keys, "a document cannot have more than {} keys in the index '{}'",
           max_geospatial_keys, index.name);
    }
    std::vector<std::string> longer;
    for (const std::string& prefix : prefixes) {
      for (const std::string& part : parts) longer.push_back(prefix + part);
    }
    prefixes = std::move(longer);
  }
  if (!has_location) return;
  for (std::string& key : prefixes) add_key(keys, std::move(key));
}

void refuse_unindexable_array(const IndexSpec& index, const query::Path& array) {
  if (index.text) {
    fail(cannot_build_index_keys, "Field '{}' of text index contains an array", array.dotted());
  }
  if (index.has(FieldKind::hashed)) {
    fail(hashed_array,
         "Error: hashed indexes do not currently support array values. Found array at path: {}",
         array.dotted());
  }
  if (index.wildcard) {
    fail(array_beside_wildcard,
         "A compound wildcard index cannot hold an array in its regular field '{}'",
         array.dotted());
  }
}

IndexKeys make_keys(const IndexSpec& index, std::span<Reach> fields, DocView document) {
  IndexKeys keys;
  if (index.partial_filter && !index.partial_filter->matches(document)) return keys;

  const auto array = std::find_if(fields.begin(), fields.end(),
                                  [](const Reach& field) { return field.value.is_array(); });
  if (index.search) {
    add_search_keys(keys, *index.search, document);
  } else if (index.is_geospatial()) {
    add_geospatial_keys(keys, index, fields, document);
  } else if (array != fields.end()) {
    refuse_unindexable_array(index, index.fields[array - fields.begin()].path);
    keys.multikey_fields = expand_arrays(index, fields, [&](std::span<const Reach> values) {
      add_key_unless_sparse(keys, index, values);
    });
  } else if (index.text) {
    add_text_keys(keys, index, fields, document);
  } else if (index.wildcard) {
    add_wildcard_keys(keys, index, fields, document);
  } else {
    add_key_unless_sparse(keys, index, fields);
  }
  std::sort(keys.keys.begin(), keys.keys.end());
  keys.keys.erase(std::unique(keys.keys.begin(), keys.keys.end()), keys.keys.end());
  return keys;
}

Document named_values(const IndexSpec& index, std::span<const Reach> values) {
  DocBuilder named;
  size_t i = 0;
  for (const Element field : index.key_pattern) named.add(field.key, or_null(values[i++].value));
  return named.finish();
}

}  // namespace

std::string stored_key(std::string key) {
  if (key.size() <= max_key_bytes) return key;
  unsigned char digest[SHA256_DIGEST_LENGTH];
  SHA256(reinterpret_cast<const unsigned char*>(key.data()), key.size(), digest);
  key.resize(max_key_bytes);
  key.append(reinterpret_cast<const char*>(digest), sizeof digest);
  return key;
}

// A node is a number, and stands for a path that some index field starts with.
struct IndexTree::Nodes {
  static constexpr size_t root = 0;
  // The node of each part of a field's path. None for a wildcard.
  using Route = std::vector<size_t>;

  Route add(const query::Path& path) {
    Route route;
    for (const std::string& part : path) {
      const size_t parent = route.empty() ? root : route.back();
      const auto [child, is_new] = children[parent].try_emplace(part, children.size());
      route.push_back(child->second);
      if (is_new) children.emplace_back();
    }
    return route;
  }

  std::vector<const IndexSpec*> indexes;
  std::vector<std::vector<Route>> routes;                               // by index, then by field
  std::vector<std::map<std::string, size_t, std::less<>>> children{1};  // by node
};

IndexTree::IndexTree(std::vector<const IndexSpec*> indexes) {
  auto nodes = std::make_unique<Nodes>();
  for (const IndexSpec* index : indexes) {
    std::vector<Nodes::Route>& routes = nodes->routes.emplace_back();
    for (const query::IndexField& field : index->fields) {
      routes.push_back(field.kind == FieldKind::wildcard ? Nodes::Route() : nodes->add(field.path));
    }
  }
  nodes->indexes = std::move(indexes);
  nodes_ = std::move(nodes);
}

IndexTree::~IndexTree() = default;

struct KeyCollector::State {
  // Records the field and what is below it, as far as objects lead. Of repeated keys, the first.
  void visit(size_t parent, Element field) {
    const auto child = nodes.children[parent].find(field.key);
    if (child == nodes.children[parent].end()) return;
    const size_t node = child->second;
    if (!values[node].is_missing()) return;
    values[node] = field.value;
    if (!field.value.is_object() || nodes.children[node].empty()) return;
    for (const Element inner : field.value.as_document()) visit(node, inner);
  }

  Reach reach(const IndexTree::Nodes::Route& route) const {
    for (size_t depth = 1; depth <= route.size(); ++depth) {
      const ValueView value = values[route[depth - 1]];
      if (depth == route.size() || value.is_array()) return {value, depth};
    }
    return {};
  }

  const IndexTree::Nodes& nodes;
  std::vector<ValueView> values;  // by node
  std::vector<Reach> fields;      // kept for its memory
};

KeyCollector::KeyCollector(const IndexTree& tree) : state_(new State{*tree.nodes_}) {
  reset();
}

KeyCollector::~KeyCollector() = default;

void KeyCollector::visit(Element field) {
  state_->visit(IndexTree::Nodes::root, field);
}

std::vector<IndexKeys> KeyCollector::finish(DocView document) {
  const IndexTree::Nodes& nodes = state_->nodes;
  std::vector<IndexKeys> keys;
  keys.reserve(nodes.indexes.size());
  try {
    for (size_t i = 0; i < nodes.indexes.size(); ++i) {
      state_->fields.clear();
      for (const auto& route : nodes.routes[i]) state_->fields.push_back(state_->reach(route));
      keys.push_back(make_keys(*nodes.indexes[i], state_->fields, document));
    }
  } catch (const Error&) {
    reset();
    throw;
  }
  reset();
  return keys;
}

void KeyCollector::reset() {
  state_->values.assign(state_->nodes.children.size(), ValueView());
}

Document key_value(const IndexSpec& index, DocView document, std::string_view key) {
  std::vector<Reach> fields;
  for (const query::IndexField& field : index.fields) {
    fields.push_back(follow(document.as_value(), field.path));
  }
  if (index.is_geospatial()) return named_values(index, fields);
  Document result;
  if (index.text) {
    expand_text(index, fields, document, [&](std::string each, std::span<const Reach> values) {
      if (stored_key(std::move(each)) == key) result = named_values(index, values);
    });
    return result;
  }
  expand_arrays(index, fields, [&](std::span<const Reach> values) {
    if (!result.empty() || stored_key(encode(index, values)) != key) return;
    result = named_values(index, values);
  });
  return result;
}

}  // namespace shale::mapper
