"""The differences that are no fault of Shale's. Each has its reason, and each use is counted."""

import copy
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from differential.answers import as_bytes, close, largest_magnitude, same, same_values, split_sums
from differential.dispute import Dispute
from differential.draw import Document
from differential.operation import COLLECTION
from differential.peer import Peer

DUPLICATE_KEY = 11000
# The same error, when a document meets it and when constants are folded.
SWITCH_WITHOUT_BRANCH = [40066], [40069]
CODES_OF_8_2 = {10503903: 10503901, 40086: 10503900}
RESHAPING_STAGES = {"$project", "$addFields", "$set", "$unset", "$fill", "$unwind"}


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
        and same(
            expected, replace(actual, results=[ours | {"nModified": theirs["nModified"]}]), True
        )
    )


def interrupted_multi_update(dispute: Dispute) -> bool:
    """An update of many documents stops at its first error, and takes them in no promised order.
    Each document must be as before, or as mongod makes it when it is the only one."""
    expected, actual = dispute.expected.answer, dispute.actual.answer
    if not dispute.operation.statements[0].get("multi") or not expected.codes or not actual.codes:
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


def subexpressions(value: Any) -> Iterator[Document]:
    if isinstance(value, dict) and "$literal" not in value:
        if any(key.startswith("$") for key in value):
            yield value
        value = list(value.values())
    if isinstance(value, list):
        for inner in value:
            yield from subexpressions(inner)


def without(value: Any, part: Document) -> Any:
    """With a constant in the place of the part."""
    if isinstance(value, dict):
        return 1 if value is part else {key: without(inner, part) for key, inner in value.items()}
    return [without(inner, part) for inner in value] if isinstance(value, list) else value


def parts_of_write(statement: Document) -> Iterator[Document]:
    """Commands with the filter alone, and with the filter and one of the update's paths."""
    query = statement.get("q", statement.get("query"))
    change = statement.get("u", statement.get("update"))
    yield {"find": COLLECTION, "filter": query}
    if "fields" in statement:
        yield {"find": COLLECTION, "filter": query, "projection": statement["fields"]}
    options = {name: statement[name] for name in ("sort", "upsert", "multi") if name in statement}
    for name, paths in change.items() if isinstance(change, dict) else []:
        for path in paths if name.startswith("$") else []:
            filters = statement.get("arrayFilters", [])
            used = [each for each in filters if f"$[{next(iter(each)).partition('.')[0]}]" in path]
            part = {"q": query, "u": {name: {path: paths[path]}}, "arrayFilters": used}
            yield {"update": COLLECTION, "updates": [part | options]}


def another_parts_error(dispute: Dispute) -> bool:
    """Nor does MongoDB promise which comes first where several parts of a command are wrong.
    Shale's error must be the one that mongod gives for one part alone, or without another."""
    operation, expected, actual = dispute.operation, dispute.expected.answer, dispute.actual.answer
    if len(expected.codes) != len(actual.codes) or not dispute.same_documents:
        return False
    if not actual.codes or not same_values(expected.results, actual.results, ordered=True):
        return False
    if operation.name == "aggregate":
        *start, last = operation.command["pipeline"] or [{}]
        expressions = list(subexpressions(list(last.values())))
        stages = [{"$project": {"x": part}} for part in expressions]
        stages += [without(last, part) for part in expressions]
        parts = [operation.command | {"pipeline": [*start, stage]} for stage in stages]
    elif operation.name in ("update", "findAndModify"):
        parts = [part for each in operation.statements for part in parts_of_write(each)]
    elif operation.name == "insert":
        parts = [
            {"insert": COLLECTION, "documents": [each]} for each in operation.command["documents"]
        ]
    else:
        return False
    documents = [] if operation.name == "insert" else None
    found = {code for part in parts for code in dispute.ask_again(part, documents).answer.codes}
    pairs = zip(expected.codes, actual.codes, strict=True)
    found |= {CODES_OF_8_2.get(code) for code in found}
    return all(ours == theirs or ours in found for theirs, ours in pairs)


def error_of_a_constant(dispute: Dispute) -> bool:
    """MongoDB does not promise whether it evaluates a constant expression before any document needs
    it. Where only Shale has, mongod must give the same error for that expression alone."""
    if dispute.operation.name != "aggregate" or not dispute.actual.answer.codes:
        return False
    if (dispute.expected.answer.codes, dispute.actual.answer.codes) == SWITCH_WITHOUT_BRANCH:
        return True
    for part in subexpressions(
        [[*stage.values()] for stage in dispute.operation.command["pipeline"]]
    ):
        if is_constant(part):
            pipeline = [{"$documents": [{}]}, {"$project": {"x": part}}]
            command = {"aggregate": 1, "pipeline": pipeline, "cursor": {}}
            if dispute.mongod.ask(command).codes == dispute.actual.answer.codes:
                return True
    return False


def is_constant(value: Any) -> bool:
    if isinstance(value, dict):
        return "$literal" in value or is_constant(list(value.values()))
    if isinstance(value, list):
        return all(map(is_constant, value))
    return not isinstance(value, str) or not re.match(r"\$(?!\$)|\$\$ROOT", value)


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
    answers = dispute.expected.answer, dispute.actual.answer
    unordered = (replace(answer, results=with_sorted_keys(answer.results)) for answer in answers)
    return same(*unordered, dispute.operation.ordered)


def code_of_8_3(dispute: Dispute) -> bool:
    """docs/compatibility.md: Shale has the error codes of MongoDB 8.2, and 8.3 has changed two."""
    codes = [CODES_OF_8_2.get(code, code) for code in dispute.expected.answer.codes]
    return bool(codes) and codes == dispute.actual.answer.codes and not dispute.operation.writes


# These also apply to the answers that mongod gives when it is asked in another way.
EXACT = [equal_values_and_sums, unchanged_bytes, field_order, code_of_8_3]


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
    command = scanning(dispute)
    if "pipeline" in command:  # so that it reads whole documents
        command["pipeline"].insert(0, {"$replaceWith": "$$ROOT"})
    with without_optimizations(dispute.mongod, rewrites_too=True):
        return agrees_when_asked(dispute, command)


TOLERANCES: list[Callable[[Dispute], bool]] = [
    *EXACT,
    interrupted_multi_update,
    mongod_differs_by_index,
    mongod_differs_by_engine,
    mongod_differs_by_rewrite,
    another_documents_error,
    another_parts_error,
    error_of_a_constant,
]
