#include "query/window/frame.hpp"

namespace shale::query::window {
namespace {

constexpr ErrorCode window_too_large{5414201};

}  // namespace

FramePass::FramePass(const Definition& definition, const Spool& partition)
    : definition_(definition), state_(definition.make()), ahead_(partition.read()) {
  look_ahead();
}

void FramePass::look_ahead() {
  definition_.context->interrupt->check();
  upcoming_ = ahead_->next();
  if (!upcoming_) return;
  upcoming_place_ = definition_.bounds.place_of(*upcoming_, upcoming_place_.index + 1);
}

void FramePass::admit(Value argument) {
  result_.reset();
  state_->add(argument);
  if (definition_.bounds.slides()) {
    entry_bytes_ += sizeof(Entry) + argument.bytes().size();
    // A copy, since a shared value would keep its whole document in memory.
    entries_.push_back({upcoming_place_, ValueView(argument)});
  }
  if (std::max(entry_bytes_, state_->bytes()) > definition_.context->spill.memory_bytes) {
    fail(window_too_large, "Exceeded memory limit in $setWindowFields: one window is too large");
  }
}

void FramePass::evict() {
  result_.reset();
  const Value& argument = entries_.front().argument;
  static_cast<accumulator::Sliding&>(*state_).remove(argument);
  entry_bytes_ -= sizeof(Entry) + argument.bytes().size();
  entries_.pop_front();
}

Value FramePass::next(const Document& current) {
  const Bounds& bounds = definition_.bounds;
  const Place place = bounds.place_of(current, index_++);
  const Place lower = bounds.lower_end(place);
  const Place upper = bounds.upper_end(place);
  for (; upcoming_ && !bounds.is_after(upcoming_place_, upper); look_ahead()) {
    if (!bounds.is_before(upcoming_place_, lower)) admit(definition_.argument.evaluate(*upcoming_));
  }
  while (!entries_.empty() && bounds.is_before(entries_.front().place, lower)) evict();
  if (!result_) result_ = state_->result();
  return *result_;
}

Function framed(const Spec& spec, Expression argument, std::function<AccumulatorPtr()> make) {
  return make_function<FramePass>(
      FramePass::Definition{Bounds(spec), argument, std::move(make), spec.context}, argument);
}

Function parse_accumulator(const Spec& spec) {
  if (spec.name == "$count" &&
      !(spec.argument.is_object() && spec.argument.as_document().empty())) {
    fail(code::failed_to_parse, "$count only accepts an empty object as input");
  }
  const auto call = std::make_shared<const AccumulatorCall>(
      accumulator::parse_call(*accumulator::find_row(spec.name), spec.argument, spec.context));
  const size_t n = call->n.is_absent() ? 1 : accumulator::checked_n(call->n.evaluate(DocView()));
  return framed(spec, call->argument,
                [call, n, slides = Bounds(spec).slides()]() -> AccumulatorPtr {
                  const accumulator::Setup setup{*call, n, slides};
                  if (slides) return call->row->make_sliding(setup);
                  return call->row->make(setup);
                });
}

}  // namespace shale::query::window
