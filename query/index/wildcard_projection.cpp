#include "query/index/wildcard_projection.hpp"

#include <algorithm>

#include "document/number.hpp"

namespace shale::query {
namespace {

bool is_within(std::string_view path, std::string_view ancestor) {
  return path.starts_with(ancestor) &&
         (path.size() == ancestor.size() || path[ancestor.size()] == '.');
}

bool any_holds(const std::vector<std::string>& listed, std::string_view path) {
  return std::any_of(listed.begin(), listed.end(),
                     [&](const std::string& entry) { return is_within(path, entry); });
}

bool any_within(const std::vector<std::string>& listed, std::string_view path) {
  return std::any_of(listed.begin(), listed.end(),
                     [&](const std::string& entry) { return is_within(entry, path); });
}

}  // namespace

WildcardProjection::WildcardProjection(const Path& root, DocView projection) {
  if (!root.empty()) {
    included_.push_back(root.dotted());
    return;
  }
  add("", projection);
  // _id is left out unless it is asked for, and is the one path that an exclusion may include.
  const bool id_included = any_within(included_, "_id");
  std::erase(excluded_, "_id");
  if (!excluded_.empty()) included_.clear();
  if (included_.empty() && !id_included) excluded_.emplace_back("_id");
  std::sort(included_.begin(), included_.end());
  std::sort(excluded_.begin(), excluded_.end());
}

void WildcardProjection::add(const std::string& prefix, DocView projection) {
  for (const auto [key, value] : projection) {
    std::string path = prefix + std::string(key);
    if (value.is_object()) {
      add(path + '.', value.as_document());
    } else {
      (document::is_truthy(value) ? included_ : excluded_).push_back(std::move(path));
    }
  }
}

WildcardProjection::Coverage WildcardProjection::coverage(std::string_view dotted) const {
  if (included_.empty()) {
    if (any_holds(excluded_, dotted)) return Coverage::none;
    return any_within(excluded_, dotted) ? Coverage::part : Coverage::all;
  }
  if (any_holds(included_, dotted)) return Coverage::all;
  return any_within(included_, dotted) ? Coverage::part : Coverage::none;
}

bool WildcardProjection::holds_value_at(std::string_view dotted) const {
  return included_.empty() ? !any_holds(excluded_, dotted) : any_holds(included_, dotted);
}

}  // namespace shale::query
