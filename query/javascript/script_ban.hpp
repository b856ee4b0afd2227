#pragma once

#include <utility>

namespace shale::query::javascript {

// While one lives, a script that its thread would run is refused. For work on the network thread,
// which must never wait, and for work on behalf of a user whose privileges are not yet checked.
class ScriptBan {
 public:
  ScriptBan() : was_in_force_(std::exchange(is_in_force_, true)) {}
  ScriptBan(const ScriptBan&) = delete;
  ScriptBan& operator=(const ScriptBan&) = delete;
  ~ScriptBan() { is_in_force_ = was_in_force_; }

  static bool is_in_force() { return is_in_force_; }

 private:
  static inline thread_local bool is_in_force_ = false;
  bool was_in_force_;
};

}  // namespace shale::query::javascript
