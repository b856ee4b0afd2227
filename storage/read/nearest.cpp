#include "storage/read/nearest.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "document/number.hpp"
#include "query/geo/near.hpp"
#include "query/metadata.hpp"
#include "query/pipeline/streams.hpp"

namespace shale::storage {
namespace {

// On the earth, 300 m.
constexpr double first_ring_share = 1.0 / 65'536;
// Rings widen faster while they hold fewer documents than this.
constexpr int64_t full_ring = 100;

class Rings final : public query::Stream {
 public:
  Rings(Target target, query::Selection selection, double horizon)
      : target_(std::move(target)),
        selection_(std::move(selection)),
        horizon_(horizon),
        inner_(selection_.filter.near()->ring().inner),
        width_(horizon * first_ring_share) {
    selection_.skip = 0;
    selection_.limit.reset();
    selection_.is_read_to_end = true;
    ring_ = open_ring();
  }

  std::optional<Document> next() override {
    std::optional<Document> document = ring_->next();
    while (!document && !is_last_) {
      width_ *= returned_ < full_ring ? 4 : 1.5;
      ring_ = open_ring();
      document = ring_->next();
    }
    ++returned_;
    return document;
  }

 private:
  query::StreamPtr open_ring() {
    const double farthest = selection_.filter.near()->ring().outer;
    const double edge = std::max(inner_ + width_, std::nextafter(inner_, farthest));
    is_last_ = !(edge < std::min(farthest, horizon_));
    const query::geo::Ring ring{inner_, is_last_ ? farthest : edge};
    inner_ = std::nextafter(ring.outer, std::numeric_limits<double>::infinity());
    returned_ = 0;

    query::Selection part = selection_;
    part.ring = ring;
    auto reader = std::make_unique<Reader>(target_, std::move(part), full_ring * 10);
    const auto is_in_ring =
        [ring, key = query::metadata_key(query::meta::geo_near_distance)](DocView found) {
          const double distance = document::to_double(found[key]);
          return distance >= ring.inner && distance <= ring.outer;
        };
    query::StreamPtr within = query::generated([is_in_ring, reader = std::move(reader)] {
      std::optional<Document> document = reader->next();
      while (document && !is_in_ring(*document)) document = reader->next();
      return document;
    });
    return query::sorted(std::move(within), selection_.sort, std::nullopt, selection_.context);
  }

  Target target_;
  query::Selection selection_;
  double horizon_;
  // Of the next ring.
  double inner_;
  double width_;
  query::StreamPtr ring_;
  bool is_last_ = false;
  // From the present ring.
  int64_t returned_ = 0;
};

}  // namespace

query::StreamPtr nearest_first(const Target& target, const query::Selection& selection) {
  if (!target.exists() || target.state().fit) return nullptr;
  std::optional<double> horizon;
  try {
    horizon = translator::near_horizon(selection, target.state().index_facts);
  } catch (const Error&) {
    // A missing index is left for the reader to report, which looks at a fresh catalog first.
    return nullptr;
  }
  return horizon ? std::make_unique<Rings>(target, selection, *horizon) : nullptr;
}

}  // namespace shale::storage
