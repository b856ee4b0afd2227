"""Filters that are drawn around one document, the witness, which most of them match."""

import re
from typing import Any

from bson import Code, Decimal128, Int64, Regex

from differential.documents import descend
from differential.draw import Document, Draw, kind_of
from support.random_documents import REGEXES

COMPARISONS = ["$eq", "$ne", "$gt", "$gte", "$lt", "$lte"]
TYPES = {
    "int": ["int", "number", 16],
    "number": ["number", "number", "double", "long", "decimal", 1],
    "string": ["string", 2],
    "date": ["date"],
    "bool": ["bool"],
    "id": ["objectId", "binData"],
    "array": ["array", "array", 4, "object", "number"],
    "object": ["object"],
    "any": ["null", "null", "regex", "timestamp", "minKey", "maxKey", "javascript"],
}
TYPE_NAMES = [name for names in TYPES.values() for name in names if isinstance(name, str)]
BIT_TESTS = ["$bitsAllSet", "$bitsAllClear", "$bitsAnySet", "$bitsAnyClear"]
MALFORMED = [
    *[{"$in": 1}, {"$size": -1}, {"$size": 1.5}, {"$mod": [0, 1]}, {"$mod": [2]}, {"$type": "x"}],
    *[{"$not": 1}, {"$not": {}}, {"$all": 1}, {"$elemMatch": 1}, {"$regex": "("}, {"$nope": 1}],
    *[{"$bitsAllSet": -1}, {"$options": "i"}, {"$in": [{"$gt": 1}]}, {"$gt": 1, "a": 1}],
]


