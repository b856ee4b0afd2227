#include "translator/tables.hpp"

namespace shale::translator {

Sql table(const Node& node) {
  return Sql::name(fmt::format("{} t{}", node.relation, node.id));
}

Sql column(const Node& node, std::string_view name) {
  return Sql::name('t' + std::to_string(node.id) + '.' + std::string(name));
}

Sql column(const Node& node, int position) {
  return column(node, node.columns[position].name);
}

Sql document_key(const Node& node) {
  return column(node, node.document_key);
}

Sql joins_parent(const Layout& layout, const Node& node) {
  Sql condition;
  for (const auto [own, parents] : node.join) {
    condition.add(sql("{} = {}", column(node, own), column(layout.node(node.parent), parents)),
                  " AND ");
  }
  return condition;
}

Sql same_document(const Node& node, const Node& other) {
  return sql("{} = {}", document_key(node), document_key(other));
}

}  // namespace shale::translator
