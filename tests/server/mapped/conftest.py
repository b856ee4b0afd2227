"""SQL tables that Shale did not create."""

from collections.abc import Callable, Iterator

import psycopg
import pytest
from pymongo import MongoClient
from pymongo.collection import Collection
from pymongo.database import Database

from support import writable_shop
from support.process import Server
from support.shop import TABLES, orders_mapping


@pytest.fixture
def schema(db: Database, sql: Callable) -> Iterator[str]:
    """An empty schema of the user's own, in which `sql` works."""
    name = f"{db.name}_sql"
    sql(f"CREATE SCHEMA {name}; SET search_path = {name}; SET timezone = 'UTC'")
    yield name
    sql(f"DROP SCHEMA {name} CASCADE")


@pytest.fixture
def mapped(db: Database, schema: str) -> Callable[..., Collection]:
    """mapped(table, *columns, **mapping) is a collection with a field for each column."""

    def create(table: str, *columns: str, **mapping: object) -> Collection:
        fields = {column: column for column in columns}
        spec = {"schema": schema, "table": table, "fields": fields} | mapping
        return db.create_collection(table, mapping=spec)

    return create


@pytest.fixture
def orders(db: Database, schema: str, sql: Callable) -> Collection:
    sql(TABLES)
    return db.create_collection("orders", mapping=orders_mapping(schema))


@pytest.fixture
def shop(db: Database, schema: str, sql: Callable) -> Collection:
    """Orders that can be written."""
    sql(writable_shop.TABLES)
    return db.create_collection("shop", mapping=writable_shop.shop_mapping(schema))


@pytest.fixture
def other(server: Server, schema: str) -> Iterator[psycopg.Connection]:
    """A SQL application's connection, which commits when it is told to."""
    with psycopg.connect(server.postgres, options=f"-c search_path={schema}") as connection:
        yield connection


@pytest.fixture(scope="module")
def member(server: Server) -> Iterator[MongoClient]:
    """Of a further server of the same data, to which drivers send retryable writes."""
    with Server("--replica-set", "rs0", postgres=server.postgres) as running:
        yield running.client(directConnection=True)
