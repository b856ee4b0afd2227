"""The source of all random choices, and of scalars."""

import random
from collections.abc import Sequence
from typing import Any, TypeVar

from bson import Binary, Code, Decimal128, Int64, MaxKey, MinKey, ObjectId, Regex, Timestamp
from bson.datetime_ms import DatetimeMS

from support import random_documents, random_pipelines
from support.scripts import WORLD_TEXTS

T = TypeVar("T")
Document = dict[str, Any]

INTS = [0, 1, 2, 3, 4, 5, 7, 10, -1, -3, 100]
PLAIN_NUMBERS = [*INTS, Int64(2), Int64(7), Int64(2**33), 1.0, 3.0, 0.5, 2.5, -2.25, 0.1, 19.99]
EDGE_NUMBERS = [
    # mongod can abort when this decimal is the bound of an index scan.
    *(number for number in random_documents.NUMBERS if number != Decimal128("9007199254740993")),
    *[-(2**31), Int64(2**63 - 1), 1e300, 5e-324, -1e19, 1e15 + 0.5],
    *map(Decimal128, ["2", "2.50", "-7.125", "Infinity", "1E-30"]),
]
STRINGS = [
    *["", "a", "A", "ab", "abc", "aB", "b", "B", "a b", " a ", "a%", "a_b", "a.b", "a\\", "a\nb"],
    *["é", "E", "1", "10", "9", "-2.5", "1e3", "true", "null", "it's", "2024-02-29", "$a"],
    *["2021-01-03T04:05:06.007Z", "0123456789abcdef01234567", *WORLD_TEXTS],
]
DATES = [
    DatetimeMS(count)
    for count in [*random_pipelines.MILLISECONDS, 1_711_846_800_000, 1_730_613_600_000, 86_400_000]
]
IDENTIFIERS = [*random_pipelines.IDS, ObjectId(b"abcdefghijkm"), b"", b"z", b"\x05\x00"]
# These have no column.
RARE = [
    *["a\0b", DatetimeMS(2**62), MinKey(), MaxKey(), Timestamp(1, 1), Timestamp(2**32 - 1, 2)],
    *[Binary(b"a", 128), Regex("^a"), Regex("b", "i"), Code("f()"), "k" * 1100],
]
SCALARS = ("int", "number", "string", "date", "bool", "id")
SCALAR_KINDS = [*SCALARS, "int", "number", "string", "any"]


class Draw(random.Random):
    """Each seed has a few values of each kind, so that documents and operands often meet.

    What SQL can answer depends on what a collection has ever held. So only some seeds have
    extreme numbers, and only some have values without a column.
    """

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        numbers = self.sample(PLAIN_NUMBERS, 6) + self.sample(EDGE_NUMBERS, self.pick([0, 0, 2, 6]))
        self.pools: dict[str, list[Any]] = {
            "int": self.sample(INTS, 6),
            "number": numbers,
            "string": self.sample(STRINGS[:15], 4) + self.sample(STRINGS, 4),
            "date": self.sample(DATES, 4),
            "bool": [True, False],
            "id": self.sample(IDENTIFIERS, 3),
        }
        mixed = [value for pool in self.pools.values() for value in self.sample(pool, 2)]
        self.pools["any"] = [*mixed, *numbers[-2:], None, *self.sample(RARE, self.pick([0, 0, 4]))]

    def pick(self, choices: Sequence[T]) -> T:
        """As choice(), in a third of the time."""
        return choices[int(self.random() * len(choices))]

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def times(self, least: int, most: int) -> range:
        return range(least + int(self.random() * (most - least + 1)))

    def scalar(self, kind: str = "any") -> Any:
        return self.pick(self.pools.get(kind) or self.pools["any"])

    def stranger(self) -> Any:
        """A value that the collection may never have held."""
        others = [None, [], {}, [None], [[]], [1, 2], {"a": 1}, {"a": None}]
        return self.pick(self.pick([EDGE_NUMBERS, STRINGS, DATES, RARE, IDENTIFIERS, others]))


KINDS = {
    **dict.fromkeys([Int64, float, Decimal128], "number"),
    **dict.fromkeys([ObjectId, Binary, bytes], "id"),
    **{int: "int", str: "string", DatetimeMS: "date", bool: "bool", list: "array", dict: "object"},
}


def kind_of(value: Any) -> str:
    return KINDS.get(type(value), "any")
