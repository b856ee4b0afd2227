"""A command, with what MongoDB leaves open about its answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from differential.draw import Document

COLLECTION = "c"
# Fields whose names start so hold a sum or a power, whose last digits may differ.
INEXACT = "inexact"


@dataclass
class Operation:
    command: Document
    # A total sort decides the order of the documents that it returns.
    ordered: bool = False
    # It keeps one of several equal values, such as 1 and 1.0.
    chooses_among_equals: bool = False

    @property
    def name(self) -> str:
        return next(iter(self.command))

    @property
    def writes(self) -> bool:
        return self.name in ("insert", "update", "delete", "findAndModify")

    @property
    def changes_indexes(self) -> bool:
        return self.name in ("createIndexes", "dropIndexes", "collMod")

    @property
    def statements(self) -> list[Document]:
        """Where a filter and a hint go."""
        return self.command.get("updates") or self.command.get("deletes") or [self.command]


def subexpressions(value: Any) -> Iterator[Document]:
    """Every operator or stage in a part of a command."""
    if isinstance(value, dict) and "$literal" not in value:
        if any(key.startswith("$") for key in value):
            yield value
        value = list(value.values())
    if isinstance(value, list):
        for inner in value:
            yield from subexpressions(inner)
