#pragma once

#include "document/vocabulary.hpp"

namespace shale::query::match {

// Whether a $jsonSchema in this valid filter has the keyword `encrypt` or `encryptMetadata`.
bool has_encryption_keywords(DocView filter);

}  // namespace shale::query::match
