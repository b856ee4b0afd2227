#include "storage/read/inspect.hpp"

#include "storage/catalog/locks.hpp"
#include "storage/target/target.hpp"

namespace shale::storage {

bool inspect_collection(OperationContext& op, const Namespace& name,
                        const std::function<void(SqlTransaction&, const CollectionState&)>& read) {
  Target target(internal_operation(op), name);
  bool found = false;
  target.attempt([&] {
    found =
        target.exists() && target.state().is_listed() && !target.state().info.is_view_or_mapped();
    if (!found) return;
    SqlTransaction txn(target.op(), SqlTransaction::Mode::read);
    begin_read(txn, target.state(), Marks::heeded);
    read(txn, target.state());
    txn.commit();
  });
  return found;
}

}  // namespace shale::storage
