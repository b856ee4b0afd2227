#pragma once

#include <map>

#include "query/pipeline/collections.hpp"
#include "query/pipeline/stages/selecting.hpp"
#include "query/pipeline/view.hpp"
#include "tests/unit/support/values.hpp"

namespace shale::query {

// Read-only collections in memory, which record what is asked of them.
class MemoryCollections final : public Collections {
 public:
  std::optional<Description> describe(const Namespace& /*name*/) override { return {}; }
  std::vector<std::pair<Namespace, Description>> views(const std::string& /*database*/) override {
    return {};
  }
  std::vector<Document> indexes(const Namespace& /*name*/) override { return {}; }

  StreamPtr find(const Namespace& name, Selection selection) override {
    finds[name.collection].push_back(selection);
    return select(name, selection);
  }

  int64_t count(const Namespace& name, Selection selection) override {
    int64_t total = 0;
    for (const StreamPtr stream = select(name, selection); stream->next();) ++total;
    return total;
  }

  void replace(const Namespace& /*name*/, ValueView /*time_series*/,
               Stream& /*documents*/) override {
    refuse();
  }
  void merge(const Namespace& /*name*/, std::span<const Merge> /*merges*/) override { refuse(); }
  StreamPtr report(const Namespace& /*name*/, DocView /*stage*/) override { refuse(); }

  std::map<std::string, std::vector<Document>> documents;
  std::map<std::string, std::vector<Selection>> finds;

 private:
  [[noreturn]] static void refuse() { fail(code::illegal_operation, "these are only for reading"); }

  StreamPtr select(const Namespace& name, const Selection& selection) {
    StreamPtr stream = MatchStage(selection.filter).open(stream_of(documents[name.collection]), {});
    stream = SortStage(selection.sort, {}, selection.context).open(std::move(stream), {});
    stream = SkipStage(selection.skip).open(std::move(stream), {});
    return LimitStage(selection.limit.value_or(INT64_MAX)).open(std::move(stream), {});
  }
};

}  // namespace shale::query
