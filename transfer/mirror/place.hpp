#pragma once

#include <deque>
#include <set>
#include <string>
#include <vector>

#include "transfer/client.hpp"

namespace shale::transfer::mirror {

struct DocumentKey {
  Namespace name;
  Value id;

  // By the bytes of the _id.
  bool operator<(const DocumentKey& other) const;
};

// How far a mirror has come. Whatever has been done past it can be done again.
struct Place {
  // Every change up to this one is applied, or is made up for by the work listed below.
  Document token;
  std::deque<Namespace> to_copy;
  // The _id up to which the first of those is copied. Missing before it has begun.
  Value copied_to;
  // Collections whose options or indexes may differ from the source's.
  std::set<Namespace> unsettled;
  // Documents that the target lacks for now, since another still holds their unique key.
  std::set<DocumentKey> displaced;

  // What the place is valid for.
  std::vector<std::string> source_hosts;
  std::vector<std::string> excluded;
};

// Keeps a place in the target. The mirror that loaded it last owns it, so that of two that run at
// once the older stops.
class PlaceStore {
 public:
  PlaceStore(Client& target, std::string name) : target_(target), name_(std::move(name)) {}

  // Takes it over. Nothing if there is none.
  std::optional<Place> load();
  // Makes a new one, in place of any other.
  void create(const Place& place);
  // These throw if another mirror has taken it over.
  void save(const Place& place);
  Place reload();
  void check_owner() { reload(); }

 private:
  Document replace(const Place& place, DocView filter, bool upsert);
  [[noreturn]] void lost() const;

  Client& target_;
  std::string name_;
  Value owner_ = Value::new_uuid();
};

}  // namespace shale::transfer::mirror
