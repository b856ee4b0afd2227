#pragma once

namespace shale::transfer {

// From now on the first SIGINT or SIGTERM only asks to stop, so that the work can end in order. A
// second one ends the process.
void catch_stop_signals();
bool is_asked_to_stop();
// Throws Interrupted if it is.
void check_for_stop();

}  // namespace shale::transfer
