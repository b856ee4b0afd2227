#include "server/commands/aggregate/stored_collections.hpp"

#include "document/number.hpp"
#include "server/access/checks.hpp"
#include "server/client.hpp"
#include "server/commands/aggregate/derived/derived_collections.hpp"
#include "server/commands/aggregate/replace_collection.hpp"
#include "server/commands/aggregate/reports.hpp"
#include "server/commands/aggregate/system_views.hpp"
#include "server/commands/oplog/oplog.hpp"
#include "server/names.hpp"
#include "server/services.hpp"
#include "storage/admin.hpp"
#include "storage/collection.hpp"
#include "storage/read/aggregate.hpp"
#include "storage/search/search.hpp"

namespace shale::server {
namespace {

class StoredCollections final : public query::Collections {
 public:
  StoredCollections(const Request& request, storage::WriteOptions options)
      : services_(request.services()),
        user_(request.client().user),
        user_id_(request.client().user_id()),
        op_(request.op()),
        options_(options) {}

  std::optional<Description> describe(const Namespace& name) override {
    if (is_system_views(name)) return Description{system_views_definition(name.database)};
    const storage::Collection collection(op_, name);
    const storage::CollectionInfo* info = collection.info();
    if (info == nullptr) return std::nullopt;
    return Description{info->options, info->collator};
  }

  std::vector<std::pair<Namespace, Description>> views(const std::string& database) override {
    std::vector<std::pair<Namespace, Description>> found;
    for (const storage::CollectionInfo& info : storage::list_collections(*op_, database)) {
      if (info.is_view()) found.emplace_back(info.name, Description{info.options, info.collator});
    }
    return found;
  }

  std::vector<Document> indexes(const Namespace& name) override {
    if (!storage::find_collection(*op_, name)) return {};
    return ready_indexes(*op_, name);
  }

  query::StreamPtr find(const Namespace& name, query::Selection selection) override {
    if (is_account_collection(name)) require_find(name);
    if (is_oplog(services_, name)) return read_oplog(services_, user_.get(), *op_, selection);
    if (is_derived(name)) return read_derived(services_, op_, name, selection);
    return storage::Collection(op_, name).find(std::move(selection));
  }

  int64_t count(const Namespace& name, query::Selection selection) override {
    if (is_stored(name)) return storage::Collection(op_, name).count(std::move(selection));
    int64_t total = 0;
    for (const query::StreamPtr all = find(name, std::move(selection)); all->next();) ++total;
    return total;
  }

  query::StreamPtr aggregate(const Namespace& name, const query::Selection& selection,
                             query::Pipeline& steps) override {
    return is_stored(name) ? storage::aggregate(op_, name, selection, steps) : nullptr;
  }

  query::StreamPtr search(const Namespace& name, std::string_view index,
                          const query::search::Ranker& rank,
                          const query::Dependencies& needs) override {
    return storage::search_text(op_, name, index, rank, needs);
  }

  VectorResult vector_search(const Namespace& name, const query::search::VectorQuery& query,
                             const query::Dependencies& needs) override {
    return storage::search_vectors(op_, name, query, needs);
  }

  void replace(const Namespace& name, ValueView time_series, query::Stream& documents) override {
    refuse_oplog_write(services_, name);
    replace_collection(op_, name, time_series, documents, options_);
  }

  void merge(const Namespace& name, std::span<const Merge> merges) override {
    check_writable(name);
    refuse_oplog_write(services_, name);
    // Described as by an operator, a shortened array is given whole, and not as a truncation.
    const Document as_operator{{"$set", Document()}};
    std::vector<storage::Modification> statements;
    statements.reserve(merges.size());
    for (const Merge& merge : merges) {
      statements.push_back({.selection = {merge.filter.context(), merge.filter},
                            .update = merge.update ? merge.update : unchanged,
                            .upsert = merge.insert,
                            .operators = as_operator});
    }
    const storage::WriteOptions unordered{.ordered = false,
                                          .bypass_validation = options_.bypass_validation};
    for (const auto& result : storage::Collection(op_, name).modify(statements, unordered)) {
      if (result.error) throw Error(*result.error);
    }
  }

  query::StreamPtr report(const Namespace& name, DocView stage) override {
    return query::stream_of(make_report({services_, *op_, user_id_}, name, stage));
  }

 private:
  static Document unchanged(DocView document) { return Document(document); }

  // A command's needs name only the views that it reads. A view must not give away the users' keys,
  // whenever it was made, so this is checked where every view and join has been resolved.
  void require_find(const Namespace& name) const {
    const ActionSet allowed =
        user_ ? user_->rights.privileges.allowed_on(resource_of(name)) : ActionSet();
    if (!services_.access.is_enforced() || ActionSet(Action::find).without(allowed).empty()) return;
    fail(code::unauthorized, "not authorized to read {}: it needs find on it, even through a view",
         name.full_name());
  }

  bool is_stored(const Namespace& name) const {
    return !is_derived(name) && !is_oplog(services_, name);
  }

  Services& services_;
  std::shared_ptr<const User> user_;  // null without a login
  Value user_id_;
  storage::OperationContextPtr op_;
  storage::WriteOptions options_;
};

}  // namespace

query::CollectionsPtr collections_of(Request& request) {
  const bool bypass = document::is_truthy(request.body()["bypassDocumentValidation"]);
  return std::make_shared<StoredCollections>(request,
                                             storage::WriteOptions{.bypass_validation = bypass});
}

}  // namespace shale::server
