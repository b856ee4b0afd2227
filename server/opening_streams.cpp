#include "server/opening_streams.hpp"

#include <algorithm>

#include "server/command.hpp"

namespace shale::server {
namespace {

// The request has not been checked yet.
bool opens_stream_now(const Request& request) {
  if (request.command().name != "aggregate") return false;
  const ValueView stages = request.body()["pipeline"];
  if (!stages.is_array()) return false;
  const ValueView first = stages.as_document().front().value;
  const ValueView spec = first.is_object() ? first.as_document()["$changeStream"] : ValueView();
  if (!spec.is_object()) return false;
  const DocView options = spec.as_document();
  return !options.contains("resumeAfter") && !options.contains("startAfter") &&
         !options.contains("startAtOperationTime");
}

// A command on `admin`, such as bulkWrite or a stream of everything, may concern any collection.
Namespace scope_concerned(const Request& request) {
  if (request.database() == "admin") return {};
  const ValueView name = request.argument();
  return {request.database(), std::string(name.is_string() ? name.as_string() : "")};
}

bool scopes_overlap(const Namespace& left, const Namespace& right) {
  const auto agree = [](const std::string& one, const std::string& other) {
    return one.empty() || other.empty() || one == other;
  };
  return agree(left.database, right.database) && agree(left.collection, right.collection);
}

}  // namespace

OpeningStreams::Hold OpeningStreams::hold_for(const Request& request) {
  if (!opens_stream_now(request)) return nullptr;
  std::unique_lock lock(mutex_);
  const auto place =
      openings_.insert(openings_.end(), Opening{scope_concerned(request), request.received()});
  is_empty_ = false;
  lock.unlock();
  return {&*place, [this, place](const void*) {
            const std::lock_guard held(mutex_);
            openings_.erase(place);
            is_empty_ = openings_.empty();
          }};
}

bool OpeningStreams::delays(const Request& write) {
  if (is_empty_) return false;
  const Namespace target = scope_concerned(write);
  const auto now = Request::Clock::now();
  const std::lock_guard lock(mutex_);
  return std::ranges::any_of(openings_, [&](const Opening& opening) {
    return opening.received <= write.received() && now < opening.received + longest_delay &&
           scopes_overlap(opening.scope, target);
  });
}

}  // namespace shale::server
