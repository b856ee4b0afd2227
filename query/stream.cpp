#include "query/stream.hpp"

namespace shale::query {
namespace {

class ListStream final : public Stream {
 public:
  explicit ListStream(std::vector<Document> documents) : documents_(std::move(documents)) {}

  std::optional<Document> next() override {
    if (position_ == documents_.size()) return std::nullopt;
    return std::move(documents_[position_++]);
  }

 private:
  std::vector<Document> documents_;
  size_t position_ = 0;
};

}  // namespace

StreamPtr stream_of(std::vector<Document> documents) {
  return std::make_unique<ListStream>(std::move(documents));
}

}  // namespace shale::query
