#include "query/javascript/map_reduce.hpp"

#include <vector>

#include "document/ordered_key.hpp"
#include "query/spill/sorter.hpp"

namespace shale::query::javascript {
namespace {

// Past this many bytes of one key's values, they are reduced to one before more are read.
constexpr size_t reduce_batch_bytes = size_t{4} * 1024 * 1024;

class MapReduceStream final : public Stream {
 public:
  MapReduceStream(StreamPtr input, MapReduce scripts, const ContextPtr& context)
      : input_(std::move(input)),
        scripts_(std::move(scripts)),
        context_(context),
        pairs_(context) {}

  std::optional<Document> next() override {
    if (input_) map_input();
    if (!pair_) return std::nullopt;
    const Value key = pair_->document().at(0);
    Value value = reduce_next_key(key);
    if (scripts_.finalize) value = scripts_.finalize->call(Value::array({key, value}));
    return Document{{"_id", key}, {"value", value}};
  }

 private:
  void map_input() {
    std::string order;
    while (const std::optional<Document> document = input_->next()) {
      const Value emitted = scripts_.map.map(*document);
      for (const auto [position, pair] : emitted.as_document()) {
        order.clear();
        document::append_ordered_key(order, pair.as_document().at(0), context_->collator.get());
        pairs_.add(order, pair.as_document());
      }
    }
    input_.reset();
    pair_ = pairs_.next();
  }

  Value reduce_next_key(const Value& key) {
    std::vector<Value> values;
    size_t bytes = 0;
    for (const std::string order(pair_->key()); pair_ && pair_->key() == order;
         pair_ = pairs_.next()) {
      if (bytes > reduce_batch_bytes) {
        values = {reduce(key, values)};
        bytes = 0;
      }
      values.emplace_back(pair_->document().at(1));
      bytes += sizeof(Value) + values.back().bytes().size();
    }
    return reduce(key, values);
  }

  // MongoDB passes the latest value first, and reduces a single value too.
  Value reduce(const Value& key, const std::vector<Value>& values) const {
    ArrayBuilder latest_first;
    for (auto value = values.rbegin(); value != values.rend(); ++value) latest_first.add(*value);
    return scripts_.reduce.call(Value::array({key, latest_first.finish()}));
  }

  StreamPtr input_;
  MapReduce scripts_;
  ContextPtr context_;
  Sorter pairs_;
  std::optional<RecordView> pair_;  // the sorter's next
};

}  // namespace

StreamPtr map_reduce(StreamPtr input, MapReduce scripts, const ContextPtr& context) {
  return std::make_unique<MapReduceStream>(std::move(input), std::move(scripts), context);
}

}  // namespace shale::query::javascript
