#include "query/selection.hpp"

#include "query/geo/near.hpp"
#include "query/metadata.hpp"
#include "query/text/text_search.hpp"

namespace shale::query {

void order_by_distance(Selection& selection) {
  selection.sort = {{Path(metadata_key(meta::geo_near_distance))}};
  selection.with_metadata = true;
}

bool is_ordered_by_distance(const Selection& selection) {
  return selection.sort.size() == 1 && !selection.sort[0].descending &&
         selection.sort[0].path == Path(metadata_key(meta::geo_near_distance));
}

Document annotated(DocView document, const Selection& selection) {
  if (const geo::Near* near = selection.filter.near()) return near->measured(document);
  const TextSearch* search = selection.filter.text();
  return search != nullptr ? search->scored(document) : Document(document);
}

}  // namespace shale::query
