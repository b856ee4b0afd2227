#pragma once

// Index keys. The paths of all of a collection's indexes form one tree, which the shredder's pass
// walks once for each document, however many indexes there are.
//
// A key is its fields' ordered keys, one after another. A hashed field is the key of its hash, and
// a wildcard is two: the leaf's path and then its value. A text index has a key for each term:
// the fields before the text, and then the term.

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "query/index/index_spec.hpp"

namespace shale::mapper {

// A B-tree entry ends at 2,704 bytes. A longer key is stored as this many of its bytes and then a
// SHA-256 of them all, which keeps it unique but loses its order among keys with the same start.
constexpr size_t max_key_bytes = 1024;

// The key as it is stored.
std::string stored_key(std::string key);

// One document's keys in one index.
struct IndexKeys {
  // As stored, ascending, without repeats. None if the index is sparse or partial and skips it.
  std::vector<std::string> keys;
  // Bit i is set if field i's path met an array. A wildcard's is always set, since it has many
  // keys.
  uint32_t multikey_fields = 0;
  // Whether a key was cut to max_key_bytes.
  bool cut = false;
};

// Immutable, and usable from any thread.
class IndexTree {
 public:
  // The specs must outlive the tree.
  explicit IndexTree(std::vector<const query::IndexSpec*> indexes);
  ~IndexTree();

 private:
  friend class KeyCollector;
  struct Nodes;
  std::unique_ptr<const Nodes> nodes_;
};

// Gathers the keys of one document after another.
class KeyCollector {
 public:
  explicit KeyCollector(const IndexTree& tree);
  ~KeyCollector();

  // Takes the document's next top-level field, which must live until finish().
  void visit(Element field);
  // The keys for each index, in the tree's order. Throws MongoDB's error for a document that cannot
  // be indexed, such as CannotIndexParallelArrays. Either way the next document can follow.
  std::vector<IndexKeys> finish(DocView document);
  // Forgets the fields visited so far.
  void reset();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// The values that make up `key`, one of the document's stored keys: a duplicate's keyValue.
Document key_value(const query::IndexSpec& index, DocView document, std::string_view key);

}  // namespace shale::mapper
