#include "transfer/mirror/place.hpp"

#include <tuple>

#include "document/number.hpp"
#include "transfer/mirror/source.hpp"

namespace shale::transfer::mirror {
namespace {

constexpr const char* place_collection = "places";

// An _id is kept as the bytes of a document, so that its keys add no table to the target.
Value packed(ValueView id) {
  if (id.is_missing()) return {};
  return document::Binary{document::Binary::generic, Document{{"_id", id}}.bytes()};
}

Value unpacked(ValueView bytes) {
  return bytes.is_missing() ? ValueView() : DocView(bytes.as_binary().bytes.data())["_id"];
}

template <typename Names>
Value full_names(const Names& names) {
  ArrayBuilder array;
  for (const Namespace& name : names) array.add(name.full_name());
  return array.finish();
}

Namespace split_name(ValueView full_name) {
  const std::string_view text = full_name.as_string();
  const size_t dot = text.find('.');
  return {std::string(text.substr(0, dot)), std::string(text.substr(dot + 1))};
}

Place place_from(DocView saved) {
  Place place{.token = Document(saved["token"].as_document()),
              .copied_to = unpacked(saved["copiedTo"])};
  for (const Element name : saved["toCopy"].as_document()) {
    place.to_copy.push_back(split_name(name.value));
  }
  for (const Element name : saved["unsettled"].as_document()) {
    place.unsettled.insert(split_name(name.value));
  }
  for (const Element entry : saved["displaced"].as_document()) {
    const DocView key = entry.value.as_document();
    place.displaced.insert({split_name(key["ns"]), unpacked(key["id"])});
  }
  for (const Element host : saved["sourceHosts"].as_document()) {
    place.source_hosts.emplace_back(host.value.as_string());
  }
  for (const Element name : saved["excluded"].as_document()) {
    place.excluded.emplace_back(name.value.as_string());
  }
  return place;
}

}  // namespace

bool DocumentKey::operator<(const DocumentKey& other) const {
  if (name != other.name) return name < other.name;
  return std::tuple(id.type(), id.bytes()) < std::tuple(other.id.type(), other.id.bytes());
}

std::optional<Place> PlaceStore::load() {
  const Document reply = target_.write(
      place_database, Document{{"findAndModify", place_collection},
                               {"query", Document{{"_id", name_}}},
                               {"update", Document{{"$set", Document{{"owner", owner_}}}}}});
  if (!reply["value"].is_object()) return std::nullopt;
  return place_from(reply["value"].as_document());
}

void PlaceStore::create(const Place& place) {
  replace(place, Document{{"_id", name_}}, true);
}

void PlaceStore::save(const Place& place) {
  const Document reply = replace(place, Document{{"_id", name_}, {"owner", owner_}}, false);
  if (!document::is_truthy(reply["n"])) lost();
}

Place PlaceStore::reload() {
  const std::vector<Document> found =
      read_all(target_, place_database,
               Document{{"find", place_collection},
                        {"filter", Document{{"_id", name_}, {"owner", owner_}}}});
  if (found.empty()) lost();
  return place_from(found.front());
}

Document PlaceStore::replace(const Place& place, DocView filter, bool upsert) {
  ArrayBuilder displaced;
  for (const auto& [name, id] : place.displaced) {
    displaced.add(Document{{"ns", name.full_name()}, {"id", packed(id)}});
  }
  const Document saved{{"owner", owner_},
                       {"token", place.token},
                       {"toCopy", full_names(place.to_copy)},
                       {"copiedTo", packed(place.copied_to)},
                       {"unsettled", full_names(place.unsettled)},
                       {"displaced", displaced.finish()},
                       {"sourceHosts", document::to_array(place.source_hosts)},
                       {"excluded", document::to_array(place.excluded)}};
  const Document statement{{"q", filter}, {"u", saved}, {"upsert", upsert}};
  return target_.write_all(place_database, Document{{"update", place_collection},
                                                    {"updates", Value::array({statement})}});
}

void PlaceStore::lost() const {
  fail(code::conflicting_operation_in_progress, "another mirror of {} has taken over", name_);
}

}  // namespace shale::transfer::mirror
