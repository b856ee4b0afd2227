#include <random>

#include "document/options.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"
#include "query/pipeline/streams.hpp"
#include "query/spill/sorter.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode sample_not_object{28745};
constexpr ErrorCode sample_size_not_number{28746};
constexpr ErrorCode sample_size_not_positive{28747};
constexpr ErrorCode sample_unknown_option{28748};
constexpr ErrorCode sample_without_size{28749};

constexpr document::Option sample_options[] = {{"size"}};

// The first `size` documents in the order of a random key.
class SampleStage final : public Stage {
 public:
  SampleStage(int64_t size, ContextPtr context) : size_(size), context_(std::move(context)) {}

  StreamPtr open(StreamPtr input, const CollectionsPtr& /*collections*/) const override {
    return deferred([stage = self(this), input = std::move(input)] { return stage->draw(*input); });
  }
  Dependencies needs(const Dependencies& later) const override { return later; }
  std::optional<int64_t> sample_size() const override { return size_; }

 private:
  StreamPtr draw(Stream& input) const {
    thread_local std::mt19937_64 random(std::random_device{}());
    Sorter sorter(context_, size_);
    std::string key;
    while (const std::optional<Document> document = input.next()) {
      key.clear();
      document::append_little(key, random());
      sorter.add(key, *document);
    }
    return generated([sorter = std::move(sorter)]() mutable { return sorter.next_document(); });
  }

  int64_t size_;
  ContextPtr context_;
};

}  // namespace

StagePtr parse_sample(ValueView spec, const StageContext& where) {
  const DocView fields = require_object(spec, "the $sample specification", sample_not_object);
  for (const auto [key, value] : fields) {
    if (key != "size") fail(sample_unknown_option, "unrecognized option to $sample: {}", key);
    if (!value.is_number())
      fail(sample_size_not_number, "size argument to $sample must be a number");
  }
  if (fields.empty()) fail(sample_without_size, "$sample stage must specify a size");
  const int64_t size = document::Options("$sample", fields, sample_options).integer("size");
  if (size <= 0)
    fail(sample_size_not_positive, "size argument to $sample must be a positive integer");
  return std::make_shared<SampleStage>(size, where.context);
}

}  // namespace shale::query
