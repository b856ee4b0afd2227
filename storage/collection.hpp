#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "query/selection.hpp"
#include "query/stream.hpp"
#include "storage/catalog/collection_info.hpp"
#include "storage/read/explanation.hpp"
#include "storage/transaction/operation_context.hpp"
#include "storage/write/statements.hpp"

namespace shale::storage {

class Target;

// A command's handle on one name, whether or not a collection has it. A missing collection reads
// as empty and is created by the first insert or upsert. Views are for the caller to resolve:
// reading or writing one here throws CommandNotSupportedOnView, as does writing a mapped one
// that is not writable.
class Collection {
 public:
  Collection(OperationContextPtr op, Namespace name);

  const Namespace& name() const;
  // Null if the name is not in use. May be out of date; see StaleCollection.
  const CollectionInfo* info() const;

  // Makes sure of info() if it says that the collection is mapped and cannot be written, which no
  // write would check.
  void prepare_to_write();

  // `first_batch` is how many documents the caller expects to take at first.
  query::StreamPtr find(query::Selection selection, size_t first_batch = 101);
  int64_t count(query::Selection selection);
  using Purpose = ReadPurpose;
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
