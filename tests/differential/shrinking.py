"""Makes a difference small enough to read."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from differential.comparison import Comparison
from differential.dispute import Dispute

# Taking these apart would give up an order that the comparison relies on.
KEPT_WHOLE = {"sort", "$sort", "sortBy", "collation", "cursor", "_id", "includeArrayIndex"}
MOST_TRIES = 250


def signature(dispute: Dispute) -> tuple[Any, ...]:
    expected, actual = dispute.expected.answer, dispute.actual.answer
    return dispute.operation.name, tuple(expected.codes), tuple(actual.codes)


def smaller(value: Any, removes: bool = True) -> Iterator[Any]:
    """The value without one of its parts, or with one of its operators replaced by an operand."""
    if isinstance(value, dict):
        for key, inner in value.items():
            if removes and key not in KEPT_WHOLE and len(value) > 1:
                yield {other: each for other, each in value.items() if other != key}
            if key.startswith("$") and key != "$sortArray" and len(value) == 1:
                operands = inner.values() if isinstance(inner, dict) else inner
                parts = [inner, *operands] if isinstance(inner, dict | list) else []
                yield from (part for part in parts if isinstance(part, dict))
        for key, inner in value.items():
            if key not in KEPT_WHOLE:
                yield from (value | {key: less} for less in smaller(inner))
    elif isinstance(value, list):
        for position, inner in enumerate(value):
            if not isinstance(inner, dict) or "$sort" not in str(inner)[:30]:
                yield value[:position] + value[position + 1 :]
        for position, inner in enumerate(value):
            for less in smaller(inner):
                yield [*value[:position], less, *value[position + 1 :]]


def fewer(documents: list[Any]) -> Iterator[list[Any]]:
    if len(documents) > 2:
        yield documents[: len(documents) // 2]
        yield documents[len(documents) // 2 :]
    for position in range(len(documents)):
        yield documents[:position] + documents[position + 1 :]


def shrink(comparison: Comparison, dispute: Dispute) -> Dispute:
    """Leaves the collection's documents as they were."""
    if dispute.operation.changes_indexes or dispute.batch:
        return dispute
    kept, tolerated, tries = comparison.documents, comparison.tolerated.copy(), MOST_TRIES

    def attempt(command: Any, documents: list[Any]) -> Dispute | None:
        try:
            if comparison.documents is not documents:
                comparison.load(documents)
        except AssertionError:  # they no longer suit an index
            comparison.load([])
            return None
        [(_, found)] = comparison.run([replace(dispute.operation, command=command)])
        return found if found and signature(found) == signature(dispute) else None

    steps = [
        lambda: ((dispute.operation.command, less) for less in fewer(dispute.documents)),
        lambda: ((less, dispute.documents) for less in smaller(dispute.operation.command, False)),
        lambda: ((dispute.operation.command, less) for less in smaller(dispute.documents)),
    ]
    for candidates in steps:
        # Candidates that have failed come first again, and are skipped.
        failed = 0
        while tries:
            for command, documents in list(candidates())[failed:][:tries]:
                tries -= 1
                if found := attempt(command, documents):
                    dispute = found
                    break
                failed += 1
            else:
                break
    comparison.load(kept)
    comparison.tolerated = tolerated
    return dispute
