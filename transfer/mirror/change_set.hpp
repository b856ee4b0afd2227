#pragma once

#include <map>
#include <set>
#include <vector>

#include "transfer/mirror/place.hpp"
#include "transfer/mirror/schema.hpp"

namespace shale::transfer::mirror {

// Changes of documents, gathered so that each document is written once, and each collection with
// three commands at most.
class ChangeSet {
 public:
  void insert(const DocumentKey& key, Document document);
  void replace(const DocumentKey& key, Document document);
  void remove(const DocumentKey& key);

  // Writes them, and is empty afterwards.
  //
  // The target's documents are of different moments, so two may claim one unique key, as when they
  // have swapped keys. Neither can be trusted to be the older. The one being written is then taken
  // out of the target and added to `displaced`, to be read from the source again.
  void apply(Client& target, Schema& schema, std::set<DocumentKey>& displaced);

 private:
  struct Change {
    Value id;
    std::optional<Document> document;  // nothing if it is deleted
    bool is_new = false;
  };

  Change& change_of(const DocumentKey& key, bool move_to_end);
  static std::vector<Value> apply_to(Client& target, const Namespace& name, const Document& options,
                                     const std::vector<Change>& changes);

  // In the order of their inserts, which a capped collection keeps.
  std::map<Namespace, std::vector<Change>> changes_;
  std::map<DocumentKey, size_t> positions_;
};

}  // namespace shale::transfer::mirror
