#pragma once

// Databases, collections and indexes as a whole. Everything here reads the catalog afresh. Callers
// check names and options first; storage checks only what depends on the catalog.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "storage/collection_info.hpp"
#include "storage/session.hpp"

namespace shale::storage {

struct DatabaseInfo {
  std::string name;
  int64_t size_on_disk = 0;
};

// A database exists while it has a collection or a view. Both lists are in order of name.
std::vector<DatabaseInfo> list_databases(Session& session);
std::vector<CollectionInfo> list_collections(Session& session, const std::string& database);
std::optional<CollectionInfo> find_collection(Session& session, const Namespace& name);

// A mapping of one of the users' tables, with those that foreign keys tie to it. Without a `key`,
// it takes the primary key.
Document propose_mapping(Session& session, const std::string& schema, const std::string& table,
                         const std::vector<std::string>& key);

// False, and nothing changes, if the name is in use. A mapping is checked against its tables. A
// time series comes with its default index.
bool create_collection(Session& session, const Namespace& name, const Document& options);
struct Dropped {
  // How many it had. Nothing for a view.
  std::optional<int> indexes;
};

// Nothing if there was no such collection or view.
std::optional<Dropped> drop_collection(Session& session, const Namespace& name);
void drop_database(Session& session, const std::string& database);
// Atomic, also across databases. Throws NamespaceNotFound and NamespaceExists.
void rename_collection(Session& session, const Namespace& from, const Namespace& to,
                       bool drop_target);
// Replaces the options by what `change` makes of them, under the collection's lock. It can cap a
// collection. Documents that changed pins affect move in the background. Throws NamespaceNotFound.
void change_options(Session& session, const Namespace& name,
                    const std::function<Document(DocView)>& change);

struct IndexInfo {
  Document spec;  // as listIndexes shows it
  bool ready = true;
  // _id_ or the clustered index, which comes first. A time series lists none.
  bool is_primary = false;
};

// Throws NamespaceNotFound.
std::vector<IndexInfo> list_indexes(Session& session, const Namespace& name);
// Builds indexes while writers carry on: all of them or, on an error, none. `choose` is given the
// existing specs under the collection's lock, maybe more than once, and returns the specs to add.
// Throws NamespaceNotFound.
void create_indexes(
    Session& session, const Namespace& name,
    const std::function<std::vector<Document>(const std::vector<Document>&)>& choose);
// All of them or none. Throws NamespaceNotFound and IndexNotFound.
void drop_indexes(Session& session, const Namespace& name, const std::vector<std::string>& indexes);
// Gives the index named in `spec` new values of hidden, expireAfterSeconds, prepareUnique or
// unique. Throws IndexNotFound, and CannotConvertIndexToUnique with the violations.
void change_index(Session& session, const Namespace& name, const Document& spec);
// Throws as change_index() would if it made the index unique. Writers carry on.
void check_unique(Session& session, const Namespace& name, std::string_view index);

struct CollectionStats {
  struct IndexSize {
    std::string name;
    int64_t bytes;
  };

  int64_t count = 0;
  // BSON bytes. Past 10,000 documents, worked out from a sample.
  int64_t data_size = 0;
  int64_t storage_size = 0;
  std::vector<IndexSize> indexes;
};

// Nothing for a view or a missing collection.
std::optional<CollectionStats> collection_stats(Session& session, const Namespace& name);

struct ValidationReport {
  struct IndexKeys {
    std::string name;
    int64_t keys = 0;
    bool valid = true;
  };

  int64_t documents = 0;
  int64_t invalid_documents = 0;
  // Those that the collection's validator would refuse.
  int64_t noncompliant_documents = 0;
  std::vector<IndexKeys> indexes;
  std::vector<std::string> errors;  // the first hundred
};

// Checks rows, markers, marks and index keys against each other. Throws NamespaceNotFound.
ValidationReport validate_collection(Session& session, const Namespace& name);

// Spreads a collection over the workers of Citus, by document. `key` is only recorded. `shards` of
// 0 leaves their number to Citus. Writers wait meanwhile.
void shard_collection(Session& session, const Namespace& name, DocView key, int shards = 0);

struct Worker {
  int32_t group;
  std::string address;
};

// Throws IllegalOperation without Citus.
std::vector<Worker> list_workers(Session& session);

}  // namespace shale::storage
