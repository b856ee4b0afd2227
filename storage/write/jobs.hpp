#pragma once

#include <optional>
#include <span>
#include <string>

#include "storage/write/apply.hpp"
#include "storage/write/statements.hpp"

namespace shale::storage {

// One statement's work on one document: get its current content, match it again, and change it.
struct Job {
  const Modification* statement;
  size_t position;  // the statement's, among those of its call
  // The document. Absent if the search found none, and only the upsert is left, or else in a time
  // series, where `did` alone names it.
  std::optional<std::string> idkey;
  // Whether to upsert if the document is not there or does not match.
  bool may_upsert = false;
  // If the document was chosen by a sort, where it stood. It must still stand there.
  std::optional<std::string> sort_key;
  // If set, another document with the same _id will not do: a search may meet that one again.
  std::optional<int64_t> did;
  // If not, the result has only the document that was upserted.
  bool keeps_documents = false;

  // Whether its document was looked up before the earlier jobs ran, by an index key. That is right
  // only while each job finds the key in its document, and leaves it that key and no other.
  bool is_prefetched = false;
  // Whether any document with this idkey matches.
  bool is_id_whole_filter = false;
  // A mapped collection has neither idkeys nor dids. Its document is named by this _id.
  Value mapped_id;

  ModificationResult result;
  // Set if a prefetched job would not. Neither it nor those after it have been run.
  bool is_given_up = false;
  // Whether the error is a duplicate key in the document that it tried to upsert.
  bool upsert_collided = false;
};

// Runs jobs on distinct documents as if one after another: in one PostgreSQL transaction, unless
// unique keys get in the way or the new contents are too large. With `options.ordered`, those after
// an error are left undone.
void run_jobs(Target& target, std::span<Job> jobs, WriteOptions options, Flush flush);

// Whether an error ends a whole command, and not just one of its statements.
bool ends_command(const Error& error);

}  // namespace shale::storage
