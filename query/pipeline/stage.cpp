#include "query/pipeline/stage.hpp"
#include "query/metadata.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode max_sub_pipeline_depth_exceeded{232, "MaxSubPipelineDepthExceeded"};
constexpr int max_sub_pipeline_depth = 20;

class TransformStream final : public Stream {
 public:
  TransformStream(std::shared_ptr<const TransformStage> stage, StreamPtr input)
      : stage_(std::move(stage)), input_(std::move(input)) {}

  std::optional<Document> next() override {
    const std::optional<Document> document = input_->next();
    if (!document) return std::nullopt;
    return stage_->transform(*document);
  }

 private:
  std::shared_ptr<const TransformStage> stage_;
  StreamPtr input_;
};

}  // namespace

StreamPtr TransformStage::open(StreamPtr input, const CollectionsPtr& /*collections*/) const {
  return std::make_unique<TransformStream>(self(this), std::move(input));
}

StageContext StageContext::nested(unsigned place, Namespace on) const {
  if (depth >= max_sub_pipeline_depth) {
    fail(max_sub_pipeline_depth_exceeded,
         "Maximum number of nested sub-pipelines exceeded. Limit: {}", max_sub_pipeline_depth);
  }
  return {offering(context, 0), std::move(on), within | place, depth + 1, place};
}

}  // namespace shale::query
