#pragma once

// Which indexes may have keys that this server's libraries would not make.
//
// The catalog records the versions of ICU, libstemmer and S2. A server that starts with another
// version records that, and in the same transaction lists every index that depends on it as
// unchecked. storage/maintenance/key_check.hpp then compares each with its documents. So a version
// alone never makes an index outdated, and a check that is cut short goes on after the next start.

#include <string>
#include <vector>

#include "storage/catalog/collection_info.hpp"
#include "storage/transaction/sql_transaction.hpp"

namespace shale::storage {

struct KeyCheck {
  Namespace collection;
  int32_t collection_id;
  int32_t index_id;
  // As stored.
  Document spec;
  // False while it is unchecked.
  bool is_outdated;

  bool is_search_index() const { return spec.contains("search"); }
  // As listIndexes or $listSearchIndexes shows it.
  std::string_view index_name() const;
  // A sentence that says what is wrong with an outdated index, and what to do.
  std::string advice() const;
};

// At the start, before the server writes a key.
void notice_new_libraries(OperationContext& op);

// The unchecked and outdated indexes that still exist, by collection.
std::vector<KeyCheck> list_key_checks(OperationContext& op);

// False if a server with other libraries has started since this one did. The list is then about
// that server's keys, and the functions below leave it as it is.
bool has_recorded_libraries(OperationContext& op);

// Returns false if the index has been rebuilt or settled since it was listed.
bool record_outdated(OperationContext& op, const KeyCheck& check);
void record_current(OperationContext& op, const KeyCheck& check);
// For a transaction that makes all the keys of the collection anew.
void forget_key_checks(SqlTransaction& txn, int32_t collection_id);

}  // namespace shale::storage
