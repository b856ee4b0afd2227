#pragma once

#include <memory>

#include "document/collator.hpp"

namespace shale::query {

// The ICU collator of a `collation` option; null for {locale: "simple"}. Throws MongoDB's errors.
std::shared_ptr<const document::Collator> make_collator(document::DocView spec);

}  // namespace shale::query
