#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "transfer/xml/parse/event.hpp"
#include "transfer/xml/paths/path.hpp"

namespace shale::transfer::xml {

// Any number of paths, merged where they start alike, as one automaton over the names of nested
// elements. A step costs a few look-ups for each state that is alive, however many paths there are.
// A `//` is a state that stays alive below the element that reached it.
class PatternTree {
 public:
  // Sorted, without repeats.
  using States = std::vector<uint32_t>;

  explicit PatternTree(const std::vector<Path>& paths);

  // Those outside the root.
  States start() const;
  // Those inside an element, from those inside its parent.
  States enter(const States& outer, const Name& element) const;
  // The positions of the paths that lead to the element that has these states, or to an attribute
  // of it.
  std::vector<size_t> paths_at(const States& states) const;
  std::vector<size_t> paths_at(const States& states, const Name& attribute) const;

  size_t size() const { return states_.size(); }

 private:
  // Whether it is an attribute, the namespace, the local name; nothing for any.
  using Test = std::tuple<bool, std::optional<std::string>, std::optional<std::string>>;

  struct State {
    std::map<Test, uint32_t, std::less<>> next;
    uint32_t any_depth = 0;  // the state for a `//` from here; 0 for none
    bool stays = false;
    std::vector<size_t> paths;
  };

  uint32_t extend(uint32_t state, const Step& step);
  States follow(const States& states, bool attribute, const Name& name) const;

  std::vector<State> states_;
};

}  // namespace shale::transfer::xml
