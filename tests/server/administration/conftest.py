"""Two servers on a PostgreSQL database of their own, since these tests change what all share."""

from collections.abc import Callable, Iterator

import pytest
from pymongo import MongoClient

from support.process import Server

FLAGS = ("--replica-set", "rs", "--ttl-period-seconds", "1", "--change-retention-seconds", "2")


@pytest.fixture(scope="session")
def near_server(new_postgres_database: Callable[..., str]) -> Iterator[Server]:
    with Server(*FLAGS, postgres=new_postgres_database()) as running:
        yield running


@pytest.fixture(scope="session")
def near(near_server: Server) -> MongoClient:
    return near_server.client()


@pytest.fixture(scope="session")
def far(near_server: Server) -> Iterator[MongoClient]:
    """It removes no expired documents."""
    with Server("--ttl-period-seconds", "0", postgres=near_server.postgres) as running:
        yield running.client()
