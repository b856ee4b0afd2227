#include "server/commands/oplog/oplog.hpp"

#include <algorithm>
#include <limits>

#include "query/pipeline/stages/selecting.hpp"
#include "query/pipeline/streams.hpp"
#include "server/commands/oplog/entries.hpp"
#include "server/services.hpp"
#include "storage/changes/oplog_reader.hpp"

namespace shale::server {
namespace {

// As in MongoDB, a privilege on every database does not reach it.
bool may_read_oplog(const User& user) {
  const Value grants = user.rights.privileges.to_array();
  ArrayBuilder specific;
  for (const Element grant : grants.as_document()) {
    const DocView resource = grant.value.as_document()["resource"].as_document();
    if (!resource["db"].identical(Value("")) || !resource["collection"].identical(Value(""))) {
      specific.add(grant.value);
    }
  }
  const Value kept = specific.finish();
  const ActionSet allowed = Privileges::parse(kept.as_document()).allowed_on({"local", "oplog.rs"});
  return ActionSet(Action::find).without(allowed).empty();
}

// No entry with an earlier ts meets the condition.
uint64_t earliest_ts(const query::Condition& condition) {
  using Kind = query::Condition::Kind;
  if (condition.kind == Kind::all_of || condition.kind == Kind::any_of) {
    std::vector<uint64_t> bounds;
    for (const query::Condition& child : condition.children) bounds.push_back(earliest_ts(child));
    if (bounds.empty()) return 0;
    return condition.kind == Kind::all_of ? std::ranges::max(bounds) : std::ranges::min(bounds);
  }
  if (!condition.operand.is(Type::timestamp) || condition.path.dotted() != "ts") return 0;
  const uint64_t time = condition.operand.as_timestamp();
  if (condition.kind == Kind::greater) {
    return time == std::numeric_limits<uint64_t>::max() ? time : time + 1;
  }
  return condition.kind == Kind::greater_or_equal || condition.kind == Kind::equal ? time : 0;
}

}  // namespace

bool is_oplog(const Services& services, const query::Namespace& name) {
  return services.settings.log_all_changes && name.database == "local" &&
         name.collection == "oplog.rs";
}

void refuse_oplog_write(const Services& services, const query::Namespace& name) {
  if (is_oplog(services, name)) fail(code::illegal_operation, "local.oplog.rs is read-only");
}

query::StreamPtr read_oplog(const Services& services, const User* user,
                            storage::OperationContext& op, const query::Selection& selection) {
  if (services.access.is_enforced() && (user == nullptr || !may_read_oplog(*user))) {
    fail(code::unauthorized, "not authorized to read local.oplog.rs: it needs find on local");
  }
  const ValueView hint = selection.hint;
  const ValueView direction = hint.is_object() ? hint.as_document()["$natural"] : ValueView();
  if (selection.filter.needs_index() || (!hint.is_missing() && direction.is_missing()) ||
      !selection.min.empty() || !selection.max.empty() || selection.record_ids) {
    fail(code::bad_value, "local.oplog.rs has no indexes and no record ids");
  }
  const auto reader = std::make_shared<storage::OplogReader>(
      op, earliest_ts(selection.filter.root()), direction.identical(Value(-1)));
  const int64_t skip = selection.sort.empty() ? selection.skip : 0;
  query::StreamPtr stream = query::generated(
      [reader, filter = selection.filter, to_skip = skip]() mutable -> std::optional<Document> {
        while (const std::optional<storage::LoggedEvent> event = reader->next()) {
          Document entry = oplog_entry(*event);
          if (filter.matches(entry) && to_skip-- <= 0) return entry;
        }
        return std::nullopt;
      });
  if (!selection.sort.empty()) {
    stream = query::sorted(std::move(stream), selection.sort, std::nullopt, selection.context);
    if (selection.skip > 0) {
      stream = std::make_shared<query::SkipStage>(selection.skip)->open(std::move(stream), nullptr);
    }
  }
  // A tailing cursor keeps to its limit by itself.
  if (!selection.limit || selection.tailable) return stream;
  return std::make_shared<query::LimitStage>(*selection.limit)->open(std::move(stream), nullptr);
}

}  // namespace shale::server
