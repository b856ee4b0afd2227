"""Keeps one collection alike on mongod and on Shale, and runs operations on both."""

from collections import Counter
from dataclasses import dataclass, field

from differential.answers import same, same_values
from differential.dispute import Dispute, Outcome
from differential.draw import Document
from differential.operation import COLLECTION, Operation
from differential.peer import READ_ALL, Answer, Peer, encode
from differential.tolerances import TOLERANCES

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
    tolerated: Counter[str] = field(default_factory=Counter)

    def create(self, layout: str) -> None:
        for peer, own in ((self.mongod, {}), (self.shale, {"layout": layout})):
            peer.do({"drop": COLLECTION})
            peer.do({"create": COLLECTION, **self.options, **own})

    def load(self, documents: list[Document]) -> None:
        self.mongod.load(documents)
        self.shale.load(documents)
        self.documents = documents

    def run(self, batch: list[Operation]) -> list[tuple[Answer, Dispute | None]]:
        """Gives mongod's answer to each, and the difference if no tolerance covers it. Either way,
        both servers then have the same documents. A batch has only reads, only writes, or one
        change of the indexes."""
        before = self.documents
        disputes = self._exchange(batch)
        if len(batch) == 1 or not batch[0].writes or all(each.agrees for each in disputes):
            return [(each.expected.answer, self._judge(each)) for each in disputes]
        # Only the documents after the last write are known, so take the writes one at a time.
        self.load(before)
        tolerated = self.tolerated.total()
        verdicts = [verdict for operation in batch for verdict in self.run([operation])]
        if tolerated == self.tolerated.total() and not any(found for _, found in verdicts):
            # Loading has hidden the difference, which came from the state of the rows or the cache.
            first = next(each for each in disputes if not each.agrees)
            first.batch = batch
            verdicts[-1] = verdicts[-1][0], first
        return verdicts

    def _exchange(self, batch: list[Operation]) -> list[Dispute]:
        messages = b"".join(encode(operation.command) for operation in batch)
        before, indexes = self.documents, self.indexes
        self.mongod.send(messages)
        self.shale.send(messages)
        expected, actual = self.mongod.answers(len(batch)), self.shale.answers(len(batch))
        stored = before
        if batch[0].writes:
            self.mongod.send(READ_ALL_MESSAGE)
            self.rows.send(READ_ALL_MESSAGE)
            self.documents, stored = self.mongod.answer().results, self.rows.answer().results
        elif batch[0].changes_indexes:
            self.indexes = self._list_indexes(self.mongod, expected[0])
            self._list_indexes(self.shale, actual[0])
        alike = stored is self.documents or same_values(self.documents, stored, ordered=False)
        return [
            Dispute(
                operation,
                self.options,
                indexes,
                before,
                Outcome(theirs, self.documents),
                Outcome(ours, stored),
                self.mongod,
                agrees=alike and same(theirs, ours, operation.ordered),
            )
            for operation, theirs, ours in zip(batch, expected, actual, strict=True)
        ]

    def _judge(self, dispute: Dispute) -> Dispute | None:
        if dispute.agrees:
            return None
        tolerance = next((each for each in TOLERANCES if each(dispute)), None)
        if not dispute.same_documents:
            self.load(self.documents)
        elif dispute.disturbed:
            self.mongod.load(self.documents)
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
