#pragma once

// The part of the source that is mirrored, and its change stream.

#include <string>
#include <vector>

#include "transfer/client.hpp"

namespace shale::transfer::mirror {

// Where the target keeps each mirror's place. It is never mirrored itself.
constexpr const char* place_database = "shale_mirror";

struct Scope {
  std::string database;               // empty for all
  std::vector<std::string> excluded;  // "db" or "db.collection"

  // With no collection in `name`, whether it covers any of the database.
  bool covers(const Namespace& name) const;
  std::vector<Namespace> list(Client& source) const;
};

class ChangeFeed {
 public:
  struct Batch {
    std::vector<Document> events;
    // Where to resume once they are applied.
    Document token;
    // There were none, and none is left of those made before the call.
    bool caught_up = false;
    double lag_seconds = 0;
  };

  // Starts after the token, or now if it is empty.
  ChangeFeed(Client& source, const Scope& scope, const Document& token);

  // Where it started.
  const Document& start() const { return token_; }
  // False once the stream is invalidated, as by dropDatabase. A new feed can go on from there.
  bool is_open() const { return cursor_.is_open(); }
  // Waits half a second at most.
  Batch next();

 private:
  void take_token();

  Client& source_;
  Cursor cursor_;
  Document token_;
};

// The source's description of itself.
Document hello(Client& source);

}  // namespace shale::transfer::mirror
