#include "storage/admin/inspect.hpp"

#include "storage/catalog/locks.hpp"
#include "storage/target.hpp"

namespace shale::storage {

bool inspect_collection(Session& session, const Namespace& name,
                        const std::function<void(Work&, const CollectionState&)>& read) {
  Target target(side_session(session), name);
  bool found = false;
  target.attempt([&] {
    found = target.exists() && target.state().is_listed() && !target.state().info.is_read_only();
    if (!found) return;
    Work work(target.session(), Work::Mode::read);
    begin_read(work, target.state(), Marks::heeded);
    read(work, target.state());
    work.commit();
  });
  return found;
}

}  // namespace shale::storage
