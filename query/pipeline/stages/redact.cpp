#include "document/text.hpp"
#include "query/expression/expression.hpp"
#include "query/expression/variables.hpp"
#include "query/metadata.hpp"
#include "query/pipeline/stages/parsers.hpp"
#include "query/pipeline/streams.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode redact_bad_verdict{17053};

// The values of $$KEEP, $$PRUNE and $$DESCEND.
constexpr std::string_view keep = "keep";
constexpr std::string_view prune = "prune";
constexpr std::string_view descend = "descend";

class RedactStage final : public Stage {
 public:
  explicit RedactStage(Expression verdict) : verdict_(std::move(verdict)) {}

  StreamPtr open(StreamPtr input, const CollectionsPtr& /*collections*/) const override {
    return generated([stage = self(this), input = std::move(input)]() -> std::optional<Document> {
      while (const std::optional<Document> document = input->next()) {
        const Value left = stage->redact(*document, Value(*document));
        if (!left.is_missing()) return left.to_document();
      }
      return std::nullopt;
    });
  }

 private:
  // What remains of `value`, a part of `root`. Missing if it is pruned.
  Value redact(const Document& root, const Value& value) const {
    if (value.is_array()) {
      ArrayBuilder elements;
      for (const Element element : value.as_document()) {
        elements.add(redact(root, value.share(element.value)));
      }
      return elements.finish();
    }
    if (!value.is_object()) return value;

    const Value verdict = verdict_.evaluate(root, value.as_document());
    const std::string_view word = verdict.is_string() ? verdict.as_string() : "";
    if (word == keep) return value;
    if (word == prune) return {};
    if (word != descend) {
      fail(redact_bad_verdict,
           "$redact's expression should not return anything aside from the variables $$KEEP, "
           "$$DESCEND, and $$PRUNE, but returned {}",
           document::describe(verdict));
    }
    DocBuilder fields;
    for (const Element field : value.as_document()) {
      const Value part = value.share(field.value);
      fields.add(field.key, is_metadata_key(field.key) ? part : redact(root, part));
    }
    return fields.finish();
  }

  Expression verdict_;
};

}  // namespace

StagePtr parse_redact(ValueView spec, const StageContext& where) {
  auto context = std::make_shared<Context>(*where.context);
  set_variable(*context, "KEEP", Value(keep));
  set_variable(*context, "PRUNE", Value(prune));
  set_variable(*context, "DESCEND", Value(descend));
  return std::make_shared<RedactStage>(parse_expression(spec, context));
}

}  // namespace shale::query
