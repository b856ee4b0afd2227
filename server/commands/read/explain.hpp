#pragma once

// The replies of `explain`, in MongoDB's shape. A command's explain function is:
//
//   QueryPlan plan(collection, selection, verbosity);
//   plan.add_stage("DELETE", {}, {{"nWouldDelete", plan.returned()}}, 0);
//   plan.write(reply);

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "server/command.hpp"
#include "storage/collection.hpp"

namespace shale::server {

// How storage answers a selection, as a chain of MongoDB's stages.
class QueryPlan {
 public:
  using Purpose = storage::Collection::Purpose;

  // Runs the selection, unless the verbosity is query_planner.
  QueryPlan(storage::Collection& collection, const query::Selection& selection, Verbosity verbosity,
            Purpose purpose = Purpose::find);
  // For a selection that the caller had storage explain, which took `milliseconds`. Its count
  // is that of a stage which the caller has yet to add.
  QueryPlan(Namespace name, query::Selection selection, storage::Explanation explanation,
            Verbosity verbosity, int64_t milliseconds);

  // How many documents the selection returned, if it was run.
  Value returned() const { return Value::narrowest(explanation_.returned); }

  // Puts a stage on top. Its `statistics` show in executionStats alone, where it returns
  // `returned` documents, or else as many as it was given.
  void add_stage(std::string_view name, Document fields = {}, Document statistics = {},
                 std::optional<int64_t> returned = {});

  // The next two are for the explain-format mongodb8.

  // Shows the selection as one EXPRESS_IXSCAN, if it is a lookup for which MongoDB has that stage,
  // and says whether it is. Call it before adding stages.
  bool show_as_express();
  // Shows the stages inside winningPlan.queryPlan, as MongoDB does when the last is a GROUP.
  void nest_as_query_plan() { is_nested_ = true; }

  std::string_view top_stage() const { return top_.planned["stage"].as_string(); }
  // For a stage that was measured by running the whole plan again.
  void set_time(int64_t milliseconds) { milliseconds_ = milliseconds; }

  // Adds queryPlanner, and executionStats if the selection was run.
  void write(DocBuilder& reply) const;

 private:
  // A stage with all that is below it, as each of the two sections shows it.
  struct Stage {
    Document planned;
    Document executed;
    std::optional<int64_t> returned;
  };

  void add_stages_of_selection(std::optional<int64_t> returned);
  void add_access_stages(std::optional<int64_t> returned);
  void add_express_stage(DocView key_pattern, ValueView index_name,
                         std::optional<int64_t> returned);
  Document index_scan(const storage::Explanation::IndexUse& index) const;
  Document with_estimate() const;
  Document planner_section() const;
  Document execution_section() const;

  Namespace name_;
  query::Selection selection_;
  storage::Explanation explanation_;
  Verbosity verbosity_;
  int64_t milliseconds_ = 0;
  Stage top_;
  bool is_nested_ = false;
};

// A filter as MongoDB shows it, with $eq and $and spelled out.
Document spelled_out(DocView filter);

// The whole reply for a request whose command can be explained: what its explain function adds,
// between explainVersion and queryShapeHash, command, serverInfo and serverParameters.
void write_explanation(Request& request, Verbosity verbosity, DocBuilder& reply);

}  // namespace shale::server
