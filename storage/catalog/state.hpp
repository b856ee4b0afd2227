#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mapper/index_keys.hpp"
#include "mapper/layout.hpp"
#include "mapper/shape.hpp"
#include "mapper/sql.hpp"
#include "query/index/index_spec.hpp"
#include "query/time_series/options.hpp"
#include "storage/catalog/collection_info.hpp"
#include "storage/catalog/index_filter.hpp"
#include "storage/metrics/use_count.hpp"
#include "translator/index_plan.hpp"

namespace shale::mapper {
struct WriteModel;
}

namespace shale::storage {

using mapper::Layout;
using mapper::Mark;
using mapper::Node;

// Where an index's keys are: a table (key, did), or for _id_ the root table's idkey.
struct KeyTable {
  mapper::Sql relation;
  mapper::Sql key;
};

struct Index {
  int32_t id;  // 0 for _id_
  query::IndexSpec spec;
  bool ready;
  KeyTable table;
  std::shared_ptr<UseCount> uses;
  // In a transaction: it became ready after the snapshot, which may lack any of its keys. It is
  // then not `ready`, so queries leave it alone, and yet writers keep its table.
  bool is_newer_than_snapshot = false;

  // Whether writers record their keys in its backlog, and leave its table to its build.
  bool is_being_built() const { return !ready && !is_newer_than_snapshot; }
  // Whether writers look among its keys for those that they would repeat.
  bool refuses_duplicates() const {
    return ready && (id == 0 || spec.unique || spec.prepare_unique);
  }
};

KeyTable key_table(int32_t index_id);
mapper::Sql did_sequence(int32_t collection_id);

// What came of fitting a mapping to the users' tables as they were then.
struct MappingFit {
  // A condition: whether they are still as they were.
  mapper::Sql is_current;
  // Why the collection cannot be read. The layout then has no nodes.
  std::optional<Error> fault;
  // See storage/catalog/search_path.hpp.
  std::vector<std::string> search_path;
  // For a writable mapping: how it is written, or else why it cannot be.
  std::shared_ptr<const mapper::WriteModel> writes;
  std::optional<Error> write_fault;
  // The search path of a write, which also runs triggers, defaults and checks.
  std::vector<std::string> write_search_path;
};

// What the catalog says of one collection.
struct CatalogRecord {
  struct StoredIndex {
    int32_t id;
    Document spec;
    bool ready;
    bool is_newer_than_snapshot = false;
  };

  int32_t id = 0;
  CollectionInfo info;
  bool provisional = false;
  bool reserved = false;
  // Whether its writers log their changes.
  bool is_logged = false;
  // Whether its writers add to a conversion's backlog. See storage/maintenance/conversion.hpp.
  bool is_converting = false;
  // Whether its writers record what they add to its count. See storage/catalog/kept_counts.hpp.
  bool is_counted = false;
  int64_t version = 0;
  int64_t write_version = 0;
  int64_t transaction_version = 0;
  int64_t mark_count = 0;
  // Whether a writer added its own marks to these, not knowing what others had added meanwhile.
  bool has_unconfirmed_marks = false;
  std::string schema;
  // No nodes for a view, nor for a mapping that has not been fitted.
  Layout layout;
  std::optional<MappingFit> fit;
  std::vector<StoredIndex> stored_indexes;
  Document stored_index_filters;  // an array

  // False for a collection whose creating transaction has not committed.
  bool is_listed() const {
    return !provisional || layout.marks().contains({Mark::Kind::committed});
  }
  // Whether it exists only for the transaction that is creating it.
  bool is_hidden() const { return reserved && !is_listed(); }
};

// One version of a collection's catalog, ready for use. Immutable and shared between threads.
struct CollectionState : CatalogRecord {
  explicit CollectionState(CatalogRecord record);

  const Index* find_index(std::string_view name) const;
  const Index* find_index(int32_t index_id) const;
  // The stored key of an _id.
  std::string idkey(ValueView id) const;
  // The idkey for a document that is being inserted. In a time series that is its time and a new
  // serial, so writers find a stored one by its did. Throws if a measurement has no time.
  std::string new_idkey(DocView document) const;
  bool is_idkey_of(std::string_view key, DocView document) const;

  // _id_ first, then the others as they were created.
  std::vector<Index> indexes;
  // Over all but _id_. Null if there are no others.
  std::unique_ptr<const mapper::IndexTree> index_tree;
  // The ready ones, and what the planner needs to know of each.
  std::vector<const Index*> usable_indexes;
  std::vector<translator::IndexFacts> index_facts;
  std::vector<IndexFilter> index_filters;
  const std::shared_ptr<UseCount> scans = UseCount::of(id, UseCount::scans);
  const std::shared_ptr<UseCount> tailing_scans = UseCount::of(id, UseCount::tailing_scans);
  std::optional<query::Filter> validator;
  std::optional<query::TimeSeries> time_series;
  // What is read for whole documents. Absent if the layout has no nodes.
  std::optional<mapper::Shape> whole;
  // The same for none of their fields.
  std::optional<mapper::Shape> bare;

  // The size of recently seen documents, which sizes batches. 0 if none has been seen.
  mutable std::atomic<size_t> typical_bytes = 0;
};

using StatePtr = std::shared_ptr<const CollectionState>;

}  // namespace shale::storage
