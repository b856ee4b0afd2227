#include "query/update/description.hpp"

#include <algorithm>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "query/array_values.hpp"

namespace shale::query {
namespace {

struct FieldChange {
  std::string_view key;
  ValueView before;  // missing if the field is added
  ValueView after;   // missing if it is removed
};

bool fits_in_path(const FieldChange& change) {
  return !change.key.empty() && change.key.find('.') == std::string_view::npos;
}

// Nothing unless `after` is the fields of `before` that it keeps, in their order, and then new
// ones.
std::optional<std::vector<FieldChange>> changed_fields(DocView before, DocView after) {
  std::unordered_map<std::string_view, ValueView> later;
  for (const auto [key, value] : after) {
    if (!later.emplace(key, value).second) return std::nullopt;
  }
  std::unordered_set<std::string_view> seen;
  std::vector<FieldChange> changes;
  auto next = after.begin();
  for (const auto [key, value] : before) {
    if (!seen.insert(key).second) return std::nullopt;
    const auto kept = later.find(key);
    if (kept == later.end()) {
      changes.push_back({key, value, {}});
      continue;
    }
    if ((next++)->key != key) return std::nullopt;
    if (!value.identical(kept->second)) changes.push_back({key, value, kept->second});
  }
  for (; next != after.end(); ++next) changes.push_back({next->key, {}, next->value});
  if (!std::all_of(changes.begin(), changes.end(), fits_in_path)) return std::nullopt;
  return changes;
}

class Description {
 public:
  // `prefix` is empty or ends in a dot. False, with nothing added, if paths cannot express it.
  bool add_object(const std::string& prefix, DocView before, DocView after) {
    const auto changes = changed_fields(before, after);
    if (!changes) return false;
    for (const FieldChange& change : *changes) {
      add(prefix + std::string(change.key), change.before, change.after);
    }
    return true;
  }

  Document finish() {
    return {{"updatedFields", updated_.finish()},
            {"removedFields", removed_.finish()},
            {"truncatedArrays", truncated_.finish()}};
  }

 private:
  void add(const std::string& path, ValueView before, ValueView after) {
    if (after.is_missing()) {
      removed_.add(path);
    } else if (!add_parts(path, before, after)) {
      updated_.add(path, after);
    }
  }

  // False if the value is better given whole.
  bool add_parts(const std::string& path, ValueView before, ValueView after) {
    if (before.type() != after.type() || !before.is_container()) return false;
    const DocView old_parts = before.as_document();
    const DocView new_parts = after.as_document();
    if (old_parts.empty() || new_parts.empty()) return false;
    return before.is_object() ? add_object(path + '.', old_parts, new_parts)
                              : add_array(path, values_of(old_parts), values_of(new_parts));
  }

  // When elements have shifted, most of them differ, and the whole array is shorter.
  bool add_array(const std::string& path, std::vector<ValueView> before,
                 const std::vector<ValueView>& after) {
    const size_t old_size = before.size();
    before.resize(after.size());
    std::vector<size_t> changed;
    for (size_t i = 0; i < after.size(); ++i) {
      if (!before[i].identical(after[i])) changed.push_back(i);
    }
    const size_t overwritten = changed.size() - (after.size() - std::min(old_size, after.size()));
    if (old_size != after.size() && 2 * overwritten > after.size()) return false;

    if (after.size() < old_size) {
      truncated_.add(Document{{"field", path}, {"newSize", static_cast<int32_t>(after.size())}});
    }
    for (const size_t i : changed) add(fmt::format("{}.{}", path, i), before[i], after[i]);
    return true;
  }

  DocBuilder updated_;
  ArrayBuilder removed_;
  ArrayBuilder truncated_;
};

}  // namespace

std::optional<Document> describe_update(DocView before, DocView after) {
  Description description;
  if (!description.add_object("", before, after)) return std::nullopt;
  return description.finish();
}

}  // namespace shale::query
