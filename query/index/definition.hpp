#pragma once

// From the specification that a client sends to the one that is stored and listed.

#include "query/context.hpp"

namespace shale::query {

// Checks `spec`, spells out its defaults and puts its fields in MongoDB's order. `collator` is the
// collection's. Any spec with the key {_id: 1} gives that of _id_, if the collection has that
// index. Throws MongoDB's errors.
Document define_index(DocView spec, const Collator* collator, bool has_id_index = true);

// `spec` without the fields that define_index() does not know.
Document without_unknown_options(DocView spec);

// A stored spec with some options replaced. Those that `changes` sets to false are removed.
Document with_options(DocView spec, DocView changes);

// Whether a client may make this index under apiStrict.
bool is_in_stable_api(DocView spec);

}  // namespace shale::query
