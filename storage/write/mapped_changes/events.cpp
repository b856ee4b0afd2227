#include "storage/write/mapped_changes/events.hpp"

#include <map>

#include "mapper/assembler.hpp"
#include "mapper/mapping/sql_types.hpp"
#include "mapper/placement/tables.hpp"
#include "storage/catalog/catalog.hpp"
#include "storage/catalog/locks.hpp"
#include "storage/catalog/records.hpp"
#include "storage/catalog/search_path.hpp"
#include "storage/catalog/sql_tables.hpp"
#include "storage/changes/change_reader.hpp"
#include "storage/changes/queue.hpp"
#include "storage/read/joined_rows.hpp"
#include "storage/transaction/store_context.hpp"
#include "storage/write/mapped_changes/triggers.hpp"

namespace shale::storage {
namespace {

constexpr int64_t records_per_page = 200;

Sql handle_part(const Sql& handle, int64_t part, size_t parts, const std::string& type) {
  return sql("{}::{}", parts == 1 ? handle : sql("({}::text[])[{}]", handle, Sql::number(part + 1)),
             Sql::name(type));
}

// One transaction that turns some of a collection's records into events. It has its turn before its
// snapshot, so it sees none that an earlier one has taken, and its events come after that one's.
class RecordPage {
 public:
  RecordPage(OperationContext& op, StatePtr state)
      : state_(std::move(state)),
        id_(Sql::integer(state_->id)),
        txn_(op, SqlTransaction::Mode::read) {
    txn_.run("LOCK shale.mapped_watches IN EXCLUSIVE MODE");
  }

  // Returns whether there may be more records that were drawn up to `last`.
  bool convert(int64_t last) {
    txn_.set_lock_timeout(brief_wait);
    begin_read(txn_, *state_, Marks::ignored);
    const std::string query = image_query(layout());
    txn_.queue(
        sql("UPDATE shale.mapped_watches SET image_query = {} WHERE collection_id = {}"
            " AND image_query <> {}",
            Sql::text(query), id_, Sql::text(query)));
    for (const Node& node : std::span(layout().nodes()).subspan(1)) find_documents_again(node);
    const Result records = take_page(query, last);
    std::vector<NewEvent> events;
    // Whether the document was there before the records that the next one is to stand for.
    std::map<std::string_view, bool> merged;
    for (int row = 0; row < records.size(); ++row) {
      const Datum handle = records.at(row, 0);
      if (handle.is_null())
        fail(mapper::invalid_view_definition, "a trigger did not fit the tables when they changed");
      if (!records.at(row, 1).is_null())
        merged.emplace(handle.bytes(), records.at(row, 1).boolean());
      if (records.at(row, 2).is_null()) continue;
      const auto existed = merged.extract(handle.bytes());
      if (auto event =
              event_of(handle, existed.empty() ? std::nullopt : std::optional(existed.mapped()),
                       records.at(row, 2)))
        events.push_back({std::move(*event)});
    }
    for (const auto& [handle, existed] : merged) {
      txn_.queue(
          sql("UPDATE shale.mapped_changes SET existed = {} WHERE draw = (SELECT min(draw)"
              " FROM shale.mapped_changes WHERE collection_id = {} AND node = 0 AND handle = {})",
              Sql::boolean(existed), id_, Sql::text(handle)));
    }
    queue_events(txn_, state_->info.name, events);
    txn_.commit();
    return records.size() == records_per_page;
  }

  // Forgets all the records. If that loses events, the log says so in their place.
  void discard(const std::optional<std::string>& loss) {
    const Result gone = txn_.run(
        sql("DELETE FROM shale.mapped_changes WHERE collection_id = {} AND ({} OR NOT EXISTS"
            " (SELECT FROM shale.collections WHERE id = collection_id AND logged))",
            id_, Sql::boolean(loss.has_value())));
    if (loss && gone.affected() > 0) queue_loss(*loss);
    txn_.commit();
  }

