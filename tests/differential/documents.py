"""Ragged documents that follow a random schema, and what is at their paths."""

from collections.abc import Iterable
from typing import Any

from bson import Int64, ObjectId

from differential.draw import SCALAR_KINDS, Document, Draw, kind_of

# A scalar's kind, a list of the elements' shape, a dict of the fields' shapes, or a tuple of the
# usual shape and a rarer one.
Shape = str | list[Any] | dict[str, Any] | tuple[Any, Any]

MISSING: Any = object()
KEYS = ["a", "b", "c", "d", "e", "f", "g"]
# A position, a name that differs only in case, and names that no column can have as they are.
ODD_KEYS = ["0", "1", "A", "ключ", "x y", "_id"]


class Schema:
    """Few shapes for each path keep the number of tables, and so the time for DDL, small."""

    def __init__(self, draw: Draw) -> None:
        self.draw = draw
        self.raggedness = draw.pick([0, 0, 0.1, 0.25, 0.4])
        self.absence = draw.pick([0, 0.1, 0.1, 0.25])
        self.shuffles = draw.chance(0.3)
        self._id_kind = draw.pick(["int"] * 4 + ["string", "oid", "object", "mixed"])
        self._ids = 0
        usual = ["int", "number", "string", draw.pick(["date", "any", *SCALAR_KINDS])]
        usual += [[draw.pick(SCALAR_KINDS)], [self._fields(1)], self._fields(1)]
        draw.shuffle(usual)
        self.shape = {key: self._vary(shape, 2) for key, shape in zip(KEYS, usual, strict=True)}

    def _fields(self, depth: int) -> dict[str, Shape]:
        keys = KEYS[: self.draw.pick([2, 2, 3])]
        if self.raggedness and self.draw.chance(0.25):
            keys.append(self.draw.pick(ODD_KEYS))
        return {key: self._vary(self._shape(depth), depth) for key in keys}

    def _shape(self, depth: int) -> Shape:
        if not depth or self.draw.chance(0.55):
            return self.draw.pick(SCALAR_KINDS)
        if self.draw.chance(0.35):
            return self._fields(depth - 1)
        if self.draw.chance(0.35):
            return [self._fields(depth - 1)]
        return [self._vary(self._shape(depth - 1), depth - 1)]

    def _vary(self, usual: Shape, depth: int) -> Shape:
        if not self.raggedness or self.draw.chance(0.4):
            return usual
        if isinstance(usual, list):
            other = [usual[0], usual[0], [(usual[0], "any")], [(usual[0], usual)], "any"]
        else:
            other = [[usual], "any", "any", self._shape(min(depth, 1))]
        return usual, self.draw.pick(other)

    def value(self, shape: Shape) -> Any:
        draw = self.draw
        if isinstance(shape, tuple):
            return self.value(shape[draw.chance(self.raggedness)])
        if draw.chance(self.absence / 3):
            return None
        if isinstance(shape, str):
            return draw.scalar(shape)
        if isinstance(shape, list):
            return [self.value(shape[0]) for _ in range(draw.pick([0, 1, 2, 2, 3, 4]))]
        return self.fields(shape)

    def fields(self, shape: dict[str, Shape]) -> Document:
        keys = [key for key in shape if not self.draw.chance(self.absence)]
        if self.shuffles and self.draw.chance(0.3):
            self.draw.shuffle(keys)
        return {key: self.value(shape[key]) for key in keys}

    def new_id(self) -> Any:
        self._ids += 1
        number = self._ids * 37 % 10007  # so that natural order is not that of _id
        kind = self._id_kind
        if kind == "mixed":
            kind = self.draw.pick(["int", "long", "double", "string", "oid", "object"])
        return {
            "int": int,
            "long": Int64,
            "double": float,
            "string": "k{}".format,
            "oid": lambda n: ObjectId(n.to_bytes(12)),
            "object": lambda n: {"a": n % 3, "b": n},
        }[kind](number)

    def document(self) -> Document:
        return {"_id": self.new_id(), **self.fields(self.shape)}


def shape_for(shape: Shape, wanted: type) -> Any:
    """The one of a path's shapes that is a list or a dict, or None."""
    if isinstance(shape, tuple):
        return shape_for(shape[0], wanted) or shape_for(shape[1], wanted)
    return shape if isinstance(shape, wanted) else None


def descend(draw: Draw, document: Document, positions: float = 0.12) -> tuple[str, Any]:
    """A path as a filter has them, and one of the values that it leads to."""
    if not document or draw.chance(0.04):
        keys = [draw.pick(KEYS), *(draw.pick("abc0" if positions else "abc") for _ in range(2))]
        return ".".join(keys[: draw.pick([1, 2, 2, 3])]), None
    key = draw.pick(list(document))
    path, value = key, document[key]
    while isinstance(value, list | dict) and value and draw.chance(0.8):
        if isinstance(value, list):
            position = int(draw.random() * len(value))
            if draw.chance(positions):
                path, value = f"{path}.{position}", value[position]
                continue
            if not isinstance(value[position], dict) or not value[position]:
                break
            value = value[position]
        key = draw.pick(list(value))
        path, value = f"{path}.{key}", value[key]
    return path, value


def common_kind(kinds: set[str]) -> str:
    if kinds == {"int", "number"}:
        return "number"
    return next(iter(kinds)) if len(kinds) == 1 else "any"


def survey(documents: Iterable[Document]) -> dict[str, str]:
    """The kind of what each path holds, apart from nulls. `a.[]` stands for the elements of `a`."""
    found: dict[str, set[str]] = {}

    def visit(path: str, value: Any) -> None:
        kinds = found.setdefault(path, set())
        if value is not None:
            kinds.add(kind_of(value))
        if isinstance(value, dict):
            for key, inner in value.items():
                visit(f"{path}.{key}", inner)
        elif isinstance(value, list):
            for inner in value:
                visit(path + ".[]", inner)

    for document in documents:
        for key, value in document.items():
            visit(key, value)
    # Where `a` is sometimes an array, so is `a.b`.
    arrays = tuple(
        path + "." for path, kinds in found.items() if "array" in kinds and len(kinds) > 1
    )
    return {
        path: "any" if path.startswith(arrays) else common_kind(kinds)
        for path, kinds in found.items()
    }


def related(path: str, other: str) -> bool:
    """Whether they are the same, or one leads to the other."""
    return f"{path}.".startswith(f"{other}.") or f"{other}.".startswith(f"{path}.")
