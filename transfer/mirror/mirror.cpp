#include "transfer/mirror/mirror.hpp"

#include <algorithm>
#include <thread>

#include "transfer/io/progress.hpp"
#include "transfer/io/stop.hpp"
#include "transfer/mirror/follower.hpp"
#include "transfer/mirror/transient.hpp"

namespace shale::transfer::mirror {
namespace {

constexpr std::chrono::seconds retry_interval{1};

std::vector<std::string> members_in(DocView description) {
  std::vector<std::string> hosts;
  if (!description["hosts"].is_array()) return hosts;
  for (const Element host : description["hosts"].as_document()) {
    hosts.emplace_back(host.value.as_string());
  }
  return hosts;
}

// "rs0/shop", or "rs0/*".
std::string place_name(DocView description, const Scope& scope) {
  const ValueView set = description["setName"];
  return fmt::format("{}/{}", set.is_string() ? set.as_string() : "",
                     scope.database.empty() ? "*" : scope.database);
}

// The stream is opened first, so that it has every change that the copy may miss.
Place first_place(Client& source, Client& target, const Options& options) {
  Place place{.token = ChangeFeed(source, options.scope, {}).start()};
  Schema schema(source, target);
  for (const Namespace& name : options.scope.list(source)) {
    if (schema.would_overwrite(name) && !options.start_over) {
      fail(code::namespace_exists,
           "{0} exists here already; --start-over replaces it, and --exclude {0} leaves it alone",
           name.full_name());
    }
    place.to_copy.push_back(name);
  }
  return place;
}

// Many replica sets have the same name, and mongod takes the token of any.
void check_place(const Place& place, const std::vector<std::string>& members, const Scope& scope) {
  const std::vector<std::string>& known = place.source_hosts;
  if (!known.empty() && std::ranges::find_first_of(known, members) == known.end()) {
    fail(code::illegal_operation,
         "the saved place is in a replica set with the member {}, which --from does not have; "
         "--start-over copies this one",
         known.front());
  }
  for (const std::string& name : place.excluded) {
    if (std::ranges::count(scope.excluded, name) > 0) continue;
    fail(code::illegal_operation,
         "{0} was left out so far; give --exclude {0} again, or --start-over to copy everything",
         name);
  }
}

void take_place(Client& source, Client& target, PlaceStore& store, const Options& options) {
  const std::vector<std::string> members = members_in(hello(source));
  std::optional<Place> place = options.start_over ? std::nullopt : store.load();
  if (place) {
    check_place(*place, members, options.scope);
    announce(fmt::format("Resuming the mirror of {}", source.hosts()));
  } else {
    place = first_place(source, target, options);
    announce(fmt::format("Copying {} from {}", counted(place->to_copy.size(), "collection"),
                         source.hosts()));
  }
  place->source_hosts = members;
  place->excluded = options.scope.excluded;
  store.create(*place);
}

// Reports a fault once, however long it lasts.
void wait_out(const Error& error, std::string& last_fault) {
  if (error.code() == code::change_stream_history_lost ||
      error.code() == code::change_stream_fatal_error) {
    fail(error.code(),
         "the source no longer has the changes since the saved place ({}); "
         "--start-over copies it again",
         error.what());
  }
  if (!is_transient(error)) throw Error(error);
  if (std::exchange(last_fault, error.what()) != error.what()) {
    report(fmt::format("{}; trying again", error.what()));
  }
  std::this_thread::sleep_for(retry_interval);
}

}  // namespace

void run(const Options& options) {
  if (!options.scope.database.empty() && !options.scope.covers({options.scope.database, ""})) {
    fail(code::bad_value, "the database {} cannot be mirrored", options.scope.database);
  }
  Client source(options.source_uri);
  Client target(options.target_uri);
  PlaceStore store(target, place_name(hello(source), options.scope));
  take_place(source, target, store, options);
  for (std::string last_fault; !is_asked_to_stop();) {
    try {
      Follower(source, target, store, store.reload(), options).run();
      return;
    } catch (const Error& error) {
      if (!is_asked_to_stop()) wait_out(error, last_fault);
    }
  }
  if (options.until_caught_up) fail(code::interrupted, "stopped before it had caught up");
}

}  // namespace shale::transfer::mirror
