#pragma once

#include <vector>

#include "query/pipeline/changes/resume_token.hpp"
#include "query/pipeline/stage.hpp"

namespace shale::query {

// $changeStreamSplitLargeEvent. It only asks the cursor, which keeps the stream's place within an
// event, to call split_event().
class SplitEventStage final : public Stage {
 public:
  StreamPtr open(StreamPtr input, const CollectionsPtr& /*collections*/) const override {
    return input;
  }
};

// The event itself if a client can take it. Else fragments that share out its top-level fields,
// each with its own token and with splitEvent: {fragment, of}.
std::vector<Document> split_event(const Document& event, ResumeToken token);

}  // namespace shale::query
