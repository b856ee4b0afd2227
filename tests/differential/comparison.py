"""Keeps one collection alike on mongod and on Shale, and runs operations on both."""

from collections import Counter
from dataclasses import dataclass, field

from differential.answers import as_bytes, same, same_values
from differential.draw import Document
from differential.operation import COLLECTION, Operation
from differential.peer import READ_ALL, Answer, Peer, encode
from differential.tolerances import TOLERANCES, Dispute, Outcome

READ_ALL_MESSAGE = encode(READ_ALL)
LIST_INDEXES = {"listIndexes": COLLECTION}


@dataclass
class Comparison:
    mongod: Peer
    shale: Peer
    # A Shale of the same data without a document cache, so that what it reads is in the rows.
    rows: Peer
    options: Document
    documents: list[Document] = field(default_factory=list)
    indexes: list[Document] = field(default_factory=list)
    # Of the last operation.
    answer: Answer = field(default_factory=Answer)
    tolerated: Counter[str] = field(default_factory=Counter)

    def create(self, layout: str) -> None:
        for peer, own in ((self.mongod, {}), (self.shale, {"layout": layout})):
            peer.do({"drop": COLLECTION})
            peer.do({"create": COLLECTION, **self.options, **own})

    def load(self, documents: list[Document]) -> None:
        self.mongod.load(documents)
        self.shale.load(documents)
        self.documents = documents

    def run(self, operation: Operation) -> Dispute | None:
        """Gives the difference, if there is one that no tolerance covers. Either way, both servers
        then have the documents that mongod had after the operation."""
        message, before = encode(operation.command), self.documents
        self.mongod.send(message)
        self.shale.send(message)
        expected, actual = Outcome(self.mongod.answer(), before), Outcome(self.shale.answer(), before)
        self.answer = expected.answer
        identical = True
        if operation.writes:
            self.mongod.send(READ_ALL_MESSAGE)
            self.rows.send(READ_ALL_MESSAGE)
            self.documents = expected.documents = self.mongod.answer().results
            actual.documents = self.rows.answer().results
            identical = as_bytes(expected.documents) == as_bytes(actual.documents)
        indexes = self.indexes
        if operation.changes_indexes:
            self.indexes = self._list_indexes(self.mongod, expected.answer)
            self._list_indexes(self.shale, actual.answer)
        if same(expected.answer, actual.answer, operation.ordered) and (
            identical or same_values(expected.documents, actual.documents, ordered=False)
        ):
            return None
        dispute = Dispute(operation, self.options, indexes, before, expected, actual, self.mongod)
        tolerance = next((each for each in TOLERANCES if each(dispute)), None)
        if dispute.disturbed or not identical:
            self.load(self.documents)
        if tolerance is None:
            return dispute
        self.tolerated[tolerance.__name__] += 1
        return None

    def _list_indexes(self, peer: Peer, answer: Answer) -> list[Document]:
        """Those besides that of _id. Their definitions become part of the answer."""
        indexes = peer.ask(LIST_INDEXES).results[1:]
        for index in indexes:
            index.get("collation", {}).pop("version", None)  # that of ICU
        answer.results += [dict(sorted(index.items())) for index in indexes]
        return indexes