class Filters:
    def __init__(self, draw: Draw) -> None:
        self.draw = draw

    def filter(self, witness: Document, depth: int = 2) -> Document:
        draw = self.draw
        roll = draw.random()
        if depth and roll < 0.2:
            branches = [self.filter(witness, depth - 1) for _ in draw.times(1, 3)]
            if roll < 0.03:
                return {"$nor": branches[:2]}
            query = {"$or": branches} if roll < 0.14 else {"$and": branches[:2]}
            return query | self.clause(witness) if draw.chance(0.25) else query
        if depth == 2 and roll < 0.22:
            return {"$jsonSchema": self.schema(witness)}
        return self.clause(witness) | self.clause(witness) if roll > 0.75 else self.clause(witness)

    def clause(self, witness: Document) -> Document:
        path, value = descend(self.draw, witness)
        if self.draw.chance(0.2):
            if isinstance(value, list) and value and self.draw.chance(0.7):
                value = self.draw.pick(value)
            return {path: self.regex(value) if self.draw.chance(0.05) else self.equal(value)}
        return {path: self.condition(value)}

    def equal(self, value: Any) -> Any:
        """The value, or now and then the same number in another type."""
        if type(value) is int and self.draw.chance(0.2):
            return self.draw.pick([float(value), Int64(value), Decimal128(f"{value}.0")])
        return value

    def near(self, value: Any) -> Any:
        roll = self.draw.random()
        if roll < 0.45:
            return self.equal(value)
        if roll < 0.88:
            return self.draw.scalar(kind_of(value))
        return None if roll < 0.91 else self.draw.stranger()

    def condition(self, value: Any, depth: int = 2) -> Document:
        draw = self.draw
        if draw.chance(0.002):
            return draw.pick(MALFORMED)
        if isinstance(value, list) and draw.chance(0.85):
            if draw.chance(0.55):
                return self._of_array(value, depth)
            value = draw.pick(value) if value else None
        kind, roll = kind_of(value), draw.random()
        if roll < 0.3:
            return {draw.pick([*COMPARISONS, "$gte", "$lte"]): self.near(value)}
        if roll < 0.38:
            lower, upper = draw.pick(["$gt", "$gte", "$gte"]), draw.pick(["$lt", "$lte", "$lte"])
            return {lower: self.near(value), upper: self.near(value)}
        if roll < 0.54:
            members = [self.near(value) for _ in draw.times(0, 4)]
            if draw.chance(0.1):
                members.append(self.regex(value))
            return {"$in": [*members, value]} if roll < 0.48 else {"$nin": members}
        if roll < 0.6:
            return {"$exists": draw.pick([True, True, True, 1, False, 0])}
        if roll < 0.67:
            name = draw.pick(TYPES[kind])
            return {"$type": [name, draw.pick(TYPE_NAMES)] if draw.chance(0.3) else name}
        if roll < 0.75 and depth:
            negated = self.condition(self.near(value), depth - 1)
            return {"$not": self.regex(value) if draw.chance(0.15) else negated}
        if roll < 0.8 and depth:
            return self.condition(value, 0) | self.condition(value, 0)
        return self._of_kind(kind, value)

    def _of_kind(self, kind: str, value: Any) -> Document:
        draw = self.draw
        if kind == "string":
            return {"$regex": self.regex(value)}
        if kind in ("int", "number") and draw.chance(0.5):
            divisor = draw.pick([2, 3, -2, 2.5, Int64(5)])
            return {"$mod": [divisor, value % 2 if kind == "int" else draw.pick([0, 1, -1])]}
        if kind in ("int", "number", "id") and draw.chance(0.7):
            return {draw.pick(BIT_TESTS): draw.pick([1, 6, 0, [0], [1, 3], [63], [70], b"\x02"])}
        return {draw.pick(["$eq", "$gte", "$lte", "$ne"]): self.equal(value)}

    def _of_array(self, array: list[Any], depth: int) -> Document:
        draw, roll = self.draw, self.draw.random()
        if roll < 0.2 or not array or not depth:
            return {"$size": len(array)}
        if roll < 0.4:
            return {"$all": [self.equal(draw.pick(array)) for _ in draw.times(1, 2)]}
        if roll < 0.47:
            return {"$all": [self.element_match(array, depth) for _ in draw.times(1, 2)]}
        return self.element_match(array, depth)

    def element_match(self, array: list[Any], depth: int = 1) -> Document:
        return {"$elemMatch": self.of_element(self.draw.pick(array), depth)}

    def of_element(self, element: Any, depth: int = 1) -> Document:
        if isinstance(element, dict) and self.draw.chance(0.9):
            return self.filter(element, depth - 1)
        return self.condition(element, depth - 1)

    def regex(self, value: Any) -> Regex[str]:
        if kind_of(value) != "string" or "\0" in value or self.draw.chance(0.15):
            return self.draw.pick(REGEXES)
        start, whole = re.escape(value[: self.draw.pick([1, 2])]), re.escape(value[:20])
        forms = [f"^{start}", f"^{start}", f"^{whole}$", start, f"^{start}.*", f"^{start}?b"]
        forms += [f"^{start}|b", f"{re.escape(value[-1:])}$", rf"\A{start}", rf"^{start}\w*$"]
        return Regex(self.draw.pick(forms), self.draw.pick(["", "", "", "i", "i", "m", "s", "x"]))

    def schema(self, value: Any, depth: int = 2) -> Document:
        """A $jsonSchema."""
        draw = self.draw
        keywords: list[Document] = [{"bsonType": [TYPES[kind_of(value)][0]]}]
        if isinstance(value, dict) and value and depth:
            key = draw.pick(list(value))
            keywords += [{"properties": {key: self.schema(value[key], depth - 1)}}] * 6
            keywords += [{"required": [key]}, {"minProperties": len(value)}]
            keywords += [{"dependencies": {key: [draw.pick("abc")]}}]
            keywords += [{"patternProperties": {"^[a-f_]": {}}, "additionalProperties": False}]
        elif isinstance(value, list) and value and depth:
            item = self.schema(draw.pick(value), depth - 1)
            keywords += [{"items": item}, {"items": [item], "additionalItems": draw.chance(0.5)}]
            keywords += [{"uniqueItems": True}, {"maxItems": len(value)}, {"minItems": 2}]
        elif not isinstance(value, Code):
            keywords += [{"enum": [value]}, {"minimum": draw.scalar("number")}, {"multipleOf": 2}]
            keywords += [{"maximum": draw.scalar("number"), "exclusiveMaximum": True}]
            keywords += [{"maxLength": 2}, {"minLength": 2}, {"pattern": "^a"}, {"type": "number"}]
        if draw.chance(0.2):
            some = [draw.pick(keywords), draw.pick(keywords)]
            return draw.pick([{"not": some[0]}, {"anyOf": some}, {"oneOf": some}, {"allOf": some}])
        return draw.pick(keywords) | draw.pick(keywords)