  // If a table has lost its trigger since the last call, the log says so.
  void note_triggers() {
    const Result changed = txn_.run(
        sql("UPDATE shale.mapped_watches w SET had_triggers = NOT had_triggers"
            " WHERE collection_id = {} AND had_triggers <> (shale.unwatched_table(w) IS NULL)"
            " RETURNING shale.unwatched_table(w)",
            id_));
    if (!changed.empty() && !changed.value().is_null()) {
      queue_loss(fmt::format("table {} has lost the trigger that records its changes",
                             changed.value().bytes()));
    }
    txn_.commit();
  }

 private:
  const Layout& layout() const { return state_->layout; }

  void queue_loss(const std::string& reason) {
    const NewEvent event{begin_event(txn_, lost_changes, state_->info)
                             .add("reason", fmt::format("changes of {} could not be logged: {}",
                                                        state_->info.name.full_name(), reason))
                             .finish()};
    queue_events(txn_, state_->info.name, {&event, 1});
  }

  // Gives each record's handle, `existed` and image. That is NULL if the record is to be merged
  // into the document's next one: if its transaction went on to change the document, as it can
  // after SET CONSTRAINTS ALL IMMEDIATE, or if it has no image of its own.
  Result take_page(const std::string& query, int64_t last) {
    const Sql later =
        "SELECT FROM shale.mapped_changes later WHERE collection_id = page.collection_id"
        " AND node = 0 AND handle = page.handle AND draw > page.draw";
    return txn_.run(sql(R"(
      WITH page AS (
        DELETE FROM shale.mapped_changes WHERE draw = ANY (ARRAY(
          SELECT draw FROM shale.mapped_changes WHERE collection_id = {} AND node = 0
            AND (draw <= {} OR is_found_again) ORDER BY draw LIMIT {}))
        RETURNING *, image IS NOT NULL AND image_version = hashtextextended({}, 0) AS has_image)
      SELECT handle, existed,
             CASE WHEN EXISTS ({} AND xid = page.xid) THEN NULL
                  WHEN NOT has_image AND EXISTS ({} AND draw <= {}) THEN NULL
                  WHEN has_image AND EXISTS ({}) THEN image ELSE {} END
      FROM page ORDER BY draw)",
                        id_, Sql::bigint(last), Sql::number(records_per_page), Sql::text(query),
                        later, later, Sql::bigint(last), later, image_of(layout(), "page.handle")));
  }

  // A document that has a record needs no other, since its last one takes it as it is now.
  void find_documents_again(const Node& child) {
    const Node* node = &layout().node(child.parent);
    // The subdocument of a compound _id is no table of the mapping.
    if (node->is_root() && layout().parent_key(child).name == "_id") return;
    Sql joins;
    for (int64_t part = 0; part < std::ssize(child.join); ++part) {
      const mapper::StoredColumn& parents = child.join[part].parents;
      joins.add(sql("{} = {}", mapper::column(*node, parents.name),
                    handle_part("joined.handle", part, child.join.size(), parents.type)),
                " AND ");
    }
    Sql from = sql("joined JOIN {} ON {}", mapper::table(*node), joins);
    for (; !node->is_root(); node = &layout().node(node->parent)) {
      from += sql(" JOIN {} ON {}", mapper::table(layout().node(node->parent)),
                  mapper::joins_parent(layout(), *node));
    }
    txn_.queue(sql(R"(
      WITH joined AS (
        DELETE FROM shale.mapped_changes WHERE collection_id = {} AND node = {} RETURNING handle)
      INSERT INTO shale.mapped_changes (collection_id, node, handle, is_final, is_found_again)
      SELECT DISTINCT {}, 0, handle, true, true FROM (SELECT {} COLLATE "default" AS handle FROM {}) found
      WHERE NOT EXISTS (SELECT FROM shale.mapped_changes
                        WHERE collection_id = {} AND node = 0 AND handle = found.handle))",
                   id_, Sql::integer(child.id), id_, mapper::document_handle(layout().root()), from,
                   id_));
  }

