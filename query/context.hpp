#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "document/collator.hpp"
#include "document/vocabulary.hpp"
#include "query/interrupt.hpp"

namespace shale::query {

using document::Collator;

namespace expression {
class HoistedFields;
}

// How much a sort or a group may hold in memory, and where the rest goes.
struct SpillPolicy {
  size_t memory_bytes = size_t{100} * 1024 * 1024;
  bool allow_disk_use = true;
  std::string directory;  // empty: the system's temporary directory
};

// What a command's filters, expressions and stages are parsed under. Immutable once shared; a
// nested pipeline works from a changed copy.
struct Context {
  std::shared_ptr<const Collator> collator;
  // Variables with one value for the whole command, by name: those of its `let`, and NOW,
  // CLUSTER_TIME and USER_ROLES where they exist.
  Document variables;
  // Variables that are in scope but have no value, and hide those above. They read as missing and
  // are never taken for constants, so they also stand in while a nested pipeline is only checked.
  std::vector<std::string> unset_variables;
  std::shared_ptr<Interrupt> interrupt = std::make_shared<Interrupt>();
  SpillPolicy spill;
  // What the documents carry for $meta: bits of metadata.hpp.
  unsigned metadata = 0;
  // Whether an error in a constant expression waits until a document reaches that expression.
  bool defers_errors = false;
  // Set only for one run of a stage that follows an $unwind.
  std::shared_ptr<expression::HoistedFields> hoisted;
};

using ContextPtr = std::shared_ptr<const Context>;

}  // namespace shale::query
