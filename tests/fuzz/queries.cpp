#include <vector>

#include "document/compare.hpp"
#include "query/collation.hpp"
#include "query/expression/variables.hpp"
#include "query/projection/projection.hpp"
#include "query/update/description.hpp"
#include "query/update/update.hpp"
#include "tests/fuzz/mutation.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/unit/query/pipeline/memory_collections.hpp"

namespace shale::fuzz {
namespace {

// The dispatcher checks the types of a command's fields, so one of another type counts as absent.
DocView field_of(DocView command, std::string_view key, Type type = Type::object) {
  return command[key].is(type) ? command[key].as_document() : DocView();
}

std::vector<Document> documents_of(DocView command) {
  std::vector<Document> documents;
  for (const auto [key, value] : field_of(command, "documents", Type::array)) {
    if (value.is_object()) documents.emplace_back(value.as_document());
  }
  return documents;
}

query::ContextPtr context_of(DocView command) {
  auto context = std::make_shared<query::Context>();
  context->interrupt->set_deadline(query::Interrupt::Clock::now() + std::chrono::seconds(1));
  const DocView collation = field_of(command, "collation");
  if (!collation.empty()) context->collator = query::make_collator(collation);
  query::define_variables(*context, field_of(command, "let"));
  return context;
}

template <typename Action>
void unless_refused(Action action) {
  try {
    action();
  } catch (const Error&) {
  }
}

void check_change(DocView before, DocView after) {
  require_valid(after);
  require(!before.contains("_id") || document::equal(before["_id"], after["_id"]),
          "an update keeps the _id");
  if (const auto description = query::describe_update(before, after)) require_valid(*description);
}

}  // namespace

void filter(std::string_view input) {
  const DocView command = as_bson(input);
  unless_refused([&] {
    const query::ContextPtr context = context_of(command);
    const query::Filter parsed(field_of(command, "filter"), context);
    query::Dependencies dependencies;
    parsed.add_dependencies(dependencies);
    const auto projection =
        query::Projection::for_find(field_of(command, "projection"), parsed, context);
    const query::SortOrder order = query::parse_sort(field_of(command, "sort"));
    std::optional<query::Filter> opposite;
    // $rand gives another answer each time.
    if (!parsed.has_expression()) {
      const Document nor{{"$nor", ArrayBuilder().add(parsed.spec()).finish()}};
      unless_refused([&] { opposite.emplace(nor, context); });
    }
    for (const Document& document : documents_of(command)) {
      unless_refused([&] {
        const bool matches = parsed.matches(document);
        require(!opposite || opposite->matches(document) != matches, "$nor is the opposite");
        if (!matches) return;
        parsed.matched_position(document);
        query::sort_key(document, order, context->collator.get());
        require_valid(projection.apply(document));
      });
    }
  });
}

void update(std::string_view input) {
  const DocView command = as_bson(input);
  if (!command["u"].is_container()) return;
  unless_refused([&] {
    const query::Filter parsed(field_of(command, "q"), context_of(command));
    const auto change =
        query::parse_update({.update = command["u"],
                             .array_filters = field_of(command, "arrayFilters", Type::array),
                             .constants = command["c"].is_object() ? command["c"] : ValueView()},
                            parsed);
    for (const Document& document : documents_of(command)) {
      unless_refused([&] {
        if (parsed.matches(document)) check_change(document, change->apply(document));
      });
    }
    require_valid(change->upsert());
  });
}

void pipeline(std::string_view input) {
  const DocView command = as_bson(input);
  unless_refused([&] {
    const query::StageContext where{context_of(command), {"cases", "c"}};
    const query::Pipeline parsed(field_of(command, "pipeline", Type::array), where);
    std::vector<query::Access> accesses;
    parsed.add_accesses(where.name, accesses);
    const auto collections = std::make_shared<query::MemoryCollections>();
    for (const query::Access& access : accesses) {
      collections->documents[access.name.collection] = documents_of(command);
    }
    const query::StreamPtr results = query::run_pipeline(collections, parsed, where);
    for (int taken = 0; taken < 100; ++taken) {
      const std::optional<Document> document = results->next();
      if (!document) break;
      require_valid(*document);
    }
  });
}

}  // namespace shale::fuzz
