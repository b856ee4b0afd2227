#pragma once

namespace shale::javascript {

// From now on the process can compute, get memory, and use the descriptors that it has. Scripts are
// given no way to do more, so this guards only against a fault in the engine, and it does nothing
// where the kernel has no seccomp.
void forbid_system_calls();

}  // namespace shale::javascript
