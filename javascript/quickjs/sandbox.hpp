#pragma once

namespace shale::javascript {

// From now on the process can compute, get memory, and use the descriptors that it has. Scripts are
// given no way to do more, so this guards only against a fault in the engine. Returns false if the
// kernel refuses the filter. There is one only for x86-64 and 64-bit Arm; elsewhere it does
// nothing.
[[nodiscard]] bool forbid_system_calls();

}  // namespace shale::javascript
