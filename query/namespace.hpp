#pragma once

#include <compare>
#include <string>

namespace shale::query {

// The name of a collection or a view.
struct Namespace {
  std::string database;
  std::string collection;

  std::string full_name() const { return database + '.' + collection; }
  auto operator<=>(const Namespace&) const = default;
};

}  // namespace shale::query
