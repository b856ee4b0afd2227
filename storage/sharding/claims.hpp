#pragma once

// A sharded collection's keys lie with their documents, where nothing can keep them unique. So
// each _id and each key of a unique index is also claimed in one table that is spread by key. That
// table also tells which worker has an _id.

#include <span>
#include <string>
#include <vector>

#include "storage/catalog/state.hpp"
#include "storage/work.hpp"

namespace shale::storage {

struct Claim {
  std::string_view key;
  int32_t index_id;
  int64_t did;

  auto operator<=>(const Claim&) const = default;
};

Sql claims_table(int32_t collection_id);
inline bool needs_claims(const CollectionState& state, const Index& index) {
  return index.id == 0 ? !state.time_series : index.spec.unique;
}
inline bool has_claims(const CollectionState& state, const Index& index) {
  return state.info.is_sharded() && needs_claims(state, index);
}

// Makes the table, with the claims of the keys that there are, and returns its name.
Sql create_claims(Work& work, const CollectionState& state);
// For an index that becomes unique, and for one that ceases to be.
void claim_all_keys(Work& work, const CollectionState& state, const Index& index);
void release_all_keys(Work& work, const CollectionState& state, const Index& index);

// A key that is taken is a PostgresError for a duplicate. Every write must call this, even with
// no claims: it makes Citus commit in two phases, and so together with the coordinator's own rows.
void exchange_claims(Work& work, const CollectionState& state, std::vector<Claim> released,
                     std::vector<Claim> made);
// For an index's build. Returns the position of a claim whose key another document has.
std::optional<size_t> add_missing_claims(Work& work, const CollectionState& state,
                                         const std::vector<Claim>& claims);

// A statement for the dids of the documents with these _ids.
Sql dids_of_idkeys(const CollectionState& state, std::span<const std::string> idkeys);

}  // namespace shale::storage
