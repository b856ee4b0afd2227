#include "mapper/writing/repeats.hpp"

#include "document/compare.hpp"
#include "mapper/writing/values.hpp"

namespace shale::mapper {

void RepeatedRows::reconcile(RowEdit& edit) {
  const WriteTable& table = edit.table();
  const ValueView state = edit.stored(row_field);
  if (!table.may_repeat || state.is_missing()) return;
  std::string key;
  for (size_t slot = 0; slot < table.key.size(); ++slot) {
    key += table.columns[table.key[slot]].quoted_name;
    key += state.as_document().at(slot).bytes();
  }
  for (int column = 0; column < std::ssize(table.columns); ++column) {
    const WriteColumn& shown = table.columns[column];
    const bool is_change = edit.assigns(column);
    if (!is_change && shown.shown.empty()) continue;
    const std::string path =
        is_change ? edit.value(column).path : path_to(edit.path(), shown.shown.dotted());
    const Mention mention{{path, edit.value(column).value}, is_change, intent_.gives(path)};
    if (!is_change && !mention.is_given) continue;
    const auto [place, is_first] =
        mentions_.try_emplace({table.quoted_name, key, shown.name}, mention);
    const Mention& earlier = place->second;
    if (is_first || (!is_change && !earlier.is_change)) continue;
    // Equal results do not make two increments one.
    if (!is_change || !earlier.is_change || !mention.is_given || !earlier.is_given ||
        !document::equal(mention.shown.value, earlier.shown.value)) {
      refuse_path(path, fmt::format("it is the same column of the same row of {} as '{}'. Update "
                                    "only one of them, or set both to one value",
                                    table.name.dotted(), earlier.shown.path));
    }
    edit.postpone(column);
  }
}

}  // namespace shale::mapper
