"""When two answers are the same. Types, key order and the digits of a decimal all count."""

import math
from typing import Any

import bson
from bson import Decimal128

from cases.notation import show
from differential.operation import INEXACT
from differential.peer import Answer


def as_bytes(values: list[Any]) -> bytes:
    return bson.encode({"": values})


def same_values(first: list[Any], second: list[Any], ordered: bool) -> bool:
    if as_bytes(first) == as_bytes(second):
        return True
    if not ordered and sorted(as_bytes([v]) for v in first) == sorted(
        as_bytes([v]) for v in second
    ):
        return True
    # The notation has one NaN, whose sign and payload depend on the compiler and the processor.
    arrange = list if ordered else sorted
    return arrange(map(show, first)) == arrange(map(show, second))


def same(first: Answer, second: Answer, ordered: bool) -> bool:
    return first.codes == second.codes and same_values(first.results, second.results, ordered)


def split_sums(result: Any) -> tuple[Any, list[Any]]:
    """A result without its inexact fields, and those."""
    if not isinstance(result, dict):
        return result, []
    exact = {key: None if key.startswith(INEXACT) else value for key, value in result.items()}
    return exact, [value for key, value in result.items() if key.startswith(INEXACT)]


def close(first: Any, second: Any, documents: list[Any]) -> bool:
    """docs/aggregation.md allows a sum to be off by 1e-12 of the summed magnitudes."""
    if isinstance(first, int) and isinstance(second, int) and first != second:
        # A sliding sum in mongod keeps the rounding error that it had while doubles were in it.
        has_doubles = largest_magnitude(documents, float | Decimal128) > 0
        magnitude = largest_magnitude(documents, int | float | Decimal128)
        return has_doubles and abs(first - second) <= 1e-12 * magnitude
    if type(first) is not type(second) or not isinstance(first, float | Decimal128):
        return show(first) == show(second)
    one, other = float(str(first)), float(str(second))
    if math.isnan(one) or math.isnan(other):
        return math.isnan(one) and math.isnan(other)
    magnitude = largest_magnitude(documents, int | float | Decimal128)
    return math.isclose(one, other, rel_tol=1e-12, abs_tol=1e-12 * magnitude)


def largest_magnitude(value: Any, types: Any) -> float:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return max((largest_magnitude(inner, types) for inner in value), default=0)
    if isinstance(value, types) and not isinstance(value, bool):
        number = abs(float(str(value) if isinstance(value, Decimal128) else value))
        return number if math.isfinite(number) else 0
    return 0
