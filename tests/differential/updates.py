"""Updates that suit one document, so that most succeed and change it."""

import re
from typing import Any

from bson import Int64

from differential.documents import KEYS, MISSING, Schema, Shape, related, shape_for, survey
from differential.draw import Document, kind_of
from differential.expressions import Expressions, computed
from differential.filters import Filters

NUMBER_OPERATORS = ["$inc", "$inc", "$inc", "$mul", "$min", "$max", "$set"]
ARRAY_OPERATORS = ["$push", "$push", "$addToSet", "$addToSet", "$pull", "$pull", "$pullAll", "$pop"]
OTHER_OPERATORS = ["$set"] * 6 + ["$unset", "$min", "$max"]
OPERATORS = {
    "int": [*NUMBER_OPERATORS, "$bit"],
    "number": NUMBER_OPERATORS,
    "array": [*ARRAY_OPERATORS, "$set"],
}
ALL_OPERATORS = [*NUMBER_OPERATORS, *ARRAY_OPERATORS, "$bit", "$unset", "$rename", "$setOnInsert"]


class Update:
    """`change` is the update. It needs `array_filters`, and `condition` in its filter."""

    def __init__(self, schema: Schema, witness: Document, positional: bool, whole: bool) -> None:
        """`positional` allows the operator `$`, and `whole` a replacement."""
        self.schema = schema
        self.draw = draw = schema.draw
        self.filters = Filters(draw)
        self.positional = positional
        self.array_filters: list[Document] = []
        self.condition: Document = {}
        self.change: Any
        roll = draw.random()
        if roll < 0.08:
            self.change = self._pipeline(witness)
        elif roll < 0.18 and whole:
            kept = {key: value for key, value in witness.items() if draw.chance(0.5)}
            self.change = schema.fields(schema.shape) | kept
        else:
            self.change = self._operators(witness)

    def _operators(self, witness: Document) -> Document:
        draw = self.draw
        change: Document = {}
        taken: list[str] = []
        for _ in range(draw.pick([1, 1, 1, 2, 2, 3])):
            before = list(self.array_filters), self.condition
            path, value, shape = self._place(witness)
            if any(related(path, other) for other in taken) and draw.chance(0.95):
                self.array_filters, self.condition = before
                continue
            taken.append(path)
            kind = kind_of(self.schema.value(shape) if value is MISSING else value)
            name = draw.pick(OPERATORS.get(kind, OTHER_OPERATORS))
            if self.schema.raggedness and draw.chance(0.08):
                name = draw.pick(["$rename", draw.pick(ALL_OPERATORS)])
            change.setdefault(name, {})[path] = self._operand(name, path, value, shape)
        # docs/compatibility.md: mongod may refuse to rename an element that another path creates.
        if any(re.search(r"\.\d", source) for source in change.get("$rename", {})):
            self.array_filters = []
            return {"$rename": change["$rename"]}
        return change

    def _place(self, witness: Document) -> tuple[str, Any, Shape]:
        """A path of the schema, with the witness's value there and its shape."""
        draw = self.draw
        if draw.chance(0.004):
            return "_id", witness.get("_id", MISSING), "int"
        path = draw.pick(KEYS)
        value, shape = witness.get(path, MISSING), self.schema.shape[path]
        while draw.chance(0.7):
            if isinstance(value, list) and (elements := shape_for(shape, list)):
                if draw.chance(0.35):
                    break
                step, value = self._element(path, value)
                shape = elements[0]
            elif (fields := shape_for(shape, dict)) and (
                isinstance(value, dict) or value is MISSING or draw.chance(0.1)
            ):
                step = draw.pick(list(fields))
                value = value.get(step, MISSING) if isinstance(value, dict) else MISSING
                shape = fields[step]
            else:
                if self.schema.raggedness and draw.chance(0.02):
                    return f"{path}.{draw.pick(['a', '0', '$[]', '$', '00'])}", MISSING, "int"
                break
            path += "." + step
        return path, value, shape

    def _element(self, path: str, array: list[Any]) -> tuple[str, Any]:
        draw, roll = self.draw, self.draw.random()
        if not array or roll < 0.08:
            return str(len(array) + draw.pick([0, 0, 1])), MISSING
        position = int(draw.random() * len(array))
        element = array[position]
        if roll < 0.25:
            return "$[]", element
        if roll < 0.5:
            name = f"e{len(self.array_filters)}"
            self.array_filters.append(self._about(name, element))
            return f"$[{name}]", element
        if roll < 0.7 and self.positional and not self.condition and "$" not in path:
            self.condition = element_condition(self.filters, path, element)
            return "$", element
        return str(position), element

    def _about(self, name: str, element: Any) -> Document:
        if isinstance(element, dict) and element:
            key = self.draw.pick(list(element))
            return {f"{name}.{key}": self.filters.condition(element[key], 1)}
        return {name: self.filters.condition(element, 1)}

    def _operand(self, name: str, path: str, value: Any, shape: Shape) -> Any:
        draw = self.draw
        if self.schema.raggedness and name != "$rename" and draw.chance(0.02):
            return draw.stranger()
        if name in ("$inc", "$mul"):
            return draw.scalar("int" if shape == "int" else "number")
        if name == "$bit":
            return {draw.pick(["and", "or", "xor"]): draw.pick([1, 6, -2, Int64(5)])}
        if name in ("$pop", "$unset"):
            return draw.pick([1, -1])
        if name == "$rename":
            return draw.pick(["h", "h", draw.pick(KEYS), path[:-1] + "b", "h.a"])
        if name in ARRAY_OPERATORS:
            held = value if isinstance(value, list) else []
            return self._array_operand(name, held, (shape_for(shape, list) or ["int"])[0])
        return self.schema.value(shape)

    def _array_operand(self, name: str, held: list[Any], shape: Shape) -> Any:
        draw = self.draw

        def element(old: float) -> Any:
            if held and draw.chance(old):
                return self.filters.equal(draw.pick(held))
            return self.schema.value(shape)

        if name == "$pull":
            return element(0.9) if draw.chance(0.4) else self.filters.of_element(element(0.9), 2)
        if name == "$pullAll":
            return [element(0.7) for _ in draw.times(0, 3)]
        if draw.chance(0.5) and len(held) < 6:
            return element(0.2)
        operand: Document = {"$each": [element(0.2) for _ in draw.times(0, 3)]}
        if name == "$push":
            if draw.chance(0.4):
                operand["$position"] = draw.pick([0, 1, -1, 9])
            if draw.chance(0.4):
                by_field = {draw.pick(["a", "b", "a.a"]): draw.pick([1, -1])}
                operand["$sort"] = by_field if shape_for(shape, dict) else draw.pick([1, -1])
            if draw.chance(0.4) or len(held) > 4:
                operand["$slice"] = draw.pick([0, 2, 3, -2, -4])
        return operand

    def _pipeline(self, witness: Document) -> list[Document]:
        draw, key = self.draw, self.draw.pick(KEYS)
        shape = self.schema.shape[key]
        expressions = Expressions(draw, survey([witness]))
        value: Any = {"$literal": self.schema.value(shape)}
        if shape in ("int", "number", "string"):
            value = expressions.of(shape)
        elif self.schema.raggedness and draw.chance(0.5):
            value = expressions.of("any", 1)
        if draw.chance(0.2):
            return [{"$replaceWith": {"$mergeObjects": [{key: value}, "$$ROOT"]}}]
        stages = [{"$set": {key: computed(value)}}]
        return [*stages, {"$unset": draw.pick(KEYS)}] if draw.chance(0.2) else stages


def element_condition(filters: Filters, path: str, element: Any) -> Document:
    """For the operator `$`. With more than one condition on arrays, or a negation, MongoDB does
    not promise which position that stands for."""
    draw = filters.draw
    if draw.chance(0.4):
        return {path: filters.element_match([element])}
    if isinstance(element, dict) and element:
        key = draw.pick(list(element))
        path, element = f"{path}.{key}", element[key]
    return {path: {draw.pick(["$eq", "$eq", "$gte", "$lte"]): element}}
