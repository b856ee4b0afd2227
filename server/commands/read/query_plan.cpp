#include <chrono>

#include "document/number.hpp"
#include "document/text.hpp"
#include "query/index/index_spec.hpp"
#include "query/metadata.hpp"
#include "query/text/text_search.hpp"
#include "server/commands/read/explain.hpp"
#include "server/commands/read/query_shape.hpp"

namespace shale::server {
namespace {

using document::Field;
using storage::Explanation;

Value count_or_missing(std::optional<int64_t> count) {
  return count ? Value::narrowest(*count) : Value();
}

Value unless_empty(DocView document) {
  return document.empty() ? Value() : Value(document);
}

std::string_view direction(const Explanation& explanation) {
  return explanation.backward ? "backward" : "forward";
}

Document sort_pattern(const query::SortOrder& order) {
  DocBuilder pattern;
  int position = 0;
  for (const query::SortField& field : order) {
    if (query::is_metadata_key(field.path[0])) {
      pattern.add(fmt::format("$computed{}", position),
                  Document{{"$meta", field.path[0].substr(1)}});
    } else {
      pattern.add(field.path.dotted(), field.descending ? -1 : 1);
    }
    ++position;
  }
  return pattern.finish();
}

Document describe_search(const query::text::SearchString& search) {
  return {{"terms", document::to_array(search.terms)},
          {"negatedTerms", document::to_array(search.negated_terms)},
          {"phrases", document::to_array(search.phrases)},
          {"negatedPhrases", document::to_array(search.negated_phrases)}};
}

// One equality, on the first field of an ordered index, that can give only one document.
bool is_express(const query::Selection& selection, DocView index) {
  const query::Condition& test = selection.filter.root();
  if (test.kind != query::Condition::Kind::equal || test.operand.is_nullish() ||
      test.operand.is_array() || !selection.hint.is_missing() || !selection.sort.empty() ||
      selection.skip != 0) {
    return false;
  }
  const DocView pattern = index["key"].as_document();
  const auto [field, order] = pattern.front();
  const bool is_unique = is_truthy(index["unique"]) && std::next(pattern.begin()) == pattern.end();
  return field == test.path.dotted() && order.is_number() && (is_unique || selection.limit == 1);
}

}  // namespace

Document spelled_out(DocView filter) {
  std::vector<Document> clauses;
  for (const auto [key, value] : filter) {
    if (key.starts_with('$') || query::is_operator_document(value)) {
      clauses.push_back({{key, value}});
    } else {
      clauses.push_back({{key, Document{{value.is(Type::regex) ? "$regex" : "$eq", value}}}});
    }
  }
  if (clauses.size() > 1) return {{"$and", to_array(clauses)}};
  return clauses.empty() ? Document() : clauses[0];
}

QueryPlan::QueryPlan(storage::Collection& collection, const query::Selection& selection,
                     Verbosity verbosity, Purpose purpose)
    : name_(collection.name()), selection_(selection), verbosity_(verbosity) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  explanation_ = collection.explain(selection, purpose, verbosity != Verbosity::query_planner);
  milliseconds_ =
      (Clock::now() - start - explanation_.measuring_time) / std::chrono::milliseconds(1);
  add_stages_of_selection(explanation_.returned);
}

QueryPlan::QueryPlan(Namespace name, query::Selection selection, Explanation explanation,
                     Verbosity verbosity, int64_t milliseconds)
    : name_(std::move(name)),
      selection_(std::move(selection)),
      explanation_(std::move(explanation)),
      verbosity_(verbosity),
      milliseconds_(milliseconds) {
  add_stages_of_selection(std::nullopt);
}

void QueryPlan::add_stage(std::string_view name, Document fields, Document statistics,
                          std::optional<int64_t> returned) {
  if (!returned) returned = top_.returned;
  DocBuilder planned;
  planned.add("stage", name).add_all(fields).add("inputStage", unless_empty(top_.planned));
  DocBuilder executed;
  executed.add("stage", name).add("nReturned", count_or_missing(returned));
  executed.add_all(fields).add_all(statistics).add("inputStage", unless_empty(top_.executed));
  top_ = {planned.finish(), executed.finish(), returned};
}

