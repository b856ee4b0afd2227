"""A collection as a plain dictionary: the slow, obvious answer to compare a server with.

It covers what test_model.py draws, and no more. A field holds a scalar or an array of scalars,
but for `s`, which holds {x: scalar} or an array of those.
"""

import copy
import itertools
import operator
from dataclasses import dataclass
from typing import Any

Document = dict[str, Any]
Key = tuple[int, Any]

BAD_VALUE = 2
TYPE_MISMATCH = 14
PARALLEL_ARRAYS = 171
DUPLICATE_KEY = 11000

EMPTY_ARRAY_KEY: Key = (0, 0)
NULL_KEY: Key = (1, 0)
NUMBER_RANK = 2
COMPARISONS = {
    "$eq": operator.eq,
    "$gt": operator.gt,
    "$gte": operator.ge,
    "$lt": operator.lt,
    "$lte": operator.le,
}


class RefusedError(Exception):
    """A write fails with one of these codes. Which one may depend on the order of the checks."""

    def __init__(self, *codes: int) -> None:
        self.codes = set(codes)


def key_of(scalar: Any) -> Key:
    """Orders and equates scalars as MongoDB does."""
    if scalar is None:
        return NULL_KEY
    rank = 4 if isinstance(scalar, bool) else 3 if isinstance(scalar, str) else NUMBER_RANK
    return rank, scalar


def keys_at(document: Document, path: str) -> list[Key]:
    field, _, inner = path.partition(".")
    if field not in document:
        return [NULL_KEY]
    values = document[field] if isinstance(document[field], list) else [document[field]]
    return [key_of(value[inner] if inner else value) for value in values] or [EMPTY_ARRAY_KEY]


def holds(document: Document, path: str, name: str, operand: Any) -> bool:
    if name == "$exists":
        return bool((path.partition(".")[0] in document) == operand)
    if name == "$ne":
        return not holds(document, path, "$eq", operand)
    if name in ("$in", "$nin"):
        return any(holds(document, path, "$eq", value) for value in operand) == (name == "$in")
    wanted = key_of(operand)
    keys = keys_at(document, path)
    return any(key[0] == wanted[0] and COMPARISONS[name](key, wanted) for key in keys)


def matches(document: Document, query: Document) -> bool:
    return all(
        any(matches(document, branch) for branch in test)
        if path == "$or"
        else all(holds(document, path, *condition) for condition in test.items())
        for path, test in query.items()
    )


def updated_array(name: str, array: Any, operand: Any) -> list[Any]:
    if not isinstance(array, list):
        raise RefusedError(TYPE_MISMATCH if name == "$pop" else BAD_VALUE)
    if name == "$pop":
        return array[:-1] if operand == 1 else array[1:]
    others = [element for element in array if key_of(element) != key_of(operand)]
    if name == "$pull":
        return others
    return array if name == "$addToSet" and len(others) < len(array) else [*array, operand]


def updated(document: Document, update: Document) -> Document:
    """After a replacement, or one operator on one field."""
    name = next(iter(update), "")
    if not name.startswith("$"):
        return {"_id": document["_id"], **update}
    result = copy.deepcopy(document)
    [(field, operand)] = update[name].items()
    if name == "$set":
        result[field] = operand
    elif name == "$unset":
        result.pop(field, None)
    elif name == "$inc":
        old = result.get(field, 0)
        if isinstance(old, list) or key_of(old)[0] != NUMBER_RANK:
            raise RefusedError(TYPE_MISMATCH)
        total = old + operand
        result[field] = total if isinstance(total, float) else type(old)(total)
    elif field in result or name in ("$push", "$addToSet"):
        result[field] = updated_array(name, result.get(field, []), operand)
    return result


@dataclass
class Index:
    pattern: dict[str, int]
    unique: bool
    sparse: bool
    partial: Document | None

    def keys(self, document: Document) -> set[tuple[Key, ...]]:
        fields = [path.partition(".")[0] for path in self.pattern]
        if self.sparse and not any(field in document for field in fields):
            return set()
        if self.partial and not matches(document, self.partial):
            return set()
        if sum(isinstance(document.get(field), list) for field in fields) > 1:
            raise RefusedError(PARALLEL_ARRAYS)
        return set(itertools.product(*(keys_at(document, path) for path in self.pattern)))

    def faults(self, documents: list[Document]) -> set[int]:
        """Several versions of one document do not collide with each other."""
        owners: dict[tuple[Key, ...], int] = {}
        codes: set[int] = set()
        for document in documents:
            try:
                for key in self.keys(document):
                    if owners.setdefault(key, document["_id"]) != document["_id"] and self.unique:
                        codes.add(DUPLICATE_KEY)
            except RefusedError as refusal:
                codes |= refusal.codes
        return codes


class Model:
    def __init__(self) -> None:
        self.documents: dict[int, Document] = {}
        self.indexes: dict[str, Index] = {}

    def find(self, query: Document, path: str = "_id", direction: int = 1) -> list[Document]:
        """Sorted by the path, and then by _id."""
        found = [each for _, each in sorted(self.documents.items()) if matches(each, query)]
        pick = min if direction == 1 else max
        return sorted(found, key=lambda each: pick(keys_at(each, path)), reverse=direction == -1)

    def faults(self, written: list[Document]) -> set[int]:
        documents = [*self.documents.values(), *written]
        return {code for index in self.indexes.values() for code in index.faults(documents)}

    def put(self, document: Document, is_new: bool = False) -> None:
        codes = self.faults([document])
        if is_new and document["_id"] in self.documents:
            codes.add(DUPLICATE_KEY)
        if codes:
            raise RefusedError(*codes)
        self.documents[document["_id"]] = document

    def create_index(self, name: str, index: Index) -> None:
        if codes := index.faults(list(self.documents.values())):
            raise RefusedError(*codes)
        self.indexes[name] = index
