#pragma once

#include "document/options.hpp"
#include "document/vocabulary.hpp"

namespace shale::query {

// The options of a stage whose specification must be an object.
inline document::Options stage_options_of(std::string_view stage, ValueView spec,
                                          std::span<const document::Option> declared) {
  if (!spec.is_object()) {
    fail(code::failed_to_parse, "the {} stage specification must be an object, found {}", stage,
         type_name(spec.type()));
  }
  return {stage, spec.as_document(), declared};
}

}  // namespace shale::query
