"""Fixtures for tests against real servers on a real PostgreSQL.

SHALE_BINARY names the program to test, if not build/release/shale. SHALE_TEST_POSTGRES names a
disposable database to use in place of a private cluster; some tests need its role to have CREATEDB
and CREATEROLE. SHALE_TEST_POSTGRES_BIN names the programs of another PostgreSQL than the newest.
"""

import os
import subprocess
import tempfile
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import psycopg
import pytest
from psycopg.conninfo import make_conninfo
from pymongo import MongoClient
from pymongo.database import Database

from support.process import HAS_S2, Server
from support.sanitizers import Reports
from support.wire import Wire

pytest.register_assert_rewrite("support.errors")

SHARED_FLAGS = os.environ.get("SHALE_TEST_FLAGS", "").split()
# With the cache, a test that writes a document and reads it back would never see its rows.
UNCACHED = {"SHALE_DOCUMENT_CACHE_MB": "0"}


def pytest_runtest_setup(item: pytest.Item) -> None:
    if item.get_closest_marker("sphere") and not HAS_S2:
        pytest.skip("this system has no S2")


def unique_name() -> str:
    return f"t{uuid.uuid4().hex[:12]}"


@pytest.fixture(scope="session", autouse=True)
def sanitizer_reports() -> Iterator[Reports]:
    """It outlives the shared servers, whose leaks show only as they end."""
    with tempfile.TemporaryDirectory() as directory, pytest.MonkeyPatch.context() as patch:
        reports = Reports(Path(directory), patch)
        yield reports
        reports.check()


@pytest.fixture(autouse=True)
def fail_on_sanitizer_report(sanitizer_reports: Reports) -> Iterator[None]:
    yield
    sanitizer_reports.check()


@pytest.fixture(scope="session")
def server(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Server]:
    """The server that most tests share. Do not stop it."""
    postgres = os.environ.get("SHALE_TEST_POSTGRES")
    with Server(
        *SHARED_FLAGS, env=UNCACHED, postgres=postgres, data_dir=tmp_path_factory.mktemp("data")
    ) as running:
        yield running


@pytest.fixture(scope="session")
def server_without_pushdown(server: Server) -> Iterator[Server]:
    """A second server of the same data, which answers queries in memory."""
    with Server("--no-pushdown", *SHARED_FLAGS, env=UNCACHED, postgres=server.postgres) as running:
        yield running


@pytest.fixture(scope="session")
def client(server: Server) -> MongoClient:
    return server.client()


@pytest.fixture(scope="session")
def client_without_pushdown(server_without_pushdown: Server) -> MongoClient:
    return server_without_pushdown.client()


@pytest.fixture(scope="session")
def folding_client(server: Server) -> Iterator[MongoClient]:
    """Of a further server of the same data, whose new collections are folded."""
    variables = UNCACHED | {"SHALE_LAYOUT": "folded"}
    with Server(*SHARED_FLAGS, env=variables, postgres=server.postgres) as running:
        yield running.client()


@pytest.fixture(scope="session")
def caching_client(server: Server) -> Iterator[MongoClient]:
    """Of a further server of the same data, the only shared one with a document cache."""
    with Server(*SHARED_FLAGS, postgres=server.postgres) as running:
        yield running.client()


@pytest.fixture(scope="session")
def javascript_client(server: Server) -> Iterator[MongoClient]:
    """Of a further server of the same data, which runs JavaScript."""
    with Server("--javascript", *SHARED_FLAGS, env=UNCACHED, postgres=server.postgres) as running:
        yield running.client()


@pytest.fixture(scope="session")
def folding_javascript_client(server: Server) -> Iterator[MongoClient]:
    """The same, with the folded layout and a document cache."""
    variables = {"SHALE_LAYOUT": "folded"}
    with Server("--javascript", *SHARED_FLAGS, env=variables, postgres=server.postgres) as running:
        yield running.client()


@pytest.fixture(params=["paths", "folded"])
def layout(request: pytest.FixtureRequest) -> str:
    return request.param


@pytest.fixture
def db(client: MongoClient) -> Iterator[Database]:
    """An empty database, whose name is also that of its schema."""
    database = client[unique_name()]
    yield database
    client.drop_database(database)


@pytest.fixture
def wire(server: Server) -> Iterator[Wire]:
    with Wire(server.port) as connection:
        yield connection


@pytest.fixture
def postgres(server: Server) -> Iterator[psycopg.Connection]:
    """A connection to the shared server's PostgreSQL, in autocommit mode."""
    with psycopg.connect(server.postgres, autocommit=True) as connection:
        yield connection


@pytest.fixture
def sql(postgres: psycopg.Connection) -> Callable[..., list[tuple[Any, ...]]]:
    """sql(statement, *parameters) returns the rows, if the statement has any."""

    def run(statement: str, *parameters: Any) -> list[tuple[Any, ...]]:
        cursor = postgres.execute(statement.encode(), parameters or None)
        return [] if cursor.description is None else cursor.fetchall()

    return run


@pytest.fixture(scope="session")
def new_postgres_database(server: Server) -> Iterator[Callable[..., str]]:
    """new_postgres_database(options="") makes a database that Shale has never seen, for tests of
    what a whole server shares, such as its users. It returns the connection string."""
    names = []

    def create(options: str = "") -> str:
        names.append(unique_name())
        with psycopg.connect(server.postgres, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {names[-1]} {options}".encode())
        return make_conninfo(server.postgres, dbname=names[-1])

    yield create
    with psycopg.connect(server.postgres, autocommit=True) as connection:
        for name in names:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)".encode())


@pytest.fixture
def start_server(request: pytest.FixtureRequest) -> Iterator[Callable[..., Server]]:
    """start_server(*flags, **options) starts a Server for this test alone, which it may restart or
    kill. It shares the data of `server`, unless `postgres` or `data_dir` is given."""
    with ExitStack() as servers:

        def start(*flags: str | Path, **options: Any) -> Server:
            if "data_dir" not in options and "postgres" not in options:
                options["postgres"] = request.getfixturevalue("server").postgres
            return servers.enter_context(Server(*flags, **options))

        yield start


@pytest.fixture
def background() -> Iterator[ThreadPoolExecutor]:
    """Threads that a failing test does not wait for."""
    threads = ThreadPoolExecutor(8)
    yield threads
    threads.shutdown(wait=False)


@pytest.fixture(scope="session")
def pem(tmp_path_factory: pytest.TempPathFactory) -> Callable[[str], str]:
    """pem(name) is the file of a certificate and its key. The authority did not sign `forged`."""
    directory = tmp_path_factory.mktemp("certificates")
    signed = ["-CA", "ca.pem", "-addext", "basicConstraints=CA:FALSE"]
    for name, subject, options in [
        ("ca", "/CN=Test authority", ["-addext", "keyUsage=keyCertSign"]),
        ("server", "/CN=server", [*signed, "-addext", "subjectAltName=IP:127.0.0.1"]),
        ("app", "/O=Shop/CN=app", signed),
        ("stranger", "/O=Shop/CN=stranger", signed),
        ("forged", "/O=Shop/CN=app", []),
    ]:
        command = ["openssl", "req", "-x509", "-noenc", "-subj", subject, "-keyout", "-", *options]
        command += ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"]
        made = subprocess.run(command, cwd=directory, capture_output=True, check=True)
        (directory / f"{name}.pem").write_bytes(made.stdout)
    return lambda name: str(directory / f"{name}.pem")
