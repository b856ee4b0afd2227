#include "query/pipeline/grouping/accumulation.hpp"

#include <algorithm>

namespace shale::query {

void add_accumulated_field(AccumulatedFields& fields, Element field, const ContextPtr& context) {
  AccumulatedField parsed = parse_accumulated_field(field, context);
  const auto same = std::find_if(fields.begin(), fields.end(), [&](const AccumulatedField& old) {
    return old.name == field.key;
  });
  if (same == fields.end()) {
    fields.push_back(std::move(parsed));
  } else {
    *same = std::move(parsed);
  }
}

Dependencies accumulation_needs(const Expression& key, const AccumulatedFields& fields) {
  Dependencies result;
  key.add_dependencies(result);
  for (const AccumulatedField& field : fields) field.call.argument.add_dependencies(result);
  return result;
}

Document pack_arguments(ValueView key, const AccumulatedFields& fields, const Document& input) {
  DocBuilder packed;
  packed.add("", key);
  for (size_t i = 0; i < fields.size(); ++i) {
    packed.add(document::IndexKey(i), fields[i].call.argument.evaluate(input));
  }
  return packed.finish();
}

Accumulation::Accumulation(const AccumulatedFields& fields, ValueView key) {
  accumulators_.reserve(fields.size());
  for (const AccumulatedField& field : fields) accumulators_.push_back(field.call.start(key));
}

void Accumulation::add(const AccumulatedFields& fields, const Document& input) {
  for (size_t i = 0; i < fields.size(); ++i) {
    accumulators_[i]->add(fields[i].call.argument.evaluate(input));
  }
}

void Accumulation::add_packed(DocView packed) {
  auto argument = ++packed.begin();
  for (size_t i = 0; i < accumulators_.size(); ++i) {
    const bool present =
        argument != packed.end() && argument->key == std::string_view(document::IndexKey(i));
    accumulators_[i]->add(present ? (argument++)->value : ValueView());
  }
}

size_t Accumulation::bytes() const {
  size_t total = accumulators_.size() * sizeof(AccumulatorPtr);
  for (const AccumulatorPtr& accumulator : accumulators_) total += accumulator->bytes();
  return total;
}

Document Accumulation::finish(const AccumulatedFields& fields, ValueView id) {
  DocBuilder output;
  // Only $bucketAuto lets a field be named _id, and then it replaces the bucket's.
  const auto is_id = [](const AccumulatedField& field) { return field.name == "_id"; };
  if (std::none_of(fields.begin(), fields.end(), is_id)) output.add("_id", id);
  for (size_t i = 0; i < fields.size(); ++i) output.add(fields[i].name, accumulators_[i]->result());
  return output.finish();
}

}  // namespace shale::query
