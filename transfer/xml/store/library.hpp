#pragma once

// The XML documents of one database: which there are, and which nodes are theirs.
//
// A document may be too large for a transaction. So each load gets a new number, and its nodes are
// no document's until one update makes the name point to that number. The name's record also lists
// every number that may still have nodes, so what a killed load leaves goes with the next put or rm
// of that name.

#include <optional>
#include <string>
#include <vector>

#include "transfer/client.hpp"

namespace shale::transfer::xml {

namespace collections {
constexpr std::string_view documents = "xml_documents";
constexpr std::string_view nodes = "xml_nodes";
constexpr std::string_view paths = "xml_paths";
constexpr std::string_view entries = "xml_index";
constexpr std::string_view counters = "xml_counters";
}  // namespace collections

// A node's _id is its document's number times this, plus `left`. A subtree is then one range of the
// index that every collection has.
constexpr int64_t ids_per_document = 10'000'000'000;

struct StoredDocument {
  std::string name;
  int64_t number;
  int64_t nodes;
  Document record;

  int64_t id_of(int64_t left) const { return number * ids_per_document + left; }
};

class Library {
 public:
  Library(Client& client, std::string database) : client_(client), database_(std::move(database)) {}

  // By name.
  std::vector<StoredDocument> documents();
  std::optional<StoredDocument> find(const std::string& name);
  // Throws if there is none.
  StoredDocument get(const std::string& name);
  // False if there was none.
  bool remove(const std::string& name);

  // Returns the number under which to insert nodes and index entries. Of two loads of one name, the
  // later one wins.
  int64_t begin_load(const std::string& name, bool replace);
  // `details` go into the document's record.
  void commit_load(const std::string& name, int64_t number, DocView details);
  // Does nothing to a load that was committed.
  void abandon_load(const std::string& name, int64_t number);

  // The nodes with `left` in [first, last] that also match `filter`, in order.
  Cursor nodes(const StoredDocument& document, int64_t first, int64_t last, DocView filter = {});

  // Commands on the collections.
  Client& client() { return client_; }
  Namespace collection(std::string_view name) const { return {database_, std::string(name)}; }
  Cursor query(std::string_view collection, DocView filter, DocView options = {});
  // The document afterwards, if one matched or was inserted.
  std::optional<Document> modify(std::string_view collection, DocView filter, DocView update,
                                 bool upsert = false);
  int64_t erase(std::string_view collection, DocView filter);

 private:
  void purge_all_but(const Document& record, int64_t kept);
  void purge(const std::string& name, int64_t number);

  Client& client_;
  std::string database_;
};

}  // namespace shale::transfer::xml
