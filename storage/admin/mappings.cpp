#include "storage/admin/mappings.hpp"

#include "mapper/mapping/proposal.hpp"
#include "mapper/writing/model.hpp"
#include "storage/catalog/sql_tables.hpp"
#include "storage/write/mapped_changes/triggers.hpp"

namespace shale::storage {

Document propose_mapping(OperationContext& op, const std::string& schema, const std::string& table,
                         const std::vector<std::string>& key, bool is_writable) {
  SqlTransaction txn(op, SqlTransaction::Mode::read);
  SqlTables tables(txn);
  Document spec = mapper::propose_mapping({schema, table}, key, is_writable, tables.describer());
  // It throws if the root cannot be written.
  if (is_writable) mapper::make_write_model(mapper::Mapping::parse(spec), tables.describer());
  txn.commit();
  return spec;
}

void check_watchable_mapping(OperationContext& op, const CollectionInfo& info) {
  retry_on_conflict(op, [&](int) { check_change_triggers(op, info); });
}

}  // namespace shale::storage
