"""Assertions on the server's errors."""

from collections.abc import Iterator
from contextlib import contextmanager

import pytest
from pymongo.errors import OperationFailure

BAD_VALUE = 2
UNAUTHORIZED = 13
AUTHENTICATION_FAILED = 18
CURSOR_NOT_FOUND = 43


@contextmanager
def fails_with(code: int, mentioning: str = "") -> Iterator[None]:
    with pytest.raises(OperationFailure) as caught:
        yield
    assert caught.value.code == code, caught.value.details
    assert mentioning in str(caught.value)
