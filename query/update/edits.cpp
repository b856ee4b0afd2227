#include "query/update/edits.hpp"

#include <algorithm>
#include <optional>

#include "query/update/tree.hpp"

namespace shale::query {
namespace {

std::optional<Edit::Kind> edit_kind(std::string_view name) {
  if (name == "$set") return Edit::Kind::set;
  if (name == "$inc") return Edit::Kind::increment;
  if (name == "$push") return Edit::Kind::push;
  return std::nullopt;
}

bool is_plain(Element field) {
  return !field.value.is_container() && field.key != "_id" && !field.key.starts_with('$') &&
         field.key.find('.') == std::string_view::npos;
}

}  // namespace

std::vector<Edit> plain_edits(const UpdateSpec& spec) {
  if (spec.update.is_array() || is_replacement(spec.update)) return {};
  std::vector<Edit> edits;
  for (const auto [name, fields] : spec.update.as_document()) {
    const std::optional<Edit::Kind> kind = edit_kind(name);
    for (const Element field : fields.as_document()) {
      if (!is_plain(field) || (!kind && name != "$setOnInsert")) return {};
      if (kind) edits.push_back({*kind, field.key, field.value});
    }
  }
  std::sort(edits.begin(), edits.end(), [](const Edit& left, const Edit& right) {
    return update::FieldOrder()(left.key, right.key);
  });
  return edits;
}

}  // namespace shale::query
