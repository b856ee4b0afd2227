#pragma once

#include "query/context.hpp"

namespace shale::query::javascript {

// Sends a request of channel.hpp to the worker of the context's operation, and returns the value of
// its reply. An operation starts with fresh globals and the fields of `scope`, which may be
// missing. It keeps them from one request to the next. If too many operations have a worker, the
// one that has been idle longest loses it, and its requests then fail. Thread-safe.
Value ask_worker(const Context& context, ValueView scope, DocView request);

}  // namespace shale::query::javascript
