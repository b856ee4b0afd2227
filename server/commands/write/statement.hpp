#pragma once

// One update or delete, whichever command it came in, and how it is run and explained.

#include <optional>
#include <span>
#include <vector>

#include "query/update/update.hpp"
#include "server/command.hpp"
#include "server/commands/read/selection.hpp"
#include "server/commands/write/batch.hpp"

namespace shale::server {

// Views into the request. Only its form has been checked: a bad form fails the whole command before
// anything is written, while a bad filter or update is the statement's own error.
struct Statement {
  SelectionOptions selection;
  DocView sort;
  // Its `update` is missing in a delete.
  query::UpdateSpec change;
  bool multi = false;
  bool upsert = false;

  bool is_delete() const { return change.update.is_missing(); }
};

// The options that statements spell alike in every command.
constexpr Option delete_statement_options[] = {{"collation", Type::object}, hint_option};
constexpr Option update_statement_options[] = {
    {"collation", Type::object},   hint_option,
    {"arrayFilters", Type::array}, {"multi", Type::boolean},
    {"upsert", Type::boolean},     {"sort", Type::object},
};

// `options` declares `collation` and `hint`. The filter is the option named `filter_name`.
Statement delete_statement(const Options& options, std::string_view filter_name);
// Here `options` also declares `arrayFilters`, `upsert` and `sort`.
Statement update_statement(const Options& options, std::string_view filter_name, ValueView update);

// Parses the filter and the update. Throws the statement's error.
storage::Modification prepare(Request& request, const WriteTarget& target,
                              const Statement& statement);

struct StatementResult {
  int64_t matched = 0;
  // Changed or deleted.
  int64_t modified = 0;
  // Missing unless a document was inserted.
  Value upserted_id;
  std::optional<Error> error;
};

// Hands the statements to storage in runs. There is one result for each that was tried.
std::vector<StatementResult> run_statements(Request& request, WriteTarget& target,
                                            std::span<const Statement> statements,
                                            storage::WriteOptions options);

std::vector<storage::WriteError> errors_of(std::span<const StatementResult> results);

// Explains a batch, which must be of one statement. Writes nothing to the collection.
void explain_statements(Request& request, WriteTarget& target,
                        std::span<const Statement> statements, Verbosity verbosity,
                        DocBuilder& reply);

}  // namespace shale::server