  std::optional<Document> event_of(Datum handle, std::optional<bool> existed, Datum image) {
    mapper::RowSet rows(layout().nodes().size());
    const ChildFilter all;
    JoinedRows(layout(), *state_->whole, true, all).read_records(image, rows);
    std::optional<Document> document;
    if (!rows[0].rows.empty())
      document = mapper::Assembler(layout(), rows).assemble(rows[0].rows[0]);
    if (!document && !existed.value_or(false)) return std::nullopt;
    const bool is_new = !existed.value_or(true);
    DocBuilder event = begin_event(txn_,
                                   !document ? "delete"
                                   : is_new  ? "insert"
                                             : "replace",
                                   state_->info);
    event.open("documentKey")
        .add("_id", document ? Value((*document)["_id"]) : id_of(handle))
        .close();
    if (document) event.add("fullDocument", *document);
    return event.finish();
  }

  // The row is gone, so its key's columns are read from the handle.
  Value id_of(Datum handle) {
    const auto mapping = mapper::Mapping::parse(state_->info.options["mapping"].as_document());
    const mapper::SqlTable& root = tables_.describe(mapping.name);
    const std::vector<mapper::Mapping::Field> key = mapper::key_of(mapping, root);
    DocBuilder parts;
    for (int64_t part = 0; part < std::ssize(key); ++part) {
      const mapper::SqlColumn& column = root.column(key[part].column);
      const mapper::Reading reading = mapper::reading_of(column);
      const Result value = txn_.run(
          sql("SELECT {} FROM (SELECT {} AS {}) gone", Sql::name(reading.value),
              handle_part(Sql::text(handle.bytes()), part, key.size(), reading.stored_type),
              Sql::name(column.quoted_name)));
      parts.add(key[part].name, mapper::decode(reading.type, value.value().bytes()));
    }
    const Document id = parts.finish();
    return key.size() > 1 ? Value(id) : Value(id.front().value);
  }

  const StatePtr state_;
  const Sql id_;
  SqlTransaction txn_;
  SqlTables tables_{txn_};
};

// Only a wait for the turn is thrown as contention. No fault of one mapping may hold up the log.
void queue_events_of(OperationContext& op, const Namespace& name, int64_t last) {
  Catalog& catalog = op.store.get<Catalog>();
  StatePtr state = catalog.find(op, name);
  for (bool is_fresh = false; state && state->info.is_watchable_mapping();) {
    std::optional<RecordPage> page(std::in_place, op, state);
    if (!state->is_logged && is_fresh) return page->discard(std::nullopt);
    std::optional<std::string> loss;
    try {
      if (state->fit->fault) throw Error(*state->fit->fault);
      if (state->is_logged && !page->convert(last)) return;
      if (state->is_logged) continue;
    } catch (const PostgresError& error) {
      if (error.is_contention()) return;
      if (error.is_outage() || error.code() == code::out_of_disk_space) throw;
      loss = error.what();
    } catch (const Error& error) {
      loss = error.what();
    }
    op.interrupt->check();
    page.reset();
    const StatePtr tried = std::exchange(state, catalog.reload(op, name));
    is_fresh = true;
    if (loss && state && state->fit && state->version == tried->version &&
        state->fit->is_current == tried->fit->is_current &&
        state->fit->search_path == tried->fit->search_path) {
      return RecordPage(op, state).discard(loss);
    }
  }
}

}  // namespace

void queue_mapped_events(OperationContext& op) {
  const OperationContextPtr side = internal_operation(op);
  SqlTransaction survey(*side, SqlTransaction::Mode::catalog);
  const Result pending = survey.queue(
      "SELECT database, name, last FROM (SELECT collection_id, max(draw) FROM shale.mapped_changes"
      " GROUP BY collection_id) pending (id, last) JOIN shale.collections USING (id)");
  const Result altered = survey.queue(
      "SELECT database, name FROM shale.mapped_watches w JOIN shale.collections"
      " ON id = collection_id WHERE logged AND had_triggers <> (shale.unwatched_table(w) IS NULL)");
  survey.commit();
  for (int row = 0; row < pending.size(); ++row) {
    queue_events_of(*side, {pending.at(row, 0).text(), pending.at(row, 1).text()},
                    pending.at(row, 2).integer());
  }
  for (int row = 0; row < altered.size(); ++row) {
    const Namespace name{altered.at(row, 0).text(), altered.at(row, 1).text()};
    if (StatePtr state = op.store.get<Catalog>().reload(*side, name))
      RecordPage(*side, std::move(state)).note_triggers();
  }
}

}  // namespace shale::storage
