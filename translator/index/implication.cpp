#include "translator/index/implication.hpp"

#include <algorithm>

namespace shale::translator {
namespace {

using query::Condition;
using Kind = Condition::Kind;

class Prover {
 public:
  Prover(const query::Collator* collator, bool same_collation)
      : collator_(collator), same_collation_(same_collation) {}

  bool implies(Conjunction given, const Condition& goal) const {
    const auto follows = [&](const Condition& part) { return implies(given, part); };
    if (goal.kind == Kind::all_of) {
      return std::all_of(goal.children.begin(), goal.children.end(), follows);
    }
    if (goal.kind == Kind::any_of &&
        std::any_of(goal.children.begin(), goal.children.end(), follows)) {
      return true;
    }
    return std::any_of(given.begin(), given.end(),
                       [&](const Condition* fact) { return follows_from(*fact, goal); });
  }

 private:
  bool follows_from(const Condition& fact, const Condition& goal) const {
    const auto suffices = [&](const Condition& part) {
      const Condition* given[] = {&part};
      return implies(given, goal);
    };
    if (fact.kind == Kind::all_of) {
      return std::any_of(fact.children.begin(), fact.children.end(), suffices);
    }
    if (fact.kind == Kind::any_of) {
      return std::all_of(fact.children.begin(), fact.children.end(), suffices);
    }
    return goal.kind != Kind::any_of && (restates(fact, goal) || is_narrower(fact, goal));
  }

  bool restates(const Condition& fact, const Condition& goal) const {
    if (fact.kind != goal.kind || fact.path != goal.path) return false;
    if (goal.kind == Kind::type) return (fact.types | goal.types) == goal.types;
    return fact.operand.identical(goal.operand) && (same_collation_ || !holds_text(goal.operand));
  }

  bool is_narrower(const Condition& fact, const Condition& goal) const {
    const FieldTraits field{goal.path, true, collator_, same_collation_};
    const std::optional<Bounds> known = bounds_of(fact, field);
    if (!known || !known->needs_field) return false;
    if (goal.kind == Kind::exists) return true;
    const std::optional<Bounds> wanted = bounds_of(goal, field);
    return wanted && wanted->exact && wanted->values.contains(known->values);
  }

  const query::Collator* collator_;
  bool same_collation_;
};

}  // namespace

bool implies_partial_filter(Conjunction conditions, const query::Collator* collator,
                            const query::IndexSpec& index) {
  if (!index.partial_filter) return true;
  return Prover(collator, document::same_collation(collator, index.collator.get()))
      .implies(conditions, index.partial_filter->root());
}

}  // namespace shale::translator
