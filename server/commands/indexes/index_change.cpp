#include "server/commands/indexes/index_change.hpp"

#include <algorithm>

#include "query/index/definition.hpp"
#include "query/index/index_spec.hpp"
#include "query/time_series/indexes.hpp"
#include "server/commands/indexes/index_lookup.hpp"

namespace shale::server {
namespace {

using query::IndexSpec;
using Kind = query::IndexField::Kind;

constexpr ErrorCode hide_clustered_index{6011800};

constexpr Option index_options[] = {
    {"name", Type::string},
    {"keyPattern", Type::object},
    {"expireAfterSeconds", TypeSet::numbers()},
    {"hidden", lenient_flag},
    {"unique", lenient_flag},
    {"prepareUnique", lenient_flag},
    {"forceNonUnique", lenient_flag},
};

void check_combination(const Options& options) {
  if (options.has("name") == options.has("keyPattern")) {
    fail(code::invalid_options, "Must specify either index name or key pattern.");
  }
  const auto given = {"expireAfterSeconds", "hidden", "unique", "prepareUnique", "forceNonUnique"};
  if (std::none_of(given.begin(), given.end(), [&](auto name) { return options.has(name); })) {
    fail(code::invalid_options, "no expireAfterSeconds, hidden, unique, or prepareUnique field");
  }
  if (options.has("unique") && options.has("forceNonUnique")) {
    fail(code::invalid_options, "an index cannot be made unique and non-unique at once");
  }
  for (const std::string_view name : {"unique", "forceNonUnique"}) {
    if (options.has(name) && !options.flag(name)) fail(code::bad_value, "'{}' must be true", name);
  }
}

// Gathers the new values of one index's options, and reports them.
class IndexChange {
 public:
  IndexChange(const IndexSpec& index, const Options& options, DocBuilder& reply)
      : index_(index), options_(options), reply_(reply) {}

  Document gather() && {
    if (options_.has("expireAfterSeconds")) change_expiry();
    if (options_.has("hidden")) change_hidden();
    if (options_.has("unique") && !is_unique()) make_unique();
    if (options_.has("forceNonUnique") && index_.unique) make_non_unique();
    if (options_.has("prepareUnique") && !is_unique()) change_prepare_unique();
    return changes_.finish();
  }

 private:
  bool is_id() const { return index_.name == query::id_index_name; }
  bool is_unique() const { return index_.unique || is_id(); }

  void change_expiry() {
    if (is_id() || index_.fields.size() > 1 || index_.wildcard) {
      fail(code::invalid_options, "TTL indexes are single-field indexes, and not on _id");
    }
    const int64_t seconds = std::min<int64_t>(options_.integer("expireAfterSeconds"),
                                              std::numeric_limits<int32_t>::max());
    if (seconds < 0) fail(code::invalid_options, "expireAfterSeconds cannot be less than 0");
    changes_.add("expireAfterSeconds", Value::narrowest(seconds));
    if (const auto old = index_.expire_after_seconds) reply_.add("expireAfterSeconds_old", *old);
    reply_.add("expireAfterSeconds_new", seconds);
  }

  void change_hidden() {
    if (is_id()) fail(code::bad_value, "can't hide _id index");
    if (options_.flag("hidden") != index_.hidden) toggle("hidden", index_.hidden);
  }

  void make_unique() {
    if (!index_.prepare_unique) {
      fail(code::invalid_options, "Cannot make index unique: set 'prepareUnique: true' first");
    }
    changes_.add("unique", true).add("prepareUnique", false);
    reply_.add("unique_new", true);
  }

  void make_non_unique() {
    // Its keys have another form.
    if (index_.text) fail(code::invalid_options, "a unique text index cannot be made non-unique");
    changes_.add("unique", false);
    reply_.add("forceNonUnique_new", true);
  }

  void change_prepare_unique() {
    if (options_.flag("prepareUnique") == index_.prepare_unique) return;
    if (options_.has("expireAfterSeconds") || options_.has("hidden") || options_.has("unique")) {
      fail(code::invalid_options, "prepareUnique cannot be combined with any other modification");
    }
    if (index_.wildcard || index_.has(Kind::hashed) || index_.has(Kind::text)) {
      fail(code::invalid_options, "a hashed, wildcard or text index cannot be made unique");
    }
    toggle("prepareUnique", index_.prepare_unique);
  }

  void toggle(const std::string& name, bool old) {
    changes_.add(name, !old);
    reply_.add(name + "_old", old).add(name + "_new", !old);
  }

  const IndexSpec& index_;
  const Options& options_;
  DocBuilder& reply_;
  DocBuilder changes_;
};

// The index's new spec. Nothing if it stays as it is.
std::optional<Document> changed_spec(Request& request, const storage::CollectionInfo& info,
                                     DocView option, DocBuilder& reply) {
  const Namespace& name = info.name;
  const Options options("collMod.index", option, index_options);
  check_combination(options);
  const auto indexes = storage::list_indexes(*request.op(), name);
  const IndexSpec index(find_index(indexes, options[options.has("name") ? "name" : "keyPattern"]));
  if (index.spec.contains("clustered")) {
    fail(options.has("hidden") ? hide_clustered_index : code::index_not_found,
         "collMod's 'index' cannot change the clustered index");
  }
  const Document changes = IndexChange(index, options, reply).gather();
  if (changes.empty()) return std::nullopt;
  Document spec = query::with_options(index.spec, changes);
  check_may_hide(name, spec);
  if (const auto series = query::time_series_of(info.options)) {
    query::check_time_series_index(*series, spec);
  }
  return spec;
}

}  // namespace

void change_index(Request& request, const storage::CollectionInfo& info, DocView option,
                  DocBuilder& reply) {
  if (const auto spec = changed_spec(request, info, option, reply)) {
    storage::change_index(*request.op(), info.name, *spec);
  }
}

void try_index_change(Request& request, const storage::CollectionInfo& info, DocView option) {
  DocBuilder unsent;
  if (const auto spec = changed_spec(request, info, option, unsent)) {
    storage::check_unique(*request.op(), info.name, (*spec)["name"].as_string());
  }
}

}  // namespace shale::server
