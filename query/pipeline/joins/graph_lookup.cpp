#include <algorithm>
#include <unordered_set>
#include <utility>

#include "document/number.hpp"
#include "document/ordered_key.hpp"
#include "query/expression/expression.hpp"
#include "query/field_path.hpp"
#include "query/match/traversal.hpp"
#include "query/pipeline/batcher.hpp"
#include "query/pipeline/joins/key_join.hpp"
#include "query/pipeline/nested_field.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode graph_too_large{40099};
constexpr ErrorCode max_depth_not_number{40100};
constexpr ErrorCode max_depth_negative{40101};
constexpr ErrorCode max_depth_not_integer{40102};
constexpr ErrorCode option_not_string{40103};
constexpr ErrorCode unknown_option{40104};
constexpr ErrorCode option_missing{40105};
constexpr ErrorCode restriction_not_object{40185};
constexpr ErrorCode document_without_id{40271};

constexpr size_t max_graph_bytes = size_t{100} * 1024 * 1024;
// What remembering a document costs beyond its bytes.
constexpr size_t visit_overhead = 96;

struct GraphLookupStage final : Stage {
  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override;
  Dependencies needs(const Dependencies& later) const override {
    Dependencies result = later;
    start.add_dependencies(result);
    return result;
  }
  bool passes_through(std::string_view field) const override { return field != output[0]; }
  void add_accesses(std::vector<Access>& accesses) const override {
    accesses.push_back({foreign.name, Access::Action::find});
  }

  StageContext foreign;
  Expression start;
  Path from_field;
  Path to_field;
  Path output;
  Path depth_field;  // may be empty
  std::optional<int64_t> max_depth;
  Pipeline restriction;
};

// Searches breadth first from a batch of inputs together, with one query for each level.
class GraphStream final : public Stream {
 public:
  GraphStream(std::shared_ptr<const GraphLookupStage> stage, StreamPtr input,
              const CollectionsPtr& collections)
      : stage_(std::move(stage)),
        input_(std::move(input)),
        batcher_(*input_),
        join_(collections, stage_->foreign, stage_->restriction, stage_->to_field,
              Dependencies::everything()) {}

  std::optional<Document> next() override {
    if (position_ == batch_.size()) {
      batch_ = batcher_.next();
      position_ = 0;
      if (batch_.empty()) return std::nullopt;
    }
    while (searches_.empty()) {
      const size_t count = std::min(part_size_, batch_.size() - position_);
      if (!search(count)) part_size_ = std::max<size_t>(1, count / 4);
    }
    const Value found = searches_.back().found.finish();
    searches_.pop_back();
    return with_nested_field(batch_[position_++], stage_->output, found);
  }

 private:
  struct Search {
    std::vector<Value> frontier;
    std::unordered_set<std::string> visited;  // the keys of _ids
    ArrayBuilder found;
  };

  // Fills searches_ for the next `count` inputs, the last first. False if together they take too
  // much memory.
  bool search(size_t count) {
    searches_.resize(count);
    for (size_t i = 0; i < count; ++i) {
      const Value start = stage_->start.evaluate(batch_[position_ + count - 1 - i]);
      add_values_at(start, {}, searches_[i].frontier);
    }
    const size_t budget =
        count > 1 ? stage_->foreign.context->spill.memory_bytes / 2 : max_graph_bytes;
    size_t bytes = 0;
    for (int64_t depth = 0; depth <= stage_->max_depth.value_or(depth); ++depth) {
      const size_t before = bytes;
      if (!search_level(depth, budget, bytes)) {
        if (count == 1) fail(graph_too_large, "$graphLookup reached maximum memory consumption");
        searches_.clear();
        return false;
      }
      if (bytes == before) break;
    }
    return true;
  }

