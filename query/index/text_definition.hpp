#pragma once

#include "document/vocabulary.hpp"

namespace shale::query {

// A text index as MongoDB lists it.
//
//   key: {a: 1, t: "text"}  becomes  key: {a: 1, _fts: "text", _ftsx: 1}, weights: {t: 1}, ...
struct TextDefinition {
  Document key_pattern;
  // weights, default_language, language_override and textIndexVersion.
  Document options;
};

// `spec` has a valid key pattern of a text index, in either form. Throws MongoDB's errors.
TextDefinition define_text_index(DocView spec);

}  // namespace shale::query
