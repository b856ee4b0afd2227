#pragma once

// Stored documents as XML again. All of these throw if the nodes are not all there, as when the
// document is removed meanwhile.

#include <functional>

#include "transfer/io/output.hpp"
#include "transfer/xml/parse/event.hpp"
#include "transfer/xml/paths/path.hpp"
#include "transfer/xml/store/library.hpp"

namespace shale::transfer::xml {

// Gives each event, with `left` of the node that it starts.
void replay(Library& library, const StoredDocument& document,
            const std::function<void(Event&, int64_t left)>& take);

void write_document(Library& library, const StoredDocument& document, Output& output);

// Writes the element with this `left` as a document of its own. It gets the namespace declarations
// that it inherits, and the DOCTYPE with its name.
void write_subtree(Library& library, const StoredDocument& document, int64_t left, Output& output);

// `left` of the element that the path leads to. Throws unless there is exactly one.
int64_t locate(Library& library, const StoredDocument& document, const Path& path);

}  // namespace shale::transfer::xml
