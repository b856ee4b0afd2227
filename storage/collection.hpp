#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "query/selection.hpp"
#include "query/stream.hpp"
#include "query/update/edits.hpp"
#include "storage/collection_info.hpp"
#include "storage/session.hpp"

namespace shale::storage {

class Target;

// How a selection is answered, for `explain`.
struct Explanation {
  enum class Access { nothing, scan, by_id, index };
  struct IndexUse {
    Document spec;
    // MongoDB's indexBounds: for each field, its intervals as text.
    Document bounds;
    bool multikey = false;
  };

  Access access = Access::nothing;
  // One for each branch of an $or.
  std::vector<IndexUse> indexes;
  bool backward = false;
  // Whether documents are sorted, in SQL or in memory, rather than read in order.
  bool sorts = false;
  // Whether the filter is matched again in memory.
  bool recheck = false;
  std::vector<std::string> sql;
  std::vector<std::string> tables;
  // Set only if the selection was run.
  int64_t returned = 0;
  int64_t keys_examined = 0;
  int64_t documents_examined = 0;
  bool has_index_filter = false;
};

struct WriteOptions {
  // Whether the first error ends the batch.
  bool ordered = true;
  bool bypass_validation = false;
  // Whether insert() leaves empty timestamps as they are. modify() always does.
  bool keep_empty_timestamps = false;
};

struct WriteError {
  size_t index;
  Error error;
};

struct InsertResult {
  int64_t inserted = 0;
  std::vector<WriteError> errors;  // by ascending index
};

// One update or delete statement. An error that ends the whole command, such as an interrupt or a
// WriteConflict, is thrown. Its functions may be called more than once for a document, when
// a write is retried, and an Error that they throw is the statement's error.
struct Modification {
  query::Selection selection;  // skip, limit and needs are not used
  bool multi = false;
  // The document's new content, with the same _id. Without this function, documents are deleted.
  std::function<Document(DocView)> update;
  // The document to insert if none matches. May be absent.
  std::function<Document()> upsert;
  // Called on a document before it is deleted, to refuse by throwing. May be absent.
  std::function<void(DocView)> check;
  // Whether change streams show the update as a replacement.
  bool replaces = false;
  // Whether the caller can do without the document as it was and as it is, unless it is upserted.
  bool only_counts = false;
  // All that `update` does, if it is that plain.
  std::vector<query::Edit> edits;
};

struct ModificationResult {
  int64_t matched = 0;
  // Changed or deleted.
  int64_t modified = 0;
  bool upserted = false;
  // The one document as it was and as it is. A multi statement, one of several, or one that only
  // counts may set just `after`, if it upserts.
  std::optional<Document> before;
  std::optional<Document> after;
  std::optional<Error> error;
};

// A command's handle on one name, whether or not a collection has it. A missing collection reads
// as empty and is created by the first insert or upsert. Views are for the caller to resolve:
// reading or writing one here throws CommandNotSupportedOnView, as does writing a mapped one.
class Collection {
 public:
  Collection(SessionPtr session, Namespace name);

  const Namespace& name() const;
  // Null if the name is not in use. May be out of date; see StaleCollection.
  const CollectionInfo* info() const;

  // Makes sure of info() if it says that the collection is mapped, which no write would check.
  void prepare_to_write();

  // `first_batch` is how many documents the caller expects to take at first.
  query::StreamPtr find(query::Selection selection, size_t first_batch = 101);
  int64_t count(query::Selection selection);
  enum class Purpose { find, count };
  Explanation explain(query::Selection selection, Purpose purpose, bool run);

  // Each document gets MongoDB's changes (_id made or moved to the front, empty timestamps filled
  // in) and checks (size, depth, _id's type, the validator, unique indexes).
  InsertResult insert(std::span<const DocView> documents, WriteOptions options = {});
  // Runs the statements as if one after another. There is one result for each that was run.
  std::vector<ModificationResult> modify(std::span<const Modification> statements,
                                         WriteOptions options = {});

 private:
  void note_info();

  std::shared_ptr<Target> target_;
  // What info() shows, which must stay put while the target moves on.
  std::shared_ptr<const CollectionInfo> info_;
};

}  // namespace shale::storage
