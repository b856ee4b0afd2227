"""Expressions over paths whose kinds are known, so that most of them give a value."""

from typing import Any

from differential.draw import Draw
from differential.operation import subexpressions
from differential.operators import MAY_FAIL, TOTAL, Hole

RESULT_KINDS = ["int", "number", "number", "string", "date", "bool", "array", "object", "any"]


class Expressions:
    def __init__(self, draw: Draw, kinds: dict[str, str], may_fail: bool = False) -> None:
        """`kinds` is as survey() gives it."""
        self.draw = draw
        self.may_fail = may_fail
        self.paths: dict[str, list[str]] = {kind: [] for kind in [*RESULT_KINDS, "id"]}
        for path, kind in kinds.items():
            if "[]" in path:
                if not path.endswith("[]"):
                    self.paths["any"].append("$" + path.replace(".[]", ""))
                continue
            for wider in {kind, "any", "number" if kind == "int" else kind}:
                self.paths[wider].append("$" + path)

    def of(self, kind: str = "any", depth: int = 2) -> Any:
        draw = self.draw
        if self.may_fail and draw.chance(0.025):
            return self._leaf("any") if draw.chance(0.6) else {"$literal": draw.stranger()}
        if not depth or kind == "id":
            return self._leaf(kind)
        if kind == "any":
            kind = draw.pick(RESULT_KINDS)
        expression = self.fill(draw.pick((MAY_FAIL if self.may_fail else TOTAL)[kind]), depth - 1)
        return self.of(kind, depth) if sets_a_field_again(expression) else expression

    def fill(self, template: Any, depth: int) -> Any:
        if isinstance(template, Hole):
            return self._fill_hole(template, depth if self.draw.chance(0.35) else 0)
        if isinstance(template, tuple):
            return self.fill(self.draw.pick(template), depth)
        if isinstance(template, dict):
            return {key: self.fill(inner, depth) for key, inner in template.items()}
        if isinstance(template, list):
            return [self.fill(inner, depth) for inner in template]
        return template

    def _fill_hole(self, hole: Hole, depth: int) -> Any:
        if hole.variables:
            outside = self.paths
            self.paths = dict(outside)
            for name, kind in hole.variables:
                self.paths[kind] = self.paths[kind] + [f"$${name}"] * (len(outside[kind]) + 1)
            expression = self.of(hole.kind, self.draw.pick([depth, 1]))
            self.paths = outside
            return expression
        expression = self.of(hole.kind, depth)
        if hole.nullable or (self.may_fail and self.draw.chance(0.1)):
            return expression
        return {"$ifNull": [expression, self.constant(hole.kind)]}

    def _leaf(self, kind: str) -> Any:
        paths = self.paths[kind]
        return self.draw.pick(paths) if paths and self.draw.chance(0.75) else self.constant(kind)

    def constant(self, kind: str) -> Any:
        draw = self.draw
        if kind == "array":
            inner = draw.pick(["int", "number", "string", "any"])
            return {"$literal": [draw.scalar(inner) for _ in draw.times(0, 3)]}
        if kind == "object":
            return {"$literal": {key: draw.scalar() for key in "ba"[: draw.pick([0, 1, 2])]}}
        value = draw.scalar(kind)
        return {"$literal": value} if isinstance(value, str) and value.startswith("$") else value


def sets_a_field_again(expression: Any) -> bool:
    """docs/compatibility.md: in mongod, a field that the input has removed keeps its old place."""
    if not isinstance(expression, dict) or "$setField" not in expression:
        return False
    outer = expression["$setField"]
    return any(
        part[name]["field"] == outer["field"]
        for part in subexpressions(outer["input"])
        for name in part.keys() & {"$setField", "$unsetField"}
    )


def computed(expression: Any) -> Any:
    """As the value of a field in $project or $set, where some constants have other meanings."""
    if isinstance(expression, list) or (isinstance(expression, str | dict) and expression):
        return expression
    return {"$literal": expression}
