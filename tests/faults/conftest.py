from collections.abc import Callable, Iterator
from contextlib import ExitStack

import pytest
from pymongo.collection import Collection

pytest.register_assert_rewrite("support.writers")

from support.writers import Writers  # noqa: E402


@pytest.fixture
def start_writers(start_server: Callable) -> Iterator[Callable[[Collection], Writers]]:
    """They are stopped before the test's servers are."""
    with ExitStack() as started:
        yield lambda collection, **options: started.enter_context(Writers(collection, **options))
