#include "document/options.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"
#include "query/pipeline/streams.hpp"
#include "query/pipeline/view.hpp"

namespace shale::query {
namespace {

constexpr document::Option union_options[] = {{"coll", Type::string}, {"pipeline", Type::array}};

class UnionWithStage final : public Stage {
 public:
  UnionWithStage(DocView stages, StageContext inside)
      : inside_(std::move(inside)), pipeline_(stages, inside_) {}

  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override {
    // Opened at once, so that a view of another collation is refused whatever comes before it.
    StreamPtr other = run_pipeline(collections, pipeline_, inside_, read_);
    return generated([input = std::move(input), other = std::move(other)]() mutable {
      if (input) {
        if (std::optional<Document> document = input->next()) return document;
        input.reset();
      }
      return other->next();
    });
  }

  Dependencies needs(const Dependencies& later) const override { return later; }
  StagePtr narrowed(const Dependencies& later) const override {
    auto copy = std::make_shared<UnionWithStage>(*this);
    copy->read_ = later;
    return copy;
  }
  void add_accesses(std::vector<Access>& accesses) const override {
    pipeline_.add_accesses(inside_.name, accesses);
  }

 private:
  StageContext inside_;
  Pipeline pipeline_;
  Dependencies read_ = Dependencies::everything();
};

}  // namespace

StagePtr parse_union_with(ValueView spec, const StageContext& where) {
  ValueView collection = spec;
  DocView stages;
  if (!spec.is_string()) {
    const DocView fields =
        require_object(spec, "a $unionWith that is no string", code::failed_to_parse);
    const document::Options options("$unionWith", fields, union_options);
    collection = options["coll"];
    stages = options.document("pipeline");
  }
  Namespace other{where.name.database, ""};
  if (collection.is_string()) {
    other = parse_foreign_name(collection, "$unionWith", where);
  } else if (!starts_with_documents(stages)) {
    fail(code::failed_to_parse,
         "$unionWith stage without explicit collection must have a pipeline with $documents as "
         "first stage");
  }
  return std::make_shared<UnionWithStage>(stages, where.nested(within::union_with, other));
}

}  // namespace shale::query
