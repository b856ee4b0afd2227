#include "storage/write/replay.hpp"

namespace shale::storage {
namespace {

Error reused_number_error() {
  return {code::incomplete_transaction_history,
          "Cannot retry a write whose txnNumber was used for another kind of write"};
}

// These numbers are stored.
int32_t kind_of(const Modification& statement, bool keeps_documents) {
  enum : int32_t { update = 1, remove = 2, find_and_update = 3, find_and_remove = 4 };
  if (keeps_documents) return statement.update ? find_and_update : find_and_remove;
  return statement.update ? update : remove;
}

// Without a kind, it is enough that the outcome has what the statement's reply needs.
bool can_be_outcome_of(const Modification& statement, DocView outcome, bool keeps_documents) {
  if (outcome.empty()) return false;
  const ValueView kind = outcome["kind"];
  if (!kind.is_missing() && kind.as_int32() != kind_of(statement, keeps_documents)) return false;
  if (outcome["upserted"].as_bool()) return statement.upsert != nullptr;
  if (outcome.contains("before") != keeps_documents) return false;
  return !keeps_documents || outcome.contains("after") == (statement.update != nullptr);
}

}  // namespace

Document outcome_of(const Modification& statement, const ModificationResult& result,
                    bool keeps_documents) {
  DocBuilder outcome;
  outcome.add("upserted", result.upserted).add("kind", kind_of(statement, keeps_documents));
  if (keeps_documents) {
    if (result.before) outcome.add("before", *result.before);
    if (result.after) outcome.add("after", *result.after);
  } else if (result.upserted) {
    outcome.add("after", Document{{"_id", (*result.after)["_id"]}});
  }
  return outcome.finish();
}

ModificationResult replayed_result(const Modification& statement, const Document& outcome,
                                   bool keeps_documents) {
  if (!can_be_outcome_of(statement, outcome, keeps_documents)) {
    return {.error = reused_number_error()};
  }
  const auto document = [&](std::string_view name) -> std::optional<Document> {
    if (!outcome.contains(name)) return std::nullopt;
    return Document::share(outcome[name].as_document(), outcome.owner());
  };
  const bool upserted = outcome["upserted"].as_bool();
  const int64_t count = upserted ? 0 : 1;
  return {count, count, upserted, document("before"), document("after")};
}

void check_replayed_insert(DocView outcome) {
  if (!outcome.empty()) throw reused_number_error();
}

}  // namespace shale::storage
