#include "storage/admin/collections.hpp"
#include <optional>
#include <span>

#include <spdlog/spdlog.h>

#include "mapper/growth.hpp"
#include "mapper/names.hpp"
#include "storage/admin/creation.hpp"
#include "storage/admin/replacement.hpp"
#include "storage/admin/sql_views.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/changes/events.hpp"
#include "storage/changes/watches.hpp"
#include "storage/read/walk.hpp"
#include "storage/schema/attachments.hpp"
#include "storage/schema/growth.hpp"
#include "storage/schema/relocation.hpp"
#include "storage/schema/removal.hpp"
#include "storage/sharding/shards.hpp"
#include "storage/sql_roles/grants.hpp"
#include "storage/sql_views/upkeep.hpp"
#include "storage/transaction/lock_queue.hpp"
#include "storage/transaction/store_context.hpp"
#include "storage/write/capped.hpp"

namespace shale::storage {
namespace {

void start_counting_capped(SqlTransaction& txn, const CollectionState& state) {
  refuse_sharded(state, "capped");
  const Volume volume = measure_collection(txn, state, 1);
  txn.queue(sql("INSERT INTO shale.capped VALUES ({}, {}, {})", Sql::integer(state.id),
                Sql::bigint(volume.documents), Sql::bigint(volume.bytes)));
}

// The source keeps its tables, and the target's are dropped. If anything is attached to those, it
// returns that instead, and changes nothing.
std::vector<std::string> rename_tables(OperationContext& op, const Namespace& from,
                                       const Namespace& to, bool drop_target) {
  std::vector<std::string> attached;
  const auto rename = [&](int attempt) {
    attached.clear();
    SqlTransaction txn(op, SqlTransaction::Mode::catalog);
    const StatePtr source = lock_out_writers(txn, from, attempt);
    if (!source || !source->is_listed()) fail_not_found(from);
    if (source->info.is_view_or_mapped()) {
      fail(code::command_not_supported_on_view, "cannot rename view: {}", from.full_name());
    }
    const StatePtr target = lock_out_writers(txn, to, attempt);
    if (target) {
      if (from == to ||
          (target->is_listed() && (!drop_target || target->info.is_view_or_mapped()))) {
        fail(code::namespace_exists, "target namespace exists: {}", to.full_name());
      }
      // The first look disturbs no reader. The second, under the tables' locks, is the one that
      // misses nothing.
      if (target->is_listed()) {
        if (attached = list_dependents(txn, *target); !attached.empty()) return;
        lock_all_tables(txn, *target, attempt);
        if (attached = list_dependents(txn, *target); !attached.empty()) return;
      }
      inherit_views(txn, *source, target->id);
      remove_collection(txn, *target, attempt);
    }
    const std::string schema = open_database(txn, to.database);
    const bool logged = is_watched(txn, to);
    txn.queue(sql(
        "UPDATE shale.collections c SET database = {}, name = {}, logged = {}, uuid = {} WHERE {}",
        Sql::text(to.database), Sql::text(to.collection), Sql::boolean(logged),
        from.database == to.database ? Sql("uuid") : Sql("gen_random_uuid()"), has_id(source->id)));
    bump_version(txn, source->id, Invalidates::transactions);
    lock_all_tables(txn, *source, attempt);
    move_tables(txn, *source, schema, to.collection);
    move_sql_grants(txn, source->id, from.database, to.database);
    follow_rename_with_views(txn, source->id);
    if (source->is_logged || logged) log_rename(txn, *source, to, target.get());
    txn.commit();
  };
  retry_on_name_clash(op, [&](int) { retry_in_lock_queue(op, {from, to}, rename); });
  op.store.get<Catalog>().forget(from);
  op.store.get<Catalog>().forget(to);
  return attached;
}

std::string warn_of_spent_budget(const Namespace& name, std::span<const std::string> attached) {
  std::string warning = fmt::format(
      "{} keeps fields in overflow because its earlier documents have spent the budget of columns "
      "or tables, and its tables cannot be made anew while SQL objects are attached: {}. Pin the "
      "fields to columns, raise the budget, or drop the collection",
      name.full_name(), describe_attachments(attached));
  spdlog::warn("{}", warning);
  return warning;
}

}  // namespace

// In both loops a further round means that the target was dropped or created in between.
void rename_collection(OperationContext& op, const Namespace& from, const Namespace& to,
                       bool drop_target) {
  op.restartable = false;
  for (;;) {
    const std::vector<std::string> attached = rename_tables(op, from, to, drop_target);
    if (attached.empty()) return;
    const bool has_room = make_room_for(op, from, to);
    if (!move_into_tables(op, from, to, SourceAttachments::refused)) continue;
    if (!has_room) warn_of_spent_budget(to, attached);
    return;
  }
}

std::optional<std::string> replace_collection(OperationContext& op, const Namespace& from,
                                              const Namespace& to) {
  op.restartable = false;
  for (;;) {
    const bool has_room = make_room_for(op, from, to);
    if (has_room && move_into_tables(op, from, to, SourceAttachments::dropped)) return std::nullopt;
    const std::vector<std::string> attached = rename_tables(op, from, to, true);
    if (attached.empty()) return std::nullopt;
    if (!has_room && move_into_tables(op, from, to, SourceAttachments::dropped)) {
      return warn_of_spent_budget(to, attached);
    }
  }
}

void change_options(OperationContext& op, const Namespace& name,
                    const std::function<Document(DocView)>& change) {
  bool caps = false;
  change_collection(op, name, [&](SqlTransaction& txn, const CollectionState& state) {
    const CollectionInfo changed{.options = change(state.info.options)};
    caps = changed.is_capped() && !state.info.is_capped();
    if (caps) start_counting_capped(txn, state);
    if (!changed.options["pins"].identical(state.info.options["pins"])) {
      record_marks(txn, state.id, {{Mark::Kind::repin}});
    }
    txn.queue(sql("UPDATE shale.collections c SET options = {} WHERE {}",
                  Sql::bytea(changed.options.bytes()), has_id(state.id)));
    note_expiry(txn, state.id, changed.options);
    log_options_change(txn, state, changed.options);
  });
  op.store.wake_background();
  if (!caps) return;
  Target target(internal_operation(op), name);
  target.refresh();
  trim_capped(target);
}

}  // namespace shale::storage
