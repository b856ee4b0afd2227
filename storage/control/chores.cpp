#include "storage/control/chores.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "document/number.hpp"
#include "query/timestamps.hpp"
#include "storage/changes/sequencer.hpp"
#include "storage/control/shared_settings.hpp"
#include "storage/store.hpp"
#include "storage/upkeep.hpp"

namespace shale::storage {
namespace {

constexpr std::chrono::milliseconds compaction_period = std::chrono::minutes(10);

bool is_round_due(DocView plan) {
  return !plan.empty() && plan["next"].as_date() <= query::current_date().as_date();
}

// Of several servers, one gets the round. The result is its threshold in megabytes.
std::optional<int64_t> claim_round(Session& session) {
  SharedSettings& settings = session.store.settings();
  std::optional<int64_t> threshold;
  if (!is_round_due(settings.get(setting::auto_compact))) return threshold;
  settings.change(session, setting::auto_compact, [&](DocView plan) {
    threshold.reset();
    if (!is_round_due(plan)) return Document(plan);
    threshold = plan["freeSpaceTargetMB"].as_int64();
    if (plan["runOnce"].as_bool()) return Document();
    const int64_t next = query::current_date().as_date() + compaction_period.count();
    return Document{
        {"freeSpaceTargetMB", *threshold}, {"runOnce", false}, {"next", Value::date(next)}};
  });
  return threshold;
}

void compact_where_worthwhile(Session& session) {
  const std::optional<int64_t> threshold = claim_round(session);
  if (!threshold) return;
  const Sql has_tables = "EXISTS (SELECT FROM shale.paths WHERE collection_id = c.id)";
  for (const Namespace& name : collections_where(session, has_tables)) {
    try {
      if (estimate_free_space(session, name).total() >> 20 < *threshold) continue;
      const int64_t freed = compact_collection(session, name);
      spdlog::info("compacted {}, which gave back {} bytes", name.full_name(), freed);
    } catch (const Error& error) {
      if (error.code() != code::namespace_not_found) throw;
    }
  }
}

// Returns whether it removed any.
bool expire_image_batch(Session& session, uint64_t cutoff) {
  Work work(session, Work::Mode::catalog);
  const Result cleared = work.queue(sql(R"(
    UPDATE shale.changes SET pre_image = NULL, post_image = NULL
    WHERE position = ANY (ARRAY(
      SELECT position FROM shale.changes
      WHERE cluster_time < {} AND (pre_image IS NOT NULL OR post_image IS NOT NULL) LIMIT 5000)))",
                                        Sql::bigint(stored_time(cutoff))));
  work.commit();
  return cleared.affected() > 0;
}

}  // namespace

const Chore auto_compaction{.name = "compacting collections",
                            .period = [](const StoreOptions&) { return std::chrono::seconds(60); },
                            .run_on_store = compact_where_worthwhile,
                            .is_urgent = true};

void expire_images(Session& session) {
  const Document options = session.store.settings().get(setting::change_stream_options);
  if (options.empty()) return;
  const std::optional<int64_t> seconds =
      document::exact_int64(options["preAndPostImages"].as_document()["expireAfterSeconds"]);
  if (!seconds) return;
  const uint64_t now = query::next_timestamp().as_timestamp();
  const uint64_t cutoff = now - (std::min(now >> 32, static_cast<uint64_t>(*seconds)) << 32);
  for (bool more = true; more;) {
    retry_on_conflict(session, [&](int) { more = expire_image_batch(session, cutoff); });
  }
}

}  // namespace shale::storage
