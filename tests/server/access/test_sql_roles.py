"""Read-only PostgreSQL roles."""

import socket
from collections.abc import Callable, Iterator
from pathlib import Path

import psycopg
import pytest
from psycopg.errors import InsufficientPrivilege
from pymongo import MongoClient
from pymongo.database import Database

from support.access import PASSWORD
from support.errors import fails_with
from support.process import Server


@pytest.fixture
def analyst(server: Server, db: Database) -> Iterator[Callable[[str], list]]:
    """Runs SQL as a role of `db`, which has the collection `old`."""
    role = f'{db.name}"; --'
    db.old.insert_one({"n": 1})
    db.command("createSqlRole", role, pwd=PASSWORD)
    with psycopg.connect(server.postgres, user=role, password=PASSWORD, autocommit=True) as reader:
        yield lambda statement: reader.execute(statement.encode()).fetchall()
    db.command("dropSqlRole", role)
    with pytest.raises(psycopg.OperationalError):
        psycopg.connect(server.postgres, user=role, password=PASSWORD)


def test_reads_present_and_future_tables(
    analyst: Callable, db: Database, client: MongoClient
) -> None:
    db.old.insert_one({"child": {"n": 2}})
    assert analyst(f"SELECT sum(n_i) FROM {db.name}.old") == [(1,)]
    assert analyst(f"SELECT n_i FROM {db.name}.old_child") == [(2,)]
    client.drop_database(db)
    db.new.insert_one({"n": 3})
    assert analyst(f"SELECT n_i FROM {db.name}.new") == [(3,)]


def test_cannot_write_or_see_users(analyst: Callable, db: Database) -> None:
    for statement in [
        f"DELETE FROM {db.name}.old",
        f"CREATE TABLE {db.name}.mine ()",
        "SELECT * FROM shale.accounts",
    ]:
        with pytest.raises(InsufficientPrivilege):
            analyst(statement)


def test_grants_follow_a_collection_between_databases(
    analyst: Callable, db: Database, client: MongoClient
) -> None:
    other = f"{db.name}_other"
    client[other].theirs.insert_one({"n": 2})
    with pytest.raises(InsufficientPrivilege):
        analyst(f"SELECT * FROM {other}.theirs")
    [(old_table,)] = analyst(f"SELECT '{db.name}.old'::regclass::oid")
    client.admin.command("renameCollection", f"{db.name}.old", to=f"{other}.old")
    client.admin.command("renameCollection", f"{other}.theirs", to=f"{db.name}.ours")
    assert analyst(f"SELECT n_i FROM {db.name}.ours") == [(2,)]
    assert analyst(f"SELECT has_table_privilege({old_table}::oid, 'SELECT')") == [(False,)]
    client.drop_database(other)


def test_roles_of_others_are_left_alone(db: Database, sql: Callable) -> None:
    [(own_role,)] = sql("SELECT current_user")
    with fails_with(51002):
        db.command("createSqlRole", own_role, pwd=PASSWORD)
    with fails_with(31):
        db.command("dropSqlRole", own_role)


def test_password_works_over_tcp(start_server: Callable[..., Server], tmp_path: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    variables = {"SHALE_POSTGRES_SETTING": f"listen_addresses=127.0.0.1;port={port}"}
    shop = start_server(data_dir=tmp_path, env=variables).client().shop
    shop.command("createSqlRole", "analyst", pwd=PASSWORD)
    shop.book.insert_one({"name": "Dune"})
    address = f"host=127.0.0.1 port={port} dbname=postgres"
    with psycopg.connect(address, user="analyst", password=PASSWORD) as reader:
        assert reader.execute("SELECT name_s FROM shop.book").fetchall() == [("Dune",)]
    for user in ["analyst", "shale"]:
        with pytest.raises(psycopg.OperationalError, match="password authentication failed"):
            psycopg.connect(address, user=user, password="wrong")
