"""The differences that are no fault of Shale's. Each has its reason, and each use is counted."""

import copy
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from bson import Decimal128

from differential.answers import as_bytes, close, same, split_sums
from differential.dispute import Dispute
from differential.draw import Document
from differential.error_tolerances import (
    another_documents_error,
    another_parts_error,
    code_of_8_3,
    error_of_a_constant,
    interrupted_multi_update,
    unneeded_constant,
    wrapped_difference_of_dates,
)
from differential.operation import COLLECTION, subexpressions
from differential.peer import Peer

RESHAPING_STAGES = {"$project", "$addFields", "$set", "$unset", "$fill", "$unwind"}
UNOPTIMIZED_OPERATORS = {"$firstN", "$lastN", "$maxN", "$minN"}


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
    verdict = {
        "equal": {"$eq": ["$one.exact", "$other.exact"]},
        "sums": ["$one.sums", "$other.sums"],
    }
    pipeline = [{"$documents": [{"one": sides[0], "other": sides[1]}]}, {"$project": verdict}]
    collation = dispute.operation.command.get("collation") or dispute.options.get("collation", {})
    command = {"aggregate": 1, "pipeline": pipeline, "cursor": {}, "collation": collation}
    [result] = dispute.mongod.ask(command).results
    return result["equal"] and all(
        close(one, other, dispute.documents)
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
        and same(
            expected, replace(actual, results=[ours | {"nModified": theirs["nModified"]}]), True
        )
    )


def same_after(change: Callable[[Any], Any], dispute: Dispute) -> bool:
    answers = dispute.expected.answer, dispute.actual.answer
    changed = (replace(answer, results=change(answer.results)) for answer in answers)
    return dispute.same_documents and same(*changed, dispute.operation.ordered)


def with_sorted_keys(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: with_sorted_keys(value[key]) for key in sorted(value)}
    return [with_sorted_keys(inner) for inner in value] if isinstance(value, list) else value


def field_order(dispute: Dispute) -> bool:
    """MongoDB's manual says not to rely on the order of fields after $project, $set and their like.
    A field that one stage removes and another sets goes back to its old place in mongod, or not,
    depending on the plan. So the order counts only if there is at most one such stage."""
    stages = subexpressions(dispute.operation.command.get("pipeline"))
    if sum(not RESHAPING_STAGES.isdisjoint(stage) for stage in stages) < 2:
        return False
    return same_after(with_sorted_keys, dispute)


def with_doubles(change: Callable[[float], float], value: Any) -> Any:
    if isinstance(value, dict):
        return {key: with_doubles(change, inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [with_doubles(change, inner) for inner in value]
    return change(value) if isinstance(value, float) else value


def uses(dispute: Dispute, *operators: str) -> list[Any]:
    """The operands of each use of these in the command."""
    parts = subexpressions(list(dispute.operation.command.values()))
    return [part[name] for part in parts for name in operators if name in part]


def last_digits_of_a_sum(dispute: Dispute) -> bool:
    """docs/compatibility.md: a sum of doubles may differ in its last bits. This is for the
    expressions, whose operands are a list; equal_values_and_sums has the accumulators."""
    if not any(isinstance(operands, list) for operands in uses(dispute, "$sum", "$avg")):
        return False
    return same_after(partial(with_doubles, lambda number: float(f"{number:.14g}")), dispute)


def percentile_of_zeros(dispute: Dispute) -> bool:
    """0.0 and -0.0 have the same rank, and a percentile may be either."""
    if not uses(dispute, "$percentile", "$median"):
        return False
    return same_after(partial(with_doubles, lambda number: number or 0.0), dispute)


# These also apply to the answers that mongod gives when it is asked in another way.
EXACT = [
    equal_values_and_sums,
    unchanged_bytes,
    field_order,
    last_digits_of_a_sum,
    percentile_of_zeros,
    code_of_8_3,
]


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
    operation = copy.deepcopy(dispute.operation)
    for statement in operation.statements:
        statement["hint"] = {"$natural": 1}
    return operation.command


@contextmanager
def without_joined_indexes(dispute: Dispute) -> Iterator[None]:
    """A hint does not reach the stages that read the collection again."""
    joins = uses(dispute, "$unionWith", "$lookup", "$graphLookup")
    names = [index["name"] for index in dispute.indexes if joins and not index.get("hidden")]

    def hide(hidden: bool) -> None:
        for name in names:
            dispute.mongod.do({"collMod": COLLECTION, "index": {"name": name, "hidden": hidden}})

    hide(True)
    try:
        yield
    finally:
        hide(False)


def mongod_differs_by_index(dispute: Dispute) -> bool:
    """An index must not change an answer. Where it changes mongod's, a scan has the right one."""
    if dispute.operation.name == "insert" or dispute.operation.changes_indexes:
        return False
    with without_joined_indexes(dispute):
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
    command = scanning(dispute)
    if "pipeline" in command:  # so that it reads whole documents
        command["pipeline"].insert(0, {"$replaceWith": "$$ROOT"})
    if "projection" in command and "sort" in command:  # so that it sorts before it projects
        command["sort"]["absent"] = 1
    with without_optimizations(dispute.mongod, rewrites_too=True):
        return agrees_when_asked(dispute, command)


def with_inputs_in_variables(value: Any) -> Any:
    if isinstance(value, list):
        return [with_inputs_in_variables(inner) for inner in value]
    if not isinstance(value, dict) or "$literal" in value:
        return value
    value = {key: with_inputs_in_variables(inner) for key, inner in value.items()}
    for name in value.keys() & UNOPTIMIZED_OPERATORS:
        if isinstance(value[name].get("input"), dict):
            call = {name: value[name] | {"input": "$$input"}}
            return {"$let": {"vars": {"input": value[name]["input"]}, "in": call}}
    return value


def mongod_differs_by_nesting(dispute: Dispute) -> bool:
    """mongod reorders constant operands, which decides whether it meets a null or an error first,
    but not inside a few operators. Shale's answer must be the one that it gives outside them."""
    if dispute.operation.writes or not uses(dispute, *UNOPTIMIZED_OPERATORS):
        return False
    return agrees_when_asked(dispute, with_inputs_in_variables(dispute.operation.command))


def has_decimal_among_longs(value: Any) -> bool:
    if isinstance(value, dict | list):
        inner = value.values() if isinstance(value, dict) else value
        return any(map(has_decimal_among_longs, inner))
    return isinstance(value, Decimal128) and 2**53 <= abs(float(str(value))) < 2**63


def mongod_missorts_a_decimal(dispute: Dispute) -> bool:
    """mongod's sort keys put a decimal that no double can hold on the wrong side of a long that is
    close to it, against its own $cmp. Only the order of the documents may differ."""
    answers = dispute.expected.answer, dispute.actual.answer
    is_alike = dispute.same_documents and same(*answers, ordered=False)
    return is_alike and has_decimal_among_longs(dispute.documents)


TOLERANCES: list[Callable[[Dispute], bool]] = [
    *EXACT,
    interrupted_multi_update,
    mongod_differs_by_index,
    mongod_differs_by_engine,
    mongod_differs_by_rewrite,
    mongod_differs_by_nesting,
    mongod_missorts_a_decimal,
    another_documents_error,
    another_parts_error,
    error_of_a_constant,
    unneeded_constant,
    wrapped_difference_of_dates,
]
