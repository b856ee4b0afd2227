"""What a run prints: its differences as cases, and its counts."""

import itertools
from collections import Counter
from dataclasses import dataclass, field

from cases.notation import show
from differential.dispute import Dispute
from differential.operation import COLLECTION, Operation
from differential.peer import Answer


def answer_lines(answer: Answer) -> list[str]:
    errors = [f"error {code}" for code in answer.codes]
    return [*map(show, answer.results), *errors] or ["nothing"]


def as_case(title: str, dispute: Dispute) -> str:
    """A case for tests/cases, whose answers record.py can add. Both servers' are comments."""
    lines = [f"== {title}"]
    if dispute.options:
        lines.append(f"> run {show({'create': COLLECTION} | dispute.options)}")
        lines.append(f"> insert {show(dispute.documents)}")
    else:
        lines += map(show, dispute.documents)
    if dispute.indexes:
        lines.append(f"> run {show({'createIndexes': COLLECTION, 'indexes': dispute.indexes})}")
    operation = dispute.operation
    prefix = (
        "unordered " if operation.name in ("find", "aggregate") and not operation.ordered else ""
    )
    lines += [f"> {prefix}run {show(each.command)}" for each in dispute.batch or [operation]]
    if dispute.batch:
        lines.append("# This shows only after the round's earlier operations.")
    sides = {"mongod": dispute.expected, "Shale": dispute.actual}
    for name, outcome in sides.items():
        lines += [f"# {name}: {line}" for line in answer_lines(outcome.answer)]
        if outcome.answer.message:
            lines[-1] += f" ({show(outcome.answer.message[-160:])})"
    if not dispute.same_documents:
        lines.append("> unordered find {}")
        stored = {name: list(map(show, outcome.documents)) for name, outcome in sides.items()}
        for name, other in itertools.permutations(stored):
            lines += [
                f"# only {name}: {line}" for line in stored[name] if line not in stored[other]
            ]
    return "\n".join(lines)


@dataclass
class Tally:
    """The shares show whether the operations did enough to be worth comparing."""

    operations: int = 0
    in_a_row: int = 0
    differences: Counter[str] = field(default_factory=Counter)
    configurations: Counter[str] = field(default_factory=Counter)
    tolerated: Counter[str] = field(default_factory=Counter)
    sent: Counter[str] = field(default_factory=Counter)
    succeeded: Counter[str] = field(default_factory=Counter)
    # Those that found, changed or removed something.
    effective: Counter[str] = field(default_factory=Counter)
    codes: Counter[int] = field(default_factory=Counter)
    aborted_seeds: list[int] = field(default_factory=list)

    def add(self, operation: Operation, answer: Answer) -> None:
        name = operation.name
        self.operations += 1
        self.in_a_row += 1
        self.sent[name] += 1
        if answer.codes:
            self.codes.update(answer.codes)
            return
        self.succeeded[name] += 1
        if name in ("find", "aggregate", "distinct") or operation.changes_indexes:
            self.effective[name] += bool(answer.results)
        else:
            reply = answer.results[0].get("lastErrorObject", answer.results[0])
            self.effective[name] += bool(reply.get("nModified", reply["n"]) or "upserted" in reply)

    def add_difference(self, kind: str) -> int:
        """Gives the number of its kind so far."""
        self.in_a_row = 0
        self.differences[kind] += 1
        return self.differences[kind]

    def __str__(self) -> str:
        lines = [f"{'command':<16}{'sent':>10}{'succeeded':>11}{'found or changed something':>28}"]
        for name, sent in self.sent.most_common():
            shares = f"{self.succeeded[name] / sent:>11.1%}{self.effective[name] / sent:>28.1%}"
            lines.append(f"{name:<16}{sent:>10}{shares}")
        for heading, counts in [
            ("configuration", self.configurations),
            ("tolerated", self.tolerated),
            ("difference", self.differences),
        ]:
            lines += [f"{heading}: {name}: {count}" for name, count in counts.most_common()]
        lines += [f"mongod aborted in seed {seed}" for seed in self.aborted_seeds]
        lines.append(
            f"{self.operations} operations, {len(self.codes)} different error codes, "
            f"{self.differences.total()} differences; the last {self.in_a_row} agreed"
        )
        return "\n".join(lines)
