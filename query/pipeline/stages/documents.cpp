#include "query/expression/expression.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"
#include "query/pipeline/streams.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode element_not_object{40228};
constexpr ErrorCode documents_not_array{5858203};

class DocumentsStage final : public Stage {
 public:
  explicit DocumentsStage(Expression array) : array_(std::move(array)) {}

  StreamPtr open(StreamPtr /*input*/, const CollectionsPtr& /*collections*/) const override {
    return deferred([stage = self(this)] { return stream_of(stage->evaluate()); });
  }

 private:
  std::vector<Document> evaluate() const {
    const Value array = array_.evaluate(Document());
    if (!array.is_array()) fail(documents_not_array, "$documents expects an array");
    std::vector<Document> documents;
    for (const Element element : array.as_document()) {
      require_object(element.value, "each element of $documents", element_not_object);
      documents.push_back(array.share(element.value).to_document());
    }
    return documents;
  }

  Expression array_;
};

}  // namespace

StagePtr parse_documents(ValueView spec, const StageContext& where) {
  return std::make_shared<DocumentsStage>(parse_expression(spec, where.context));
}

}  // namespace shale::query
