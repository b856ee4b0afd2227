#pragma once

#include <memory>
#include <vector>

#include "document/collator.hpp"
#include "document/vocabulary.hpp"
#include "query/namespace.hpp"

namespace shale::storage {

using query::Namespace;

// A collection or a view, as listCollections shows it.
struct CollectionInfo {
  Namespace name;
  Value uuid;
  // Storage acts on capped, size, max, validator, validationLevel, validationAction, collation,
  // viewOn, mapping and pins, and keeps the rest as given. The last two are Shale's own: see
  // mapper/mapping/mapping.hpp, and [{path: "a.b", storage: "whole" or "columns"}].
  Document options;
  std::shared_ptr<const document::Collator> collator;

  bool is_view() const { return options.contains("viewOn"); }
  bool is_mapped() const { return options.contains("mapping"); }
  // Whether it has no tables of its own. To all but readers, it is then a view.
  bool is_read_only() const { return is_view() || is_mapped(); }
  bool is_capped() const {
    return options["capped"].is(Type::boolean) && options["capped"].as_bool();
  }
};

}  // namespace shale::storage
