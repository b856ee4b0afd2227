#include "query/pipeline/changes/split_event.hpp"

#include "query/pipeline/stages/parsers.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode split_takes_no_options{7182800};

// Leaves room for a fragment's _id and splitEvent.
constexpr size_t max_part_bytes = document::max_document_bytes - 256;

std::vector<DocBuilder> share_out(DocView event) {
  std::vector<DocBuilder> parts(1);
  for (const Element field : event) {
    if (field.key == "_id") continue;
    const Document alone = DocBuilder().add(field).finish();
    if (!parts.back().empty() && parts.back().size() + alone.size() > max_part_bytes) {
      parts.emplace_back();
    }
    parts.back().add(field);
  }
  return parts;
}

}  // namespace

StagePtr parse_split_large_event(ValueView spec, const StageContext& where) {
  if (!spec.is_object() || !spec.as_document().empty()) {
    fail(split_takes_no_options, "$changeStreamSplitLargeEvent takes an empty object");
  }
  // A $facet refuses it with an error of its own.
  if ((where.within & (within::change_stream | within::facet)) == 0) {
    fail(code::illegal_operation,
         "$changeStreamSplitLargeEvent can only be used in a $changeStream pipeline");
  }
  return std::make_shared<SplitEventStage>();
}

std::vector<Document> split_event(const Document& event, ResumeToken token) {
  if (event.size() <= document::max_document_bytes) return {event};
  std::vector<DocBuilder> parts = share_out(event);
  std::vector<Document> fragments;
  for (DocBuilder& part : parts) {
    ++token.fragment;
    const Document place{{"fragment", int32_t{token.fragment}},
                         {"of", static_cast<int32_t>(parts.size())}};
    fragments.push_back(DocBuilder()
                            .add("_id", token.to_document())
                            .add("splitEvent", place)
                            .add_all(part.finish())
                            .finish());
  }
  return fragments;
}

}  // namespace shale::query
