#include "transfer/branches.hpp"

#include <algorithm>

#include "document/number.hpp"
#include "document/text.hpp"
#include "query/collation.hpp"

namespace shale::transfer {
namespace {

void read_fields(ValueView fields, Query& query) {
  bool names_id = false;
  for (const auto [key, value] : fields.as_document()) {
    const bool is_flag = value.is_number() || value.is(Type::boolean);
    if (fields.is_array() && value.is_string()) {
      query.fields.emplace_back(value.as_string());
    } else if (fields.is_object() && is_flag && document::is_truthy(value)) {
      query.fields.emplace_back(key);
    } else if (fields.is_object() && is_flag && key == "_id") {
      names_id = true;
    } else {
      fail(code::bad_value, "fields lists the paths to keep, so it cannot be {}",
           document::describe(fields));
    }
  }
  query.with_id = !names_id;
  if (names_id && query.fields.empty()) fail(code::bad_value, "fields names no path to keep");
}

query::Path field_path(std::string_view dotted) {
  query::Path path(dotted);
  const auto is_wrong = [](const std::string& part) {
    return part.empty() || part.find('\0') != std::string::npos ||
           (part.starts_with('$') && !query::is_db_ref_key(part));
  };
  if (path.empty() || std::ranges::any_of(path, is_wrong)) {
    fail(code::bad_value, "\"{}\" is not the path of a field", dotted);
  }
  return path;
}

// A projection may not name both a path and one below it.
Document projection_of(const query::Dependencies& read) {
  if (read.whole_document) return {};
  std::vector<query::Path> paths = read.paths;
  std::ranges::sort(paths, std::ranges::lexicographical_compare);
  DocBuilder projection;
  const query::Path* last = nullptr;
  for (const query::Path& path : paths) {
    if (last != nullptr && path.starts_with(*last)) continue;
    projection.add(path.dotted(), 1);
    last = &path;
  }
  if (std::ranges::none_of(paths, [](const query::Path& path) { return path[0] == "_id"; })) {
    projection.add("_id", 0);
  }
  return projection.finish();
}

void add_fields_of(const Query& query, query::Dependencies& read) {
  read.whole_document |= query.fields.empty();
  for (const std::string& field : query.fields) read.add(field_path(field));
  if (query.with_id) read.add(query::Path("_id"));
}

}  // namespace

Query Query::parse(DocView specification) {
  Query query;
  for (const auto [key, value] : specification) {
    if (key == "fields" && value.is_container()) {
      read_fields(value, query);
    } else if (key == "filter" && value.is_object()) {
      query.filter = Document(value.as_document());
    } else if (key == "elements" && value.is_object()) {
      query.elements = Document(value.as_document());
    } else {
      fail(code::bad_value,
           "a query has the form {{filter: {{…}}, fields: […], elements: {{…}}}}, without {}: {}",
           key, document::describe(value));
    }
  }
  return query;
}

Branches::Need& Branches::Need::at(const query::Path& path) {
  Need* need = this;
  for (const std::string& part : path) {
    const auto found = std::ranges::find(need->children, part, &Need::key);
    need = found != need->children.end() ? &*found : &need->children.emplace_back(Need{part});
  }
  return *need;
}

const Branches::Need* Branches::Need::child(std::string_view name) const {
  const auto found = std::ranges::find(children, name, &Need::key);
  return found != children.end() ? &*found : nullptr;
}

Branches::Branches(const std::vector<Query>& queries, DocView collation) {
  query::Dependencies read;
  for (const Query& query : queries) add_fields_of(query, read);
  if (queries.size() == 1 && queries[0].elements.empty()) {
    filter_ = queries[0].filter;
    projection_ = projection_of(read);
    return;
  }

  const auto context = std::make_shared<query::Context>();
  if (!collation.empty()) context->collator = query::make_collator(collation);
  ArrayBuilder filters;
  for (const Query& query : queries) {
    branches_.push_back(branch_of(query, context, read));
    filters.add(query.filter);
  }
  if (std::ranges::none_of(queries, &Document::empty, &Query::filter)) {
    filter_ = Document{{"$or", filters.finish()}};
  }
  projection_ = projection_of(read);
}

// Adds to `read` what the query's conditions look at.
Branches::Branch Branches::branch_of(const Query& query, const query::ContextPtr& context,
                                     query::Dependencies& read) {
  Branch branch{query::Filter(query.filter, context), {.whole = query.fields.empty()}};
  branch.filter.add_dependencies(read);
  std::vector<query::Path> fields(query.fields.begin(), query.fields.end());
  if (query.with_id) fields.emplace_back("_id");
  for (const query::Path& field : fields) branch.root.at(field).whole = true;

  for (const auto [array, filter] : query.elements) {
    const query::Path path = field_path(array);
    const auto overlaps = [&](const query::Path& field) {
      return field.starts_with(path) || path.starts_with(field);
    };
    if (!filter.is_object() || (!branch.root.whole && std::ranges::none_of(fields, overlaps))) {
      fail(code::bad_value, "elements takes a filter for an array among the fields, unlike \"{}\"",
           array);
    }
    query::Dependencies inner;
    branch.root.at(path).elements.emplace(filter.as_document(), context).add_dependencies(inner);
    if (inner.whole_document) read.add(path);
    for (const query::Path& below : inner.paths) {
      if (!below.empty()) read.add(query::Path(path.dotted() + '.' + below.dotted()));
    }
  }
  return branch;
}

Document Branches::prune(const Document& document) const {
  if (branches_.empty()) return document;
  std::vector<Reader> readers;
  for (const Branch& branch : branches_) {
    if (branch.filter.matches(document)) readers.push_back({&branch.root, branch.root.whole});
  }
  return keep_fields(document, readers);
}

Value Branches::keep(ValueView value, const std::vector<Reader>& readers) {
  if (readers.empty()) return {};
  const auto takes_all = [&](const Reader& reader) {
    return reader.whole && (reader.need == nullptr || !value.is_container() ||
                            (reader.need->children.empty() && !reader.need->elements));
  };
  if (std::ranges::any_of(readers, takes_all)) return value;
  if (value.is_object()) return keep_fields(value.as_document(), readers);
  return value.is_array() ? keep_elements(value.as_document(), readers) : Value();
}

Document Branches::keep_fields(DocView fields, const std::vector<Reader>& readers) {
  DocBuilder kept;
  std::vector<Reader> inner;
  for (const auto [key, value] : fields) {
    inner.clear();
    for (const auto [need, whole] : readers) {
      const Need* child = need != nullptr ? need->child(key) : nullptr;
      if (whole || child != nullptr) inner.push_back({child, whole || child->whole});
    }
    kept.add(key, keep(value, inner));
  }
  return kept.finish();
}

Value Branches::keep_elements(DocView elements, const std::vector<Reader>& readers) {
  ArrayBuilder kept;
  std::vector<Reader> inner;
  for (const Element element : elements) {
    inner.clear();
    std::ranges::copy_if(readers, std::back_inserter(inner), [&](const Reader& reader) {
      return reader.need == nullptr || !reader.need->elements ||
             (element.value.is_object() &&
              reader.need->elements->matches(element.value.as_document()));
    });
    kept.add(keep(element.value, inner));
  }
  return kept.finish();
}

}  // namespace shale::transfer
