#pragma once

// Paths in the part of XPath that can be matched while a document streams by:
//
//   /book/title    //chapter//@id    /m:a/*/m:*    //*:title    //{urn:x}title/@xml:lang
//
// A path that does not start with '/' may start at any depth.

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace shale::transfer::xml {

// Prefixes and their namespaces. The empty prefix stands for elements that have none.
using Prefixes = std::map<std::string, std::string, std::less<>>;

// From PREFIX=URI, or =URI.
Prefixes parse_prefixes(const std::vector<std::string>& bindings);

struct Step {
  bool any_depth = false;
  bool attribute = false;
  std::optional<std::string> uri;  // nothing for any
  std::optional<std::string> local;
};

struct Path {
  std::vector<Step> steps;

  // Throws Error.
  static Path parse(std::string_view text, const Prefixes& prefixes = {});
  // One spelling for paths with the same steps. It needs no prefixes.
  std::string canonical() const;
};

}  // namespace shale::transfer::xml