// One SQL statement does the work of all these stages, so below a skip or a limit nobody counts
// the documents, and those stages show no nReturned.
void QueryPlan::add_stages_of_selection(std::optional<int64_t> returned) {
  if (explanation_.access == Explanation::Access::nothing) return add_stage("EOF", {}, {}, 0);
  const bool sorts = explanation_.sorts && !query::is_ordered_by_distance(selection_);
  const bool limit_sorts = sorts && selection_.limit && selection_.skip == 0;
  const bool limit_last = selection_.limit && !limit_sorts;
  add_access_stages(selection_.limit || selection_.skip != 0 ? std::nullopt : returned);
  if (sorts) {
    add_stage("SORT",
              {{"sortPattern", sort_pattern(selection_.sort)},
               {"limitAmount", limit_sorts ? count_or_missing(selection_.limit) : Value()}},
              {}, limit_sorts ? returned : std::nullopt);
  }
  if (selection_.skip != 0) {
    add_stage("SKIP", {{"skipAmount", Value::narrowest(selection_.skip)}}, {},
              limit_last ? std::nullopt : returned);
  }
  if (limit_last) {
    add_stage("LIMIT", {{"limitAmount", count_or_missing(selection_.limit)}}, {}, returned);
  }
}

void QueryPlan::add_access_stages(std::optional<int64_t> returned) {
  const Value filter = unless_empty(spelled_out(selection_.filter.spec()));
  const Field documents{"docsExamined", Value::narrowest(explanation_.documents_examined)};
  if (explanation_.access == Explanation::Access::scan) {
    add_stage("COLLSCAN", {{"filter", filter}, {"direction", direction(explanation_)}}, {documents},
              returned);
  } else if (explanation_.access == Explanation::Access::kept_count) {
    add_stage("RECORD_STORE_FAST_COUNT", {}, {}, returned);
  } else if (explanation_.access == Explanation::Access::by_id) {
    add_express_stage(Document{{"_id", 1}}, Value(query::id_index_name), returned);
  } else {
    std::vector<Document> scans;
    for (const Explanation::IndexUse& index : explanation_.indexes)
      scans.push_back(index_scan(index));
    const Document scan =
        scans.size() == 1 ? scans[0] : Document{{"stage", "OR"}, {"inputStages", to_array(scans)}};
    const Value keys = Value::narrowest(explanation_.keys_examined);
    top_ = {scan, DocBuilder().add_all(scan).add("keysExamined", keys).finish()};
    if (selection_.filter.near() != nullptr) {
      const Document& index = explanation_.indexes[0].spec;
      add_stage(index.contains("2dsphereIndexVersion") ? "GEO_NEAR_2DSPHERE" : "GEO_NEAR_2D",
                {{"keyPattern", index["key"]}, {"indexName", index["name"]}});
    }
    add_stage("FETCH", {{"filter", filter}}, {documents}, returned);
    if (const query::TextSearch* search = selection_.filter.text()) {
      add_stage("TEXT_MATCH", {{"parsedTextQuery", describe_search(search->wanted())}});
    }
  }
}

void QueryPlan::add_express_stage(DocView key_pattern, ValueView index_name,
                                  std::optional<int64_t> returned) {
  add_stage("EXPRESS_IXSCAN",
            {{"keyPattern", describe(key_pattern.as_value())}, {"indexName", index_name}},
            {{"keysExamined", Value::narrowest(explanation_.keys_examined)},
             {"docsExamined", Value::narrowest(explanation_.documents_examined)}},
            returned);
}

