#pragma once

// How $text reads a text index: one key for each term of the search.

#include "query/text/text_search.hpp"
#include "translator/index/candidate.hpp"

namespace shale::translator {

// Binds the selection's $text to the text index, and returns that one's position. Throws MongoDB's
// errors if there is none, or the selection asks for another way of reading.
size_t bind_text_search(const query::Selection& selection, std::span<const IndexFacts> indexes);

// Nothing unless the conditions hold a bound $text and an equality on each field before the text.
std::optional<Candidate> text_candidate(std::span<const IndexFacts> indexes, size_t index,
                                        Conjunction conditions, const query::Collator* collator);

}  // namespace shale::translator
