#pragma once

// A live copy of another server. It notes a place in the source's change stream, copies the
// collections, and then applies every change from that place on. The copy is of no one moment, but
// each change carries a whole document, so applying it again, or to a later state, still converges.
// docs/mirror.md tells what users can rely on.

#include <string>

#include "transfer/mirror/source.hpp"

namespace shale::transfer::mirror {

struct Options {
  std::string source_uri;
  std::string target_uri;
  Scope scope;
  bool until_caught_up = false;
  bool start_over = false;
  double report_seconds = 5;
};

// Returns when it is asked to stop, or has caught up if that is the option. Once it has started, it
// waits for a server that goes away. Throws for faults that waiting cannot mend.
void run(const Options& options);

}  // namespace shale::transfer::mirror
