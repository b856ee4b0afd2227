#pragma once

// What the commands that take a batch of writes share: their options, their target, their errors.

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <vector>

#include "server/request.hpp"
#include "storage/collection.hpp"

namespace shale::server {

template <size_t left_size, size_t right_size>
constexpr auto join_options(const Option (&left)[left_size], const Option (&right)[right_size]) {
  std::array<Option, left_size + right_size> joined;
  std::copy_n(right, right_size, std::copy_n(left, left_size, joined.begin()));
  return joined;
}

// The options of insert, update, delete and bulkWrite alike.
constexpr Option batch_options[] = {
    {.name = "ordered", .types = Type::boolean, .fallback = 1},
    {"bypassDocumentValidation", lenient_flag},
    {"bypassEmptyTsReplacement", Type::boolean},
    // These only number the statements of a retryable write, which is retried as a whole.
    {"stmtId", TypeSet::numbers()},
    {"stmtIds", Type::array},
};

constexpr Option uuid_option = {"collectionUUID", Type::binary};

// From `ordered` and the two bypasses. In a transaction, the first error always ends a batch.
storage::WriteOptions write_options(const Request& request, const Options& options);

// The documents of Request::documents(). Throws InvalidLength if there are none or too many.
std::span<const DocView> batch_of(const Request& request, std::string_view name);

// A collection that a command writes to.
struct WriteTarget {
  // `uuid` is the collectionUUID option, and may be missing. Throws InvalidNamespace.
  WriteTarget(const Request& request, Namespace name, ValueView uuid);

  storage::Collection collection;
  // The error of every write to it, if it is a view or has another UUID.
  std::optional<Error> refusal;
};

storage::InsertResult insert_documents(WriteTarget& target, std::span<const DocView> documents,
                                       storage::WriteOptions options);

// Adds writeErrors, if there are any.
void add_write_errors(DocBuilder& reply, std::span<const storage::WriteError> errors);

}  // namespace shale::server
