// $percentile and $median: the least input that at least that fraction of the inputs do not exceed,
// as a double. They ignore NaN and all but numbers.

#include <algorithm>
#include <cmath>

#include "document/number.hpp"
#include "query/accumulator/signatures.hpp"
#include "query/accumulator/table.hpp"

namespace shale::query::accumulator {
namespace {

constexpr ErrorCode percentile_not_object{7429703};
constexpr ErrorCode median_not_object{7436100};

bool counts(ValueView value) {
  return value.is_number() && !document::is_nan(value);
}

// `at_rank` gives the input at a position, from 0, in sorted order.
template <typename AtRank>
Value percentiles(const AccumulatorCall& call, size_t count, AtRank at_rank) {
  const auto percentile = [&](double fraction) {
    if (count == 0) return Value::null();
    const auto rank = static_cast<size_t>(std::ceil(fraction * static_cast<double>(count)));
    return Value(at_rank(std::max<size_t>(rank, 1) - 1));
  };
  if (call.name() == "$median") return percentile(call.fractions[0]);
  ArrayBuilder results;
  for (const double fraction : call.fractions) results.add(percentile(fraction));
  return results.finish();
}

// Exact up to `most_samples` inputs. Past that, one input stands for each run of neighbours, which
// bounds the memory and moves a rank by a few parts in `runs`. The two extremes stay exact.
class Percentile final : public Accumulator {
 public:
  explicit Percentile(const Setup& setup) : call_(setup.call) {}

  void add(ValueView value) override {
    if (!counts(value)) return;
    if (samples_.size() == most_samples) thin_out();
    samples_.push_back({document::to_double(value), 1});
    ++count_;
  }

  Value result() override {
    sort();
    return percentiles(call_, count_, [&](size_t rank) { return sample_at(0, rank); });
  }

  size_t bytes() const override { return sizeof *this + samples_.capacity() * sizeof(Sample); }

 private:
  struct Sample {
    double value;
    size_t weight;

    bool operator<(const Sample& other) const { return value < other.value; }
  };
  static constexpr size_t most_samples = size_t{1} << 19;
  static constexpr size_t runs = size_t{1} << 15;

  void sort() {
    const auto unsorted = samples_.begin() + static_cast<std::ptrdiff_t>(sorted_);
    std::sort(unsorted, samples_.end());
    std::inplace_merge(samples_.begin(), unsorted, samples_.end());
    sorted_ = samples_.size();
  }

  // The input `rank` places after the first that samples_[from] stands for.
  double sample_at(size_t from, size_t rank) const {
    if (count_ == samples_.size()) return samples_[from + rank].value;
    while (rank >= samples_[from].weight) rank -= samples_[from++].weight;
    return samples_[from].value;
  }

  void thin_out() {
    sort();
    std::vector<Sample> kept{samples_.front()};
    const size_t last = samples_.size() - 1;
    for (size_t next = 1; next < last;) {
      const size_t first = next;
      size_t weight = samples_[next++].weight;
      while (next < last && weight + samples_[next].weight <= count_ / runs) {
        weight += samples_[next++].weight;
      }
      kept.push_back({sample_at(first, weight / 2), weight});
    }
    kept.push_back(samples_.back());
    samples_ = std::move(kept);
    sorted_ = samples_.size();
  }

  const AccumulatorCall& call_;
  std::vector<Sample> samples_;
  size_t sorted_ = 0;
  size_t count_ = 0;
};

class SlidingPercentile final : public Sliding {
 public:
  explicit SlidingPercentile(const Setup& setup) : call_(setup.call) {}

  void add(ValueView value) override {
    if (counts(value)) sorted_.insert(place_of(value), document::to_double(value));
  }
  void remove(ValueView value) override {
    if (counts(value)) sorted_.erase(place_of(value));
  }
  Value result() override {
    return percentiles(call_, sorted_.size(), [&](size_t rank) { return sorted_[rank]; });
  }
  size_t bytes() const override { return sizeof *this + sorted_.capacity() * sizeof(double); }

 private:
  std::vector<double>::iterator place_of(ValueView value) {
    return std::lower_bound(sorted_.begin(), sorted_.end(), document::to_double(value));
  }

  const AccumulatorCall& call_;
  std::vector<double> sorted_;
};

void parse_percentile(ValueView spec, AccumulatorCall& call) {
  if (!spec.is_object()) {
    fail(call.name() == "$median" ? median_not_object : percentile_not_object,
         "{}'s specification must be an object", call.name());
  }
  PercentileSpec parsed = parse_percentile_spec(call.name(), spec.as_document(), call.context);
  call.argument = parse_expression(parsed.input, call.context);
  call.fractions = std::move(parsed.fractions);
}

}  // namespace

Family percentile_accumulators() {
  return {
      {"$percentile", make<Percentile>, make_sliding<SlidingPercentile>, parse_percentile},
      {"$median", make<Percentile>, make_sliding<SlidingPercentile>, parse_percentile},
  };
}

}  // namespace shale::query::accumulator
