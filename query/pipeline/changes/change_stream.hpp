#pragma once

#include <optional>

#include "query/pipeline/changes/resume_token.hpp"
#include "query/pipeline/stage.hpp"

namespace shale::query {

// What a $changeStream asks for.
struct ChangeStreamSpec {
  // Whether, and from where, events get a document as it was before or after the change.
  enum class Image { off, when_available, required, look_up };

  // Without a collection it is a whole database, and without a database everything.
  Namespace scope;
  // At most one of these two.
  std::optional<ResumeToken> after;
  std::optional<uint64_t> start_time;
  Image post_image = Image::off;
  Image pre_image = Image::off;
  bool expanded = false;
};

// The events are the input that its pipeline is opened with: a stream's place must be known to the
// cursor, which makes them for that reason.
class ChangeStreamStage final : public Stage {
 public:
  explicit ChangeStreamStage(ChangeStreamSpec spec) : spec(std::move(spec)) {}

  StreamPtr open(StreamPtr input, const CollectionsPtr& /*collections*/) const override {
    return input;
  }
  void add_accesses(std::vector<Access>& accesses) const override {
    accesses.push_back({spec.scope, Access::Action::change_stream});
  }

  const ChangeStreamSpec spec;
};

}  // namespace shale::query
