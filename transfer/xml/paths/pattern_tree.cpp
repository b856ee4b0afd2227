#include "transfer/xml/paths/pattern_tree.hpp"

#include <algorithm>

namespace shale::transfer::xml {

PatternTree::PatternTree(const std::vector<Path>& paths) : states_(1) {
  for (size_t position = 0; position < paths.size(); ++position) {
    uint32_t state = 0;
    for (const Step& step : paths[position].steps) state = extend(state, step);
    states_[state].paths.push_back(position);
  }
}

uint32_t PatternTree::extend(uint32_t state, const Step& step) {
  if (step.any_depth) {
    if (states_[state].any_depth == 0) {
      states_[state].any_depth = static_cast<uint32_t>(states_.size());
      states_.push_back({.stays = true});
    }
    state = states_[state].any_depth;
  }
  const auto [edge, is_new] =
      states_[state].next.try_emplace({step.attribute, step.uri, step.local}, states_.size());
  const uint32_t target = edge->second;
  if (is_new) states_.emplace_back();
  return target;
}

PatternTree::States PatternTree::start() const {
  return states_[0].any_depth == 0 ? States{0} : States{0, states_[0].any_depth};
}

PatternTree::States PatternTree::enter(const States& outer, const Name& element) const {
  States inner = follow(outer, false, element);
  for (size_t i = 0, reached = inner.size(); i < reached; ++i) {
    if (const uint32_t below = states_[inner[i]].any_depth) inner.push_back(below);
  }
  for (const uint32_t state : outer) {
    if (states_[state].stays) inner.push_back(state);
  }
  std::ranges::sort(inner);
  inner.erase(std::unique(inner.begin(), inner.end()), inner.end());
  return inner;
}

std::vector<size_t> PatternTree::paths_at(const States& states) const {
  std::vector<size_t> paths;
  for (const uint32_t state : states) {
    paths.insert(paths.end(), states_[state].paths.begin(), states_[state].paths.end());
  }
  return paths;
}

std::vector<size_t> PatternTree::paths_at(const States& states, const Name& attribute) const {
  return paths_at(follow(states, true, attribute));
}

PatternTree::States PatternTree::follow(const States& states, bool attribute,
                                        const Name& name) const {
  using Wanted = std::optional<std::string_view>;
  States reached;
  for (const uint32_t state : states) {
    const auto& next = states_[state].next;
    for (const Wanted uri : {Wanted(name.uri), Wanted()}) {
      for (const Wanted local : {Wanted(name.local), Wanted()}) {
        const auto edge = next.find(std::tuple(attribute, uri, local));
        if (edge != next.end()) reached.push_back(edge->second);
      }
    }
  }
  return reached;
}

}  // namespace shale::transfer::xml
