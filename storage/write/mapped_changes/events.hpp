#pragma once

// The records of triggers.hpp become insert, replace and delete events of whole documents.
//
// Two transactions may change different rows of one document at once. Then neither image has the
// other's change, and one may even miss a document that the other has just joined to its row. So
// the records are read in one snapshot with the tables. In it, each changed child finds its
// documents again, and a document's last record takes the document as it is now. Whatever commits
// after that snapshot has a record that is yet to come. The last event of a document therefore
// always has all its changes.

#include "storage/transaction/operation_context.hpp"

namespace shale::storage {

// Queues the events of all the records that have committed, and discards those of collections that
// are not logged. A mapping whose tables are locked waits for a later call. Records that can no
// longer be read become one event that fails the streams; see `lost_changes`. So does the
// loss of a table's trigger.
void queue_mapped_events(OperationContext& op);

}  // namespace shale::storage
