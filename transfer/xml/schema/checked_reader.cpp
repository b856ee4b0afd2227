#include "transfer/xml/schema/checked_reader.hpp"

#include <algorithm>

#include "document/vocabulary.hpp"
#include "transfer/xml/parse/sandbox.hpp"

namespace shale::transfer::xml {

CheckedReader::CheckedReader(ReadBytes read, const Origin& origin, const ReadOptions& options,
                             const std::string& schema)
    : reader_(std::move(read), origin, options), options_(options) {
  if (!schema.empty()) validator_.emplace(schema, options.allowed);
}

const Event* CheckedReader::next() {
  const Event* event = reader_.next();
  if (!event) return nullptr;
  if (event->kind == Event::Kind::start && !std::exchange(met_root_, true)) meet_root(*event);
  if (event->lacks_content()) {
    saw_all_ = false;
    if (caveat_.empty()) caveat_ = reader_.why_unread();
  }
  if (validator_ && met_root_) validator_->check(*event, reader_);
  return event;
}

std::string CheckedReader::validated() const {
  if (!saw_all_) return "no";
  if (reader_.grammar().validates) return validator_ ? "dtd, schema" : "dtd";
  return validator_ ? "schema" : "no";
}

void CheckedReader::meet_root(const Event& root) {
  if (!options_.validate) return;
  const Grammar& dtd = reader_.grammar();
  if (dtd.lacks_local_dtd) refuse(dtd.unread);
  if (!dtd.unread.empty()) caveat_ = "not checked by its DTD: " + out_of_reach(dtd.unread);
  if (!validator_) load_named_schemas(root);
}

void CheckedReader::load_named_schemas(const Event& root) {
  const std::vector<SchemaLocation> locations = schema_locations(root, reader_.origin());
  if (locations.empty()) return;
  const Reach reach = reader_.origin().reach(options_.allowed);
  for (const SchemaLocation& location : locations) {
    if (reach.find(location.address)) continue;
    if (!is_network_address(location.address)) refuse(location.address);
    if (location.uri == root.name.uri) {
      caveat_ = "not checked by its schema: " + out_of_reach(location.address);
      return;
    }
  }
  const auto is_remote = [&](const SchemaLocation& each) { return !reach.find(each.address); };
  if (std::ranges::all_of(locations, is_remote)) {
    caveat_ = "not checked by its schema: " + out_of_reach(locations.front().address);
  } else {
    validator_.emplace(locations, reach);
  }
}

void CheckedReader::refuse(const std::string& address) const {
  fail(code::document_validation_failure,
       "{} cannot be validated: {}; --no-validate stores it as it is", reader_.origin().name,
       out_of_reach(address));
}

}  // namespace shale::transfer::xml
