#pragma once

#include <memory>
#include <string>

#include "document/collator.hpp"

namespace shale::query {

// The ICU collator of a `collation` option; null for {locale: "simple"}. Throws MongoDB's errors.
std::shared_ptr<const document::Collator> make_collator(document::DocView spec);

// Two versions of ICU may give one string different keys.
std::string collation_version();

}  // namespace shale::query
