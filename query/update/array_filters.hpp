#pragma once

#include <map>
#include <string>
#include <string_view>

#include "query/match/filter.hpp"

namespace shale::query::update {

// The `arrayFilters` option: for each identifier, the elements that $[identifier] stands for.
class ArrayFilters {
 public:
  ArrayFilters() = default;
  // `specs` is an array. Throws MongoDB's errors.
  ArrayFilters(DocView specs, const ContextPtr& context);

  // Notes that `path` has the part, $[] or $[identifier]. Throws if there is no such filter.
  void use(std::string_view part, std::string_view path);
  // Throws if a filter is not used by any path of `update`.
  void require_all_used(DocView update) const;

  // The part must have been used.
  bool selects(std::string_view part, ValueView element) const;

 private:
  struct Entry {
    Filter filter;
    bool used = false;
  };

  std::map<std::string, Entry, std::less<>> entries_;
};

}  // namespace shale::query::update
