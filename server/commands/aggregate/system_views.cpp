#include "server/commands/aggregate/system_views.hpp"

namespace shale::server {

Document system_views_definition(const std::string& database) {
  const Document is_view{{"db", database}, {"options.viewOn", Document{{"$exists", true}}}};
  const Document entry{{"_id", "$ns"},
                       {"viewOn", "$options.viewOn"},
                       {"pipeline", "$options.pipeline"},
                       {"collation", "$options.collation"}};
  return {{"viewOn", ""},
          {"pipeline",
           Value::array({Document{{"$listClusterCatalog", Document()}},
                         Document{{"$match", is_view}}, Document{{"$replaceWith", entry}}})}};
}

}  // namespace shale::server
