#pragma once

#include <memory>
#include <optional>

#include "query/pipeline/stage.hpp"
#include "query/pipeline/stages/unwind.hpp"

namespace shale::query {

struct LookupSpec;

class LookupStage final : public Stage {
 public:
  explicit LookupStage(std::shared_ptr<const LookupSpec> spec) : spec_(std::move(spec)) {}

  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override;
  Dependencies needs(const Dependencies& later) const override;
  StagePtr narrowed(const Dependencies& later) const override;
  bool passes_through(std::string_view field) const override;
  void add_accesses(std::vector<Access>& accesses) const override;

  // Its `as`.
  const Path& output_path() const;
  bool unwinds() const { return unwinding_.has_value(); }
  // This stage and an $unwind of its output as one.
  StagePtr with(Unwinding unwinding) const;

 private:
  std::shared_ptr<const LookupSpec> spec_;
  std::optional<Unwinding> unwinding_;
  // What is read of the joined documents.
  Dependencies read_ = Dependencies::everything();
};

}  // namespace shale::query
