#include "server/commands/read/return_key.hpp"

#include "query/match/traversal.hpp"

namespace shale::server {
namespace {

using query::Path;
using storage::Explanation;

class KeyStream final : public query::Stream {
 public:
  KeyStream(query::StreamPtr input, std::vector<Path> fields)
      : input_(std::move(input)), fields_(std::move(fields)) {}

  std::optional<Document> next() override {
    const std::optional<Document> document = input_->next();
    if (!document) return std::nullopt;
    DocBuilder key;
    for (const Path& field : fields_) {
      query::match::any_reached(
          document->as_value(), field, query::match::Leaf::array_only, [&](ValueView value) {
            key.add(field.dotted(), value.is_missing() ? ValueView(Type::null, {}) : value);
            return true;
          });
    }
    return key.finish();
  }

 private:
  query::StreamPtr input_;
  std::vector<Path> fields_;
};

std::vector<Path> key_fields(const Explanation& plan) {
  if (plan.access == Explanation::Access::by_id) return {Path("_id")};
  if (plan.indexes.empty()) return {};
  const DocView spec = plan.indexes[0].spec;
  bool plain = plan.indexes.size() == 1 && !plan.indexes[0].multikey && !spec.contains("collation");
  std::vector<Path> fields;
  for (const auto [dotted, kind] : spec["key"].as_document()) {
    plain = plain && kind.is_number() && !dotted.ends_with("$**");
    fields.emplace_back(dotted);
  }
  if (plain) return fields;
  fail(code::not_implemented,
       "Shale does not support the find option 'returnKey' with several indexes, or with one that "
       "is multikey, hashed, wildcard or collated");
}

}  // namespace

query::StreamPtr find_index_keys(storage::Collection& collection, query::Selection selection) {
  std::vector<Path> fields =
      key_fields(collection.explain(selection, storage::Collection::Purpose::find, false));
  selection.needs = {};
  for (const Path& field : fields) selection.needs.add(query::match::up_to_first_position(field));
  return std::make_unique<KeyStream>(collection.find(std::move(selection)), std::move(fields));
}

}  // namespace shale::server
