#pragma once

#include <string>
#include <string_view>

#include "document/view.hpp"

namespace shale::document {

// A language's order of strings. Wherever a `const Collator*` is taken, null means by bytes.
// Immutable, and usable from any thread.
class Collator {
 public:
  virtual ~Collator() = default;

  virtual int compare(std::string_view left, std::string_view right) const = 0;
  // Bytes that sort as compare() does, and are equal for strings that it finds equal.
  virtual std::string sort_key(std::string_view text) const = 0;
  // The collation with every option spelled out, as listIndexes shows it.
  virtual DocView spec() const = 0;
};

inline bool same_collation(const Collator* left, const Collator* right) {
  if (left == nullptr || right == nullptr) return left == right;
  return left->spec().bytes() == right->spec().bytes();
}

}  // namespace shale::document