  bool search_level(int64_t depth, size_t budget, size_t& bytes) {
    std::vector<KeyJoin::Probe> probes;
    for (Search& search : searches_) probes.emplace_back(std::exchange(search.frontier, {}));
    std::vector<bool> seeks_null;
    for (const KeyJoin::Probe& probe : probes) {
      seeks_null.push_back(std::any_of(probe->begin(), probe->end(),
                                       [](const Value& key) { return key.is_null(); }));
    }
    join_.start(std::move(probes));
    for (size_t i = 0; i < searches_.size(); ++i) {
      const StreamPtr matches = join_.next_matches();
      while (const std::optional<Document> match = matches->next()) {
        if (seeks_null[i] && !has_to_field(*match)) continue;
        bytes += visit(searches_[i], *match, depth);
        if (bytes > budget) return false;
      }
    }
    return true;
  }

  // Unlike in a filter, null does not find the documents that lack the field.
  bool has_to_field(DocView document) const {
    return match::any_reached(document.as_value(), stage_->to_field, match::Leaf::array_only,
                              [](ValueView value) { return !value.is_missing(); });
  }

  // Returns the memory that it took.
  size_t visit(Search& search, const Document& document, int64_t depth) const {
    const ValueView id = document["_id"];
    if (id.is_missing()) {
      fail(document_without_id,
           "Documents in the '{}' namespace must contain an _id for de-duplication in $graphLookup",
           stage_->foreign.name.full_name());
    }
    if (!search.visited.insert(document::ordered_key(id)).second) return 0;
    add_values_at(document, stage_->from_field, search.frontier);
    const Path& depth_field = stage_->depth_field;
    search.found.add(depth_field.empty() ? document
                                         : with_nested_field(document, depth_field, Value(depth)));
    return document.size() + visit_overhead;
  }

  std::shared_ptr<const GraphLookupStage> stage_;
  StreamPtr input_;
  Batcher batcher_;
  KeyJoin join_;
  std::vector<Document> batch_;
  size_t position_ = 0;
  size_t part_size_ = SIZE_MAX;
  std::vector<Search> searches_;
};

StreamPtr GraphLookupStage::open(StreamPtr input, const CollectionsPtr& collections) const {
  return std::make_unique<GraphStream>(self(this), std::move(input), collections);
}

int64_t parse_max_depth(ValueView value) {
  if (!value.is_number()) {
    fail(max_depth_not_number, "maxDepth must be numeric, found type: {}", type_name(value.type()));
  }
  if (document::to_int64_saturated(value) < 0) {
    fail(max_depth_negative, "maxDepth requires a nonnegative argument");
  }
  const std::optional<int64_t> depth = document::exact_int64(value);
  if (!depth) fail(max_depth_not_integer, "maxDepth could not be represented as a long long");
  return *depth;
}

void parse_option(GraphLookupStage& stage, std::string_view key, ValueView value) {
  const ContextPtr& context = stage.foreign.context;
  const auto path = [&] { return parse_field_path(require_string(value, key, option_not_string)); };
  if (key == "startWith") {
    stage.start = parse_expression(value, context);
  } else if (key == "connectFromField") {
    stage.from_field = path();
  } else if (key == "connectToField") {
    stage.to_field = path();
  } else if (key == "as") {
    stage.output = path();
  } else if (key == "depthField") {
    stage.depth_field = path();
  } else if (key == "maxDepth") {
    stage.max_depth = parse_max_depth(value);
  } else if (key == "restrictSearchWithMatch") {
    const DocView filter = require_object(value, key, restriction_not_object);
    stage.restriction = Pipeline({match_step(filter, context)});
  } else if (key != "from") {
    fail(unknown_option, "Unknown argument to $graphLookup: {}", key);
  }
}

}  // namespace

StagePtr parse_graph_lookup(ValueView spec, const StageContext& where) {
  const DocView options =
      require_object(spec, "the $graphLookup specification", code::failed_to_parse);
  auto stage = std::make_shared<GraphLookupStage>();
  stage->foreign =
      where.nested(within::lookup, parse_foreign_name(options["from"], "$graphLookup", where));
  for (const auto [key, value] : options) parse_option(*stage, key, value);
  if (stage->start.is_absent() || stage->from_field.empty() || stage->to_field.empty() ||
      stage->output.empty()) {
    fail(option_missing,
         "$graphLookup requires 'from', 'as', 'startWith', 'connectFromField', and "
         "'connectToField' to be specified.");
  }
  return stage;
}

}  // namespace shale::query
