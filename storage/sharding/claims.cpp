#include "storage/sharding/claims.hpp"

#include <algorithm>
#include <map>

namespace shale::storage {
namespace {

struct ClaimArrays {
  explicit ClaimArrays(const std::vector<Claim>& claims) {
    translator::ArrayParameter key_array(ColumnType::bytes);
    translator::ArrayParameter index_array(ColumnType::int32);
    translator::ArrayParameter did_array(ColumnType::int64);
    for (const Claim& claim : claims) {
      key_array.add_encoded(claim.key);
      index_array.add(Value(claim.index_id));
      did_array.add(Value(claim.did));
    }
    keys = key_array.finish();
    rows = sql("SELECT * FROM unnest({}, {}, {})", keys, index_array.finish(), did_array.finish());
  }

  Sql keys;
  Sql rows;
};

// It waits for whoever is still committing one of these keys. It returns a row for each new claim,
// since Citus counts the others as affected too.
Result insert_unless_claimed(Work& work, const Sql& table, const ClaimArrays& claims) {
  return work.queue(
      sql("INSERT INTO {} {} ON CONFLICT DO NOTHING RETURNING did", table, claims.rows));
}

}  // namespace

Sql claims_table(int32_t collection_id) {
  return Sql::name(fmt::format("shale_internal.claims_{}", collection_id));
}

Sql create_claims(Work& work, const CollectionState& state) {
  Sql table = claims_table(state.id);
  work.queue(
      sql("CREATE TABLE {} (key bytea, index_id integer, did bigint NOT NULL,"
          " PRIMARY KEY (key, index_id))",
          table));
  for (const Index& index : state.indexes) {
    if (needs_claims(state, index)) claim_all_keys(work, state, index);
  }
  return table;
}

void claim_all_keys(Work& work, const CollectionState& state, const Index& index) {
  work.queue(sql("INSERT INTO {} SELECT {}, {}, did FROM {}", claims_table(state.id),
                 index.table.key, Sql::number(index.id), index.table.relation));
}

void release_all_keys(Work& work, const CollectionState& state, const Index& index) {
  work.queue(
      sql("DELETE FROM {} WHERE index_id = {}", claims_table(state.id), Sql::number(index.id)));
}

// The document's last writer may have committed on the document's worker and not yet on that of
// its claim, where a DELETE would then find nothing. The INSERT before it waits for that commit.
void exchange_claims(Work& work, const CollectionState& state, std::vector<Claim> released,
                     std::vector<Claim> made) {
  const Sql table = claims_table(state.id);
  // In order, two batches are less likely to deadlock.
  std::sort(released.begin(), released.end());
  std::sort(made.begin(), made.end());
  if (!released.empty()) {
    const ClaimArrays old(released);
    insert_unless_claimed(work, table, old);
    work.queue(sql("DELETE FROM {} WHERE key = ANY({}) AND (key, index_id, did) IN ({})", table,
                   old.keys, old.rows));
  }
  // A plain INSERT would fail by itself, but Citus passes that error on without its SQLSTATE.
  const Result inserted = insert_unless_claimed(work, table, ClaimArrays(made));
  if (made.empty()) return;
  work.flush();
  if (std::cmp_less(inserted.size(), made.size())) {
    throw PostgresError("23505", "another document has claimed the key");
  }
}

std::optional<size_t> add_missing_claims(Work& work, const CollectionState& state,
                                         const std::vector<Claim>& claims) {
  if (claims.empty()) return std::nullopt;
  const Sql table = claims_table(state.id);
  const ClaimArrays arrays(claims);
  insert_unless_claimed(work, table, arrays);
  const Result rows = work.run(sql("SELECT key, did FROM {} WHERE key = ANY({}) AND index_id = {}",
                                   table, arrays.keys, Sql::integer(claims[0].index_id)));
  std::map<std::string_view, int64_t> holders;
  for (int row = 0; row < rows.size(); ++row) {
    holders.emplace(rows.at(row, 0).bytes(), rows.at(row, 1).integer());
  }
  for (size_t position = 0; position < claims.size(); ++position) {
    if (holders[claims[position].key] != claims[position].did) return position;
  }
  return std::nullopt;
}

Sql dids_of_idkeys(const CollectionState& state, std::span<const std::string> idkeys) {
  return sql("SELECT did FROM {} WHERE key = ANY({}) AND index_id = 0", claims_table(state.id),
             translator::bytea_array(idkeys));
}

}  // namespace shale::storage
