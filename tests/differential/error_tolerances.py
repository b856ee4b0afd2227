"""The tolerances for commands that fail on both servers, or fail early on Shale."""

import re
from collections.abc import Iterator
from typing import Any

from differential.answers import as_bytes, same_values
from differential.dispute import Dispute
from differential.draw import Document
from differential.operation import COLLECTION, subexpressions
from differential.peer import encode

DUPLICATE_KEY, OVERFLOW = 11000, 15
# Errors of $switch and $setIsSubset, whose codes depend on which operands have been folded.
SAME_ERRORS = [([40066], 40069), ([17311], 17042)]
# Of $setIsSubset and $indexOfArray.
CONSTANT_IS_NO_ARRAY = [[17311], [50809]]
CODES_OF_8_2 = {10503903: 10503901, 40086: 10503900}


def interrupted_multi_update(dispute: Dispute) -> bool:
    """An update of many documents stops at its first error, and takes them in no promised order.
    Each document must be as before, or as mongod makes it when it is the only one."""
    expected, actual = dispute.expected.answer, dispute.actual.answer
    if not dispute.operation.statements[0].get("multi") or not expected.codes or not actual.codes:
        return False
    alone = [dispute.ask_again(dispute.operation.command, [each]) for each in dispute.documents]
    codes = [expected.codes, *(outcome.answer.codes for outcome in alone)]
    for part in parts_of_write(dispute.operation.statements[0]):
        codes += [dispute.ask_again(part, [each]).answer.codes for each in dispute.documents]
    # No document alone has a duplicate.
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
    if any(each.get("upsert") for each in operation.statements):  # then nothing is a duplicate
        found.update(dispute.ask_again(operation.command, []).answer.codes)
    pairs = zip(expected.codes, actual.codes, strict=True)
    found |= {CODES_OF_8_2.get(code) for code in found}
    return all(ours == theirs or ours in found for theirs, ours in pairs)


def error_of_a_constant(dispute: Dispute) -> bool:
    """MongoDB does not promise whether it evaluates a constant expression before any document needs
    it. Where only Shale has, mongod must give the same error for that expression alone, which
    must read no field once mongod has simplified it."""
    if dispute.operation.name != "aggregate" or not dispute.actual.answer.codes:
        return False
    operands = [list(stage.values()) for stage in dispute.operation.command["pipeline"]]
    [ours] = dispute.actual.answer.codes
    for part in subexpressions(operands):
        pipeline = [{"$documents": [{}]}, {"$project": {"x": part}}]
        command = {"aggregate": 1, "pipeline": pipeline, "cursor": {}}
        codes = [CODES_OF_8_2.get(code, code) for code in dispute.mongod.ask(command).codes]
        if ours not in codes and (codes, ours) not in SAME_ERRORS:
            continue
        explained = dispute.mongod.send(encode(command | {"explain": True})).reply()
        if is_constant(explained["stages"][-1] if explained["ok"] else part):
            return True
    return False


def is_constant(value: Any) -> bool:
    if isinstance(value, dict):
        # The cases of a $switch alone decide whether it has a result.
        deciding = [inner for key, inner in value.items() if key != "then" or "case" not in value]
        return "$literal" in value or "$const" in value or is_constant(deciding)
    if isinstance(value, list):
        return all(map(is_constant, value))
    return not isinstance(value, str) or not re.match(r"\$(?!\$)|\$\$ROOT", value)


def unneeded_constant(dispute: Dispute) -> bool:
    """docs/compatibility.md: two operators refuse a constant only if a document needs them. mongod
    refuses it even without documents, so there is no answer to compare."""
    codes = dispute.expected.answer.codes
    if codes not in CONSTANT_IS_NO_ARRAY or dispute.operation.writes:
        return False
    return dispute.ask_again(dispute.operation.command, []).answer.codes == codes


def wrapped_difference_of_dates(dispute: Dispute) -> bool:
    """docs/compatibility.md: where two dates are too far apart for a long, mongod wraps
    around. It must find such a pair among the operands of a $subtract."""
    if dispute.operation.name != "aggregate" or dispute.actual.answer.codes != [OVERFLOW]:
        return False
    *start, last = dispute.operation.command["pipeline"]
    for part in subexpressions(last):
        operands = part.get("$subtract", [])
        are_dates = [{"$eq": [{"$type": [each]}, "date"]} for each in operands]
        distance = {"$abs": {"$subtract": [{"$toDecimal": [each]} for each in operands]}}
        test = {"$match": {"$expr": {"$and": [*are_dates, {"$gt": [distance, 2**63 - 1]}]}}}
        command = dispute.operation.command | {"pipeline": [*start, test]}
        if operands and dispute.ask_again(command).answer.results:
            return True
    return False


def code_of_8_3(dispute: Dispute) -> bool:
    """docs/compatibility.md: Shale has the error codes of MongoDB 8.2, and 8.3 has changed two."""
    codes = [CODES_OF_8_2.get(code, code) for code in dispute.expected.answer.codes]
    return bool(codes) and codes == dispute.actual.answer.codes and not dispute.operation.writes
