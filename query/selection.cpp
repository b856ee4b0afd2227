#include "query/selection.hpp"

#include "query/text/text_search.hpp"

namespace shale::query {

Document annotated(DocView document, const Selection& selection) {
  const TextSearch* search = selection.filter.text();
  return search != nullptr ? search->scored(document) : Document(document);
}

}  // namespace shale::query
