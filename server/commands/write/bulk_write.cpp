#include "server/commands/write/commands.hpp"
#include "server/commands/write/statement.hpp"
#include "server/cursors/cursor.hpp"
#include "server/names.hpp"
#include "server/reply.hpp"

namespace shale::server {
namespace {

constexpr auto bulk_write_options = join_options(batch_options, {{"ops", Type::array},
                                                                 {"nsInfo", Type::array},
                                                                 {"cursor", Type::object},
                                                                 {"errorsOnly", Type::boolean},
                                                                 {"let", Type::object}});

constexpr Option namespace_options[] = {
    {.name = "ns", .types = Type::string, .required = true},
    uuid_option,
};

// An operation's first field says what it is, and holds a position in nsInfo.
constexpr Option kind_option(std::string_view name) {
  return {.name = name, .types = TypeSet::numbers(), .required = true, .min = 0};
}

constexpr Option filter_option = {.name = "filter", .types = Type::object, .required = true};

constexpr Option insert_op_options[] = {
    kind_option("insert"),
    {.name = "document", .types = Type::object, .required = true},
};
constexpr auto update_op_options =
    join_options(update_statement_options, {kind_option("update"),
                                            filter_option,
                                            {.name = "updateMods", .required = true},
                                            {"constants", Type::object}});
constexpr auto delete_op_options = join_options(
    delete_statement_options, {kind_option("delete"), filter_option, {"multi", Type::boolean}});

// Consecutive operations that storage takes in one call: inserts, or else updates and deletes.
struct Run {
  size_t target;
  // The position in `ops` of its first operation.
  size_t start;
  std::vector<DocView> documents;
  std::vector<Statement> statements;
};

class BulkWrite {
 public:
  BulkWrite(const Request& request, const Options& options)
      : keep_empty_timestamps_(options.flag("bypassEmptyTsReplacement")) {
    const std::span<const DocView> operations = batch_of(request, "ops");
    for (const DocView spec : request.documents("nsInfo")) {
      const Options entry("bulkWrite.nsInfo", spec, namespace_options);
      targets.emplace_back(request, parse_namespace(entry.string("ns")), entry["collectionUUID"]);
    }
    for (; position_ < operations.size(); ++position_) parse_operation(operations[position_]);
  }

  std::vector<WriteTarget> targets;
  std::vector<Run> runs;

 private:
  void parse_operation(DocView spec) {
    const std::string_view kind = spec.front().key;
    if (kind == "insert") {
      const Options options("bulkWrite.ops", spec, insert_op_options);
      run_for(options.integer(kind), true).documents.push_back(options.document("document"));
    } else if (kind == "update") {
      const Options options("bulkWrite.ops", spec, update_op_options);
      Statement statement = update_statement(options, "filter", options["updateMods"]);
      statement.multi = options.flag("multi");
      statement.change.constants = options["constants"];
      statement.change.keep_empty_timestamps = keep_empty_timestamps_;
      run_for(options.integer(kind), false).statements.push_back(statement);
    } else if (kind == "delete") {
      const Options options("bulkWrite.ops", spec, delete_op_options);
      Statement statement = delete_statement(options, "filter");
      statement.multi = options.flag("multi");
      run_for(options.integer(kind), false).statements.push_back(statement);
    } else {
      fail(code::idl_unknown_field, "BSON field 'bulkWrite.ops.{}' is an unknown field.", kind);
    }
  }

  Run& run_for(size_t target, bool inserts) {
    if (target >= targets.size()) {
      fail(code::bad_value, "BulkWrite ops entry {} has an invalid nsInfo index.", position_);
    }
    if (runs.empty() || runs.back().target != target || runs.back().statements.empty() != inserts) {
      runs.push_back({target, position_});
    }
    return runs.back();
  }

  bool keep_empty_timestamps_;
  size_t position_ = 0;
};

// The reply: totals, and a cursor over an entry for each operation that was tried.
class Report {
 public:
  explicit Report(bool errors_only) : errors_only_(errors_only) {}

  bool has_errors() const { return errors_ != 0; }