bool QueryPlan::show_as_express() {
  const bool by_id = explanation_.access == Explanation::Access::by_id;
  if (!by_id && explanation_.indexes.size() != 1) return false;
  const Document index = by_id ? Document{{"key", Document{{"_id", 1}}},
                                          {"name", query::id_index_name},
                                          {"unique", true}}
                               : explanation_.indexes[0].spec;
  if (!is_express(selection_, index)) return false;
  top_ = {};
  add_express_stage(index["key"].as_document(), index["name"], explanation_.returned);
  return true;
}

Document QueryPlan::index_scan(const Explanation::IndexUse& index) const {
  return {{"stage", explanation_.is_loose_scan ? "DISTINCT_SCAN" : "IXSCAN"},
          {"keyPattern", index.spec["key"]},
          {"indexName", index.spec["name"]},
          {"collation", index.spec["collation"]},
          {"isMultiKey", index.multikey},
          {"isUnique", is_truthy(index.spec["unique"]) ||
                           index.spec["name"].as_string() == query::id_index_name},
          {"isSparse", is_truthy(index.spec["sparse"])},
          {"isPartial", index.spec.contains("partialFilterExpression")},
          {"indexVersion", index.spec["v"]},
          {"direction", direction(explanation_)},
          {"indexBounds", index.bounds}};
}

Document QueryPlan::with_estimate() const {
  const std::optional<Explanation::Estimate>& estimate = explanation_.estimate;
  if (!estimate) return top_.planned;
  const Document shown{{"examined", Value::narrowest(estimate->examined)},
                       {"cost", estimate->cost},
                       {"isLowerBound", estimate->is_lower_bound}};
  return DocBuilder().add_all(top_.planned).add("estimate", shown).finish();
}

Document QueryPlan::planner_section() const {
  const auto shown = [&](const Document& plan) {
    return is_nested_ ? Document{{"queryPlan", plan}} : plan;
  };
  std::vector<Document> rejected;
  Value scan_estimate;
  for (const Explanation& other : explanation_.rejected) {
    // As in MongoDB, a scan of the collection is no candidate beside an index. Tools look for that.
    const Document plan = QueryPlan(name_, selection_, other, verbosity_, 0).with_estimate();
    if (other.access == Explanation::Access::scan) {
      scan_estimate = Value(plan["estimate"]);
    } else {
      rejected.push_back(shown(plan));
    }
  }
  const bool collated = selection_.context && selection_.context->collator;
  const int64_t rows = explanation_.rows_examined;
  const std::string shape = plan_shape_hash(selection_);
  return {{"namespace", name_.full_name()},
          {"parsedQuery", spelled_out(selection_.filter.spec())},
          {"collation", collated ? Value(selection_.context->collator->spec()) : Value()},
          {"indexFilterSet", explanation_.has_index_filter},
          {"queryHash", shape},
          {"planCacheShapeHash", shape},
          {"winningPlan", shown(with_estimate())},
          {"rejectedPlans", to_array(rejected)},
          {"shale", Document{{"sql", document::to_array(explanation_.sql)},
                             {"tables", document::to_array(explanation_.tables)},
                             {"recheck", explanation_.recheck},
                             {"rowsExamined", rows == 0 ? Value() : Value::narrowest(rows)},
                             {"scanEstimate", scan_estimate}}}};
}

Document QueryPlan::execution_section() const {
  const bool all_plans = verbosity_ == Verbosity::all_plans_execution;
  return {{"executionSuccess", true},
          {"nReturned", count_or_missing(top_.returned)},
          {"executionTimeMillis", Value::narrowest(milliseconds_)},
          {"totalKeysExamined", Value::narrowest(explanation_.keys_examined)},
          {"totalDocsExamined", Value::narrowest(explanation_.documents_examined)},
          {"executionStages", top_.executed},
          {"allPlansExecution", all_plans ? Value::array({}) : Value()}};
}

void QueryPlan::write(DocBuilder& reply) const {
  reply.add("queryPlanner", planner_section());
  if (verbosity_ != Verbosity::query_planner) reply.add("executionStats", execution_section());
}

}  // namespace shale::server
