#include "query/update/array_filters.hpp"

#include <algorithm>
#include <cctype>

#include "document/options.hpp"
#include "document/text.hpp"

namespace shale::query::update {
namespace {

std::string_view identifier_in(std::string_view part) {
  return part.substr(2, part.size() - 3);
}

// Finds the one name that all of a filter's paths start with.
void find_identifier(DocView filter, std::optional<std::string_view>& identifier) {
  for (const auto [key, value] : filter) {
    if (key == "$and" || key == "$or" || key == "$nor") {
      for (const Element clause : value.as_document()) {
        find_identifier(clause.value.as_document(), identifier);
      }
    }
    if (key.starts_with('$')) continue;
    const std::string_view name = key.substr(0, key.find('.'));
    if (identifier && name != identifier) {
      fail(code::failed_to_parse,
           "Error parsing array filter :: caused by :: Expected a single top-level field name, "
           "found '{}' and '{}'",
           *identifier, name);
    }
    identifier = name;
  }
}

std::string_view identifier_of(DocView filter) {
  std::optional<std::string_view> name;
  find_identifier(filter, name);
  if (!name) {
    fail(code::failed_to_parse,
         "Cannot use an expression without a top-level field name in arrayFilters");
  }
  const auto is_alphanumeric = [](unsigned char letter) { return std::isalnum(letter) != 0; };
  if (name->empty() || name->front() < 'a' ||
      !std::all_of(name->begin(), name->end(), is_alphanumeric)) {
    fail(code::bad_value,
         "Error parsing array filter :: caused by :: The top-level field name must be an "
         "alphanumeric string beginning with a lowercase letter, found '{}'",
         *name);
  }
  return *name;
}

}  // namespace

ArrayFilters::ArrayFilters(DocView specs, const ContextPtr& context) {
  for (const auto [position, spec] : specs) {
    document::require_type("arrayFilters", position, spec, Type::object);
    Filter filter(spec.as_document(), context, FilterUse::plain);
    const std::string_view identifier = identifier_of(spec.as_document());
    if (!entries_.emplace(identifier, Entry{std::move(filter)}).second) {
      fail(code::failed_to_parse,
           "Found multiple array filters with the same top-level field name {}", identifier);
    }
  }
}

void ArrayFilters::use(std::string_view part, std::string_view path) {
  const std::string_view identifier = identifier_in(part);
  if (identifier.empty()) return;
  const auto found = entries_.find(identifier);
  if (found == entries_.end()) {
    fail(code::bad_value, "No array filter found for identifier '{}' in path '{}'", identifier,
         path);
  }
  found->second.used = true;
}

void ArrayFilters::require_all_used(DocView update) const {
  for (const auto& [identifier, entry] : entries_) {
    if (entry.used) continue;
    fail(code::failed_to_parse,
         "The array filter for identifier '{}' was not used in the update {}", identifier,
         document::describe(update));
  }
}

bool ArrayFilters::selects(std::string_view part, ValueView element) const {
  const std::string_view identifier = identifier_in(part);
  return identifier.empty() ||
         entries_.find(identifier)
             ->second.filter.matches(DocBuilder().add(identifier, element).finish());
}

}  // namespace shale::query::update