  void add_inserts(const Run& run, const storage::InsertResult& result) {
    inserted_ += result.inserted;
    auto error = result.errors.begin();
    for (size_t i = 0; i < result.inserted + result.errors.size(); ++i) {
      if (error != result.errors.end() && error->index == i) {
        add_failure(run.start + i, (error++)->error, false);
      } else if (!errors_only_) {
        entries_.push_back(start_entry(true, run.start + i).add("n", 1).finish());
      }
    }
  }

  void add_statements(const Run& run, std::span<const StatementResult> results) {
    for (size_t i = 0; i < results.size(); ++i) {
      const bool is_update = !run.statements[i].is_delete();
      if (results[i].error) {
        add_failure(run.start + i, *results[i].error, is_update);
      } else if (is_update) {
        add_update(run.start + i, results[i]);
      } else {
        add_delete(run.start + i, results[i].modified);
      }
    }
  }

  void write(Request& request, int64_t batch_size, DocBuilder& reply) {
    reply_with_cursor(request, query::stream_of(std::move(entries_)),
                      {.name = {"admin", "$cmd.bulkWrite"}, .batch_size = batch_size}, reply);
    reply.add("nErrors", Value::narrowest(errors_))
        .add("nInserted", Value::narrowest(inserted_))
        .add("nMatched", Value::narrowest(matched_))
        .add("nModified", Value::narrowest(modified_))
        .add("nUpserted", Value::narrowest(upserted_))
        .add("nDeleted", Value::narrowest(deleted_));
  }

 private:
  static DocBuilder start_entry(bool ok, size_t position) {
    DocBuilder entry;
    entry.add("ok", ok ? 1.0 : 0.0).add("idx", static_cast<int32_t>(position));
    return entry;
  }

  void add_failure(size_t position, const Error& error, bool is_update) {
    ++errors_;
    DocBuilder entry = start_entry(false, position);
    add_error(entry, error);
    entry.add("n", 0);
    if (is_update) entry.add("nModified", 0);
    entries_.push_back(entry.finish());
  }

  void add_update(size_t position, const StatementResult& result) {
    const bool upserted = !result.upserted_id.is_missing();
    matched_ += result.matched;
    modified_ += result.modified;
    if (upserted) ++upserted_;
    if (errors_only_) return;
    DocBuilder entry = start_entry(true, position);
    entry.add("n", Value::narrowest(upserted ? 1 : result.matched));
    entry.add("nModified", Value::narrowest(result.modified));
    if (upserted) entry.open("upserted").add("_id", result.upserted_id).close();
    entries_.push_back(entry.finish());
  }

  void add_delete(size_t position, int64_t count) {
    deleted_ += count;
    if (errors_only_) return;
    entries_.push_back(start_entry(true, position).add("n", Value::narrowest(count)).finish());
  }

  bool errors_only_;
  std::vector<Document> entries_;
  int64_t errors_ = 0;
  int64_t inserted_ = 0;
  int64_t matched_ = 0;
  int64_t modified_ = 0;
  int64_t upserted_ = 0;
  int64_t deleted_ = 0;
};

}  // namespace

void run_bulk_write(Request& request, DocBuilder& reply) {
  const Options options = request.options(bulk_write_options);
  const ValueView cursor = options["cursor"];
  const bool limits_batch = cursor.is_object() && cursor.as_document().contains("batchSize");
  const int64_t batch_size = limits_batch ? first_batch_size(cursor) : INT64_MAX;
  const storage::WriteOptions writing = write_options(request, options);
  BulkWrite bulk(request, options);

  Report report(options.flag("errorsOnly"));
  for (const Run& run : bulk.runs) {
    if (writing.ordered && report.has_errors()) break;
    WriteTarget& target = bulk.targets[run.target];
    if (run.statements.empty()) {
      report.add_inserts(run, insert_documents(target, run.documents, writing));
    } else {
      report.add_statements(run, run_statements(request, target, run.statements, writing));
    }
  }
  report.write(request, batch_size, reply);
}

void explain_bulk_write(Request& request, Verbosity verbosity, DocBuilder& reply) {
  BulkWrite bulk(request, request.options(bulk_write_options));
  const Run& run = bulk.runs.front();
  if (bulk.runs.size() != 1 || run.statements.empty()) {
    fail(code::invalid_length, "an explained bulkWrite must be of one update or one delete");
  }
  explain_statements(request, bulk.targets[run.target], run.statements, verbosity, reply);
}

}  // namespace shale::server
