// A mark can go only when no document needs it, while writers keep relying on it. So marks drain:
//
// 1. With writers locked out for a moment, the marks are set to `draining`. From then on, a writer
//    that needs one adds it anew.
// 2. Every document that they may cover is shredded again, which grows the schema, moves values to
//    their columns, and adds anew the marks that are still needed.
// 3. The draining marks are deleted.

#include <algorithm>

#include "storage/background/chores.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/postgres/error.hpp"
#include "storage/read/reader.hpp"
#include "storage/store.hpp"
#include "storage/write/apply.hpp"
#include "storage/write/locked.hpp"

namespace shale::storage {
namespace {

using Kind = Mark::Kind;

constexpr size_t largest_batch = 500;

void set_draining(Work& work, const CollectionState& state) {
  Sql kinds = mark_kind(Kind::pending);
  if (state.layout.marks().contains({Kind::repin})) {
    for (const Kind kind : {Kind::repin, Kind::overflow, Kind::unlisted_keys, Kind::data_keys}) {
      kinds.add(mark_kind(kind));
    }
  }
  work.queue(sql("UPDATE shale.marks SET draining = true WHERE collection_id = {} AND kind IN ({})",
                 Sql::integer(state.id), kinds));
  bump_version(work, state.id, Binds::writers);
}

// One brief try in each round. Insisting would stall the collection's writers, and the promotion
// of all other collections, for as long as a transaction stays open.
void start_draining(Target& target) {
  try {
    Work work(target.session(), Work::Mode::catalog);
    const StatePtr state = lock_out_writers(work, target.name(), 0);
    if (state && state->layout.draining_marks().empty()) set_draining(work, *state);
    work.commit();
  } catch (const PostgresError& error) {
    if (error.cause() != PostgresError::Cause::lock_timeout) throw;
  }
  target.refresh();
}

class Drain {
 public:
  explicit Drain(Target& target)
      : target_(target),
        id_(target.state().id),
        marks_(target.state().layout.draining_marks()),
        binding_(target.state().binding) {}

  void run() {
    const bool everything = marks_.contains({Kind::repin});
    std::set<int> nodes;
    for (const Mark& mark : marks_) nodes.insert(everything ? 0 : mark.subject);
    for (const int node : nodes) {
      last_ = 0;
      Step step = Step::more;
      while (step == Step::more) target_.attempt([&] { step = rewrite_batch(node, everything); });
      if (step == Step::put_off) return;
    }
    retry_on_conflict(target_.session(), [&](int) { finish(); });
  }

 private:
  enum class Step { more, done, put_off };

  Step rewrite_batch(int node, bool everything) {
    // After a binding change, the draining marks may no longer be the ones that this run is about.
    if (!target_.exists() || target_.state().id != id_ || target_.state().binding != binding_)
      return Step::put_off;
    const StatePtr state = target_.shared_state();
    Work work(target_.session(), Work::Mode::write);
    target_.begin_write(work);
    const auto limit =
        static_cast<int64_t>(std::min(largest_batch, documents_per_batch(state->typical_bytes)));
    const std::vector<int64_t> dids = integers_of(
        work.run(sql("SELECT DISTINCT did FROM {} WHERE did > {}{} ORDER BY did LIMIT {}",
                     Sql::name(state->layout.node(node).relation), Sql::bigint(last_),
                     everything ? Sql() : Sql(" AND overflow IS NOT NULL"), Sql::bigint(limit))));
    if (dids.empty()) return Step::done;

    const LockedDocuments locked(work, *state, has_did_in(*state, dids));
    ChangeSet changes(state);
    for (const StoredDocument& stored : locked.all()) {
      changes.add(stored, stored.content, Change::Cause::upkeep);
    }
    if (changes.could_use_growth()) {
      work.roll_back();
      target_.grow(changes.new_contents(), Patience::background);
      return target_.exists() && target_.state().version != state->version ? Step::more
                                                                           : Step::put_off;
    }
    apply_changes(target_, work, changes, locked.rows(), Flush::later);
    last_ = dids.back();
    return Step::more;
  }

  void finish() {
    Work work(target_.session(), Work::Mode::catalog);
    const StatePtr state = lock_state(work, id_);
    if (!state || state->binding != binding_ || state->layout.draining_marks() != marks_) return;
    work.queue(
        sql("DELETE FROM shale.marks WHERE collection_id = {} AND draining", Sql::integer(id_)));
    bump_version(work, id_, Binds::readers);
    work.commit();
    target_.session().store.catalog().forget(target_.name());
  }

  Target& target_;
  const int32_t id_;
  const std::set<Mark> marks_;
  const int64_t binding_;
  int64_t last_ = 0;
};

void promote(Target& target) {
  if (target.state().layout.draining_marks().empty()) start_draining(target);
  if (target.exists() && !target.state().layout.draining_marks().empty()) Drain(target).run();
}

}  // namespace

const Chore promotion{
    .name = "moving values to their columns",
    .period = [](const StoreOptions&) { return std::chrono::seconds(1); },
    .collections = "SELECT collection_id FROM shale.marks WHERE kind IN (4, 10) OR draining",
    .run = promote,
    .is_urgent = true};

}  // namespace shale::storage
