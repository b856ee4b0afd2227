"""A server with --auth, on a PostgreSQL database of its own."""

from collections.abc import Callable, Iterator

import pytest
from pymongo import MongoClient

from support.access import FIRST_USER, login, new_user
from support.process import Server


@pytest.fixture(scope="session")
def guarded(new_postgres_database: Callable[..., str]) -> Iterator[Server]:
    flags = ["--auth", "--log-level", "debug"]
    with Server(*flags, postgres=new_postgres_database(), env=FIRST_USER) as running:
        yield running


@pytest.fixture(scope="session")
def root(guarded: Server) -> MongoClient:
    client = login(guarded, "root")
    client.shop.open.insert_many([{"_id": 1}, {"_id": 2}])
    client.shop.secret.insert_one({"_id": 1, "pin": 1234})
    return client


@pytest.fixture
def user_with(guarded: Server, root: MongoClient) -> Callable[..., MongoClient]:
    """user_with(*roles_and_privileges) is a client of a new user who has just those."""
    return lambda *grants: login(guarded, new_user(root, *grants))
