#include "server/commands/write/batch.hpp"

#include "server/commands/aggregate/system_views.hpp"
#include "server/commands/oplog/oplog.hpp"
#include "server/names.hpp"
#include "server/reply.hpp"

namespace shale::server {
namespace {

constexpr size_t max_batch_writes = 100'000;
// Past this, errors are reported by their codes alone, so that all of them fit in one reply.
constexpr size_t max_detailed_error_bytes = size_t{1024} * 1024;

std::optional<Error> refusal_of(storage::Collection& collection, ValueView uuid) {
  collection.prepare_to_write();
  const Namespace& name = collection.name();
  const storage::CollectionInfo* info = collection.info();
  if (info != nullptr && info->is_view_or_mapped() && !info->is_writable_mapping()) {
    return Error(code::command_not_supported_on_view,
                 fmt::format("Namespace {} is a view, not a collection", name.full_name()));
  }
  if (uuid.is_missing() || (info != nullptr && info->uuid.identical(uuid))) return std::nullopt;
  return Error(code::collection_uuid_mismatch, "Collection UUID does not match that specified",
               {{"db", name.database},
                {"collectionUUID", uuid},
                {"expectedCollection", name.collection},
                {"actualCollection", Value::null()}});
}

}  // namespace

storage::WriteOptions write_options(const Request& request, const Options& options) {
  return {.ordered = options.flag("ordered") || request.op()->transaction != nullptr,
          .bypass_validation = options.flag("bypassDocumentValidation"),
          .keep_empty_timestamps = options.flag("bypassEmptyTsReplacement")};
}

std::span<const DocView> batch_of(const Request& request, std::string_view name) {
  const std::span<const DocView> batch = request.documents(name);
  if (batch.empty() || batch.size() > max_batch_writes) {
    fail(code::invalid_length, "Write batch sizes must be between 1 and {}. Got {} operations.",
         max_batch_writes, batch.size());
  }
  return batch;
}

WriteTarget::WriteTarget(const Request& request, Namespace name, ValueView uuid)
    : collection(request.op(), std::move(name)), refusal(refusal_of(collection, uuid)) {
  check_writable(collection.name());
  refuse_oplog_write(request.services(), collection.name());
  if (is_system_views(collection.name())) {
    fail(code::invalid_namespace, "cannot write to {}", collection.name().full_name());
  }
}

storage::InsertResult insert_documents(WriteTarget& target, std::span<const DocView> documents,
                                       storage::WriteOptions options) {
  if (!target.refusal) return target.collection.insert(documents, options);
  storage::InsertResult result;
  const size_t tried = options.ordered ? 1 : documents.size();
  for (size_t i = 0; i < tried; ++i) result.errors.push_back({i, *target.refusal});
  return result;
}

void add_write_errors(DocBuilder& reply, std::span<const storage::WriteError> errors) {
  if (errors.empty()) return;
  ArrayBuilder entries;
  for (const auto& [index, error] : errors) {
    DocBuilder entry;
    entry.add("index", static_cast<int32_t>(index));
    add_error(entry, entries.size() < max_detailed_error_bytes ? error : Error(error.code(), ""));
    entries.add(entry.finish());
  }
  reply.add("writeErrors", entries.finish());
}

}  // namespace shale::server
