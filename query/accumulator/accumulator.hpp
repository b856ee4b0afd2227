#pragma once

// Accumulators: {$sum: "$price"} in $group, $bucket and $bucketAuto.
//
//   AccumulatorPtr total = call.start(group_key);
//   for (...) total->add(call.argument.evaluate(document));
//   total->result();
//
// An argument is plain BSON, so a stage may set it aside on disk and add it later.

#include <memory>
#include <string>
#include <string_view>

#include "query/expression/expression.hpp"
#include "query/sort.hpp"

namespace shale::query {

// The state of one accumulator in one group. It must not outlive its call.
class Accumulator {
 public:
  virtual ~Accumulator() = default;

  // Copies what it keeps. The value may be missing. Throws ExceededMemoryLimit once this one
  // accumulator holds more than MongoDB allows it.
  virtual void add(ValueView value) = 0;
  // Never missing. More may be added afterwards.
  virtual Value result() = 0;
  // Roughly the memory that it takes, itself included. Takes constant time.
  virtual size_t bytes() const = 0;
};

using AccumulatorPtr = std::unique_ptr<Accumulator>;

namespace accumulator {
struct Row;
}

// A parsed accumulator. Immutable, and usable from any thread.
struct AccumulatorCall {
  // "$sum". {$count: {}} is parsed as {$sum: 1}.
  std::string_view name() const;
  // `group_key` is the group's _id, which `n` may depend on.
  AccumulatorPtr start(ValueView group_key = {}) const;

  const accumulator::Row* row = nullptr;
  // All that it reads of a document.
  Expression argument;
  ContextPtr context;

  Expression n;                   // of $firstN and its kin
  SortOrder order;                // of $top and $bottom
  std::vector<double> fractions;  // of $percentile and $median
  Document sources;               // of $accumulator: its functions, by name
  Expression init_arguments;      // of $accumulator
};

// One output field of a grouping stage: total: {$sum: "$price"}.
struct AccumulatedField {
  std::string name;
  AccumulatorCall call;
};

// Throws MongoDB's errors, those for the field's name too.
AccumulatedField parse_accumulated_field(Element field, const ContextPtr& context);

}  // namespace shale::query
