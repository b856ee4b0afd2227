"""The differences that are no fault of Shale's. Each has its reason, and each use is counted."""

import copy
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from differential.answers import as_bytes, close, largest_magnitude, same, same_values, split_sums
from differential.draw import Document
from differential.operation import Operation
from differential.peer import READ_ALL, Answer, Peer


@dataclass
class Outcome:
    answer: Answer
    # The collection's documents afterwards.
    documents: list[Document]


@dataclass
class Dispute:
    """An operation whose outcomes differ, and the collection that it met."""

    operation: Operation
    options: Document
    indexes: list[Document]
    documents: list[Document]
    expected: Outcome
    actual: Outcome
    mongod: Peer
    # Whether further questions have changed mongod's documents.
    disturbed: bool = False

    def ask_again(self, command: Document, documents: list[Document] | None = None) -> Outcome:
        writes = self.operation.writes
        if writes or self.disturbed or documents is not None:
            self.disturbed = True
            self.mongod.load(self.documents if documents is None else documents)
        answer = self.mongod.ask(command)
        return Outcome(answer, self.mongod.ask(READ_ALL).results if writes else self.documents)

    @property
    def same_documents(self) -> bool:
        return same_values(self.expected.documents, self.actual.documents, ordered=False)


def equal_values_and_sums(dispute: Dispute) -> bool:
    """MongoDB does not promise which of equal values, such as 1 and 1.0, stands for a group, a set
    or a minimum, nor in which order it adds. Here mongod's own $eq says what is equal."""
    expected, actual = dispute.expected.answer, dispute.actual.answer
    if not dispute.operation.chooses_among_equals or expected.codes or actual.codes:
        return False
    if len(expected.results) != len(actual.results):
        return False
    sides: list[Any] = []
    for answer in (expected, actual):
        split = map(split_sums, answer.results)
        sides.append({"$literal": [{"exact": exact, "sums": sums} for exact, sums in split]})
        if not dispute.operation.ordered:
            sides[-1] = {"$sortArray": {"input": sides[-1], "sortBy": 1}}
    verdict = {"equal": {"$eq": ["$one.exact", "$other.exact"]}, "sums": ["$one.sums", "$other.sums"]}
    pipeline = [{"$documents": [{"one": sides[0], "other": sides[1]}]}, {"$project": verdict}]
    collation = dispute.operation.command.get("collation") or dispute.options.get("collation", {})
    command = {"aggregate": 1, "pipeline": pipeline, "cursor": {}, "collation": collation}
    [result] = dispute.mongod.ask(command).results
    magnitude = largest_magnitude(dispute.documents)
    return result["equal"] and all(
        close(one, other, magnitude)
        for sums in zip(*result["sums"], strict=True)
        for one, other in zip(*sums, strict=True)
    )


def unchanged_bytes(dispute: Dispute) -> bool:
    """docs/compatibility.md: nModified does not count a document whose bytes stay the same."""
    expected, actual = dispute.expected.answer, dispute.actual.answer
    if dispute.operation.name != "update" or not expected.results or not actual.results:
        return False
    [theirs], [ours] = expected.results, actual.results
    before = {as_bytes([document]) for document in dispute.documents}
    changed = sum(as_bytes([document]) not in before for document in dispute.actual.documents)
    return (
        dispute.same_documents
        and changed - len(ours.get("upserted", [])) <= ours["nModified"] < theirs["nModified"]
        and same(expected, replace(actual, results=[ours | {"nModified": theirs["nModified"]}]), True)
    )


def interrupted_multi_update(dispute: Dispute) -> bool:
    """An update of many documents stops at its first error, and takes them in no promised order.
    Each document must be as before, or as mongod makes it when it is the only one."""
    expected, actual = dispute.expected.answer, dispute.actual.answer
    if not dispute.operation.statement.get("multi") or not expected.codes or not actual.codes:
        return False
    alone = [dispute.ask_again(dispute.operation.command, [each]) for each in dispute.documents]
    codes = [expected.codes, *(outcome.answer.codes for outcome in alone)]
    if any(index.get("unique") for index in dispute.indexes):
        codes.append([DUPLICATE_KEY])
    after = {as_bytes([document["_id"]]): document for document in dispute.actual.documents}
    return (
        actual.codes in codes
        and len(after) == len(dispute.documents)
        and all(
            any(
                same_values([after.get(as_bytes([old["_id"]]))], allowed, ordered=True)
                for allowed in ([old], outcome.documents)
            )
            for old, outcome in zip(dispute.documents, alone, strict=True)
        )
    )


def another_documents_error(dispute: Dispute) -> bool:
    """Where several documents each cause an error, MongoDB does not promise which comes first.
    Shale's must be the one that mongod gives for one of them alone."""
    expected, actual = dispute.expected.answer, dispute.actual.answer
    if not expected.codes or not actual.codes or dispute.operation.writes:
        return False
    if dispute.operation.changes_indexes:
        return False
    command = dispute.operation.command
    return any(
        dispute.ask_again(command, [document]).answer.codes == actual.codes
        for document in dispute.documents
    )


DUPLICATE_KEY = 11000
EXACT = [equal_values_and_sums, unchanged_bytes]


@contextmanager
def without_optimizations(mongod: Peer, rewrites_too: bool) -> Iterator[None]:
    points = ["disablePipelineOptimization", "disableMatchExpressionOptimization"] * rewrites_too

    def switch(engine: str, mode: str) -> None:
        mongod.do({"setParameter": 1, "internalQueryFrameworkControl": engine}, "admin")
        for point in points:
            mongod.do({"configureFailPoint": point, "mode": mode}, "admin")

    switch("forceClassicEngine", "alwaysOn")
    try:
        yield
    finally:
        switch("trySbeRestricted", "off")


def agrees_when_asked(dispute: Dispute, command: Document) -> bool:
    again = replace(dispute, expected=dispute.ask_again(command))
    answers = again.expected.answer, again.actual.answer
    if again.same_documents and same(*answers, dispute.operation.ordered):
        return True
    return any(tolerance(again) for tolerance in EXACT)


def scanning(dispute: Dispute) -> Document:
    """The command with a hint that keeps it from using an index."""
    command = copy.deepcopy(dispute.operation.command)
    for statement in command.get("updates") or command.get("deletes") or [command]:
        statement["hint"] = {"$natural": 1}
    return command


def mongod_differs_by_index(dispute: Dispute) -> bool:
    """An index must not change an answer. Where it changes mongod's, a scan has the right one."""
    if dispute.operation.name == "insert" or dispute.operation.changes_indexes:
        return False
    return agrees_when_asked(dispute, scanning(dispute))


def mongod_differs_by_engine(dispute: Dispute) -> bool:
    """mongod gives some stages to a second engine, which has error codes of its own."""
    if dispute.operation.name != "aggregate":
        return False
    with without_optimizations(dispute.mongod, rewrites_too=False):
        return agrees_when_asked(dispute, scanning(dispute))


def mongod_differs_by_rewrite(dispute: Dispute) -> bool:
    """Nor must mongod's rewriting of a filter or a pipeline change its answer."""
    if dispute.operation.name == "insert" or dispute.operation.changes_indexes:
        return False
    with without_optimizations(dispute.mongod, rewrites_too=True):
        return agrees_when_asked(dispute, scanning(dispute))


TOLERANCES: list[Callable[[Dispute], bool]] = [
    *EXACT,
    interrupted_multi_update,
    mongod_differs_by_index,
    mongod_differs_by_engine,
    mongod_differs_by_rewrite,
    another_documents_error,
]
