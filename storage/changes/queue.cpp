#include "storage/changes/queue.hpp"

#include "query/timestamps.hpp"
#include "storage/changes/sequencer.hpp"
#include "storage/transaction/row_writer.hpp"
#include "storage/transaction/store_context.hpp"
#include "storage/transaction/user_transaction.hpp"

namespace shale::storage {
namespace {

constexpr size_t uuid_bytes = 16;

Datum datum_of(const std::optional<Document>& image) {
  return image ? Datum(image->bytes()) : Datum();
}

}  // namespace

DocBuilder begin_event(const SqlTransaction& txn, std::string_view operation,
                       const CollectionInfo& subject) {
  DocBuilder event;
  event.add("operationType", operation).add("wallTime", query::current_date());
  if (txn.is_in_user_transaction()) {
    const WriteId& id = txn.op().transaction->id();
    const document::Binary session{document::Binary::uuid,
                                   std::string_view(id.session).substr(0, uuid_bytes)};
    event.add("lsid", Document{{"id", session}}).add("txnNumber", id.number);
  }
  if (!subject.is_view_or_mapped() || subject.is_watchable_mapping())
    event.add("collectionUUID", subject.uuid);
  event.add("ns", name_fields(subject.name));
  return event;
}

Document name_fields(const Namespace& name) {
  return {{"db", name.database}, {"coll", name.collection.empty() ? Value() : name.collection}};
}

void queue_events(SqlTransaction& txn, const Namespace& name, std::span<const NewEvent> events,
                  const Namespace* new_name) {
  if (events.empty()) return;
  insert_rows(txn, {"shale.change_queue",
                    {{"database", ColumnType::text},
                     {"collection", ColumnType::text},
                     {"event", ColumnType::bytes},
                     {"pre_image", ColumnType::bytes},
                     {"post_image", ColumnType::bytes},
                     {"new_database", ColumnType::text},
                     {"new_collection", ColumnType::text}},
                    events.size(),
                    [&](size_t row, std::span<Datum> values) {
                      values[0] = Datum(name.database);
                      values[1] = Datum(name.collection);
                      values[2] = Datum(events[row].fields.bytes());
                      values[3] = datum_of(events[row].pre_image);
                      values[4] = datum_of(events[row].post_image);
                      if (new_name == nullptr) return;
                      values[5] = Datum(new_name->database);
                      values[6] = Datum(new_name->collection);
                    }});
  txn.after_commit([&sequencer = txn.op().store.get<Sequencer>(),
                    xid = txn.queue("SELECT pg_current_xact_id()::text::bigint")] {
    sequencer.note_commit(xid.value().integer());
  });
}

}  // namespace shale::storage
