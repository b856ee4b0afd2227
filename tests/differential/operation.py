"""A command, with what MongoDB leaves open about its answer."""

from dataclasses import dataclass

from differential.draw import Document

COLLECTION = "c"
# Fields whose names start so hold the result of adding doubles in an order that is not promised.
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
    def statement(self) -> Document:
        """Where its hint and its collation go."""
        return (self.command.get("updates") or self.command.get("deletes") or [self.command])[0]
