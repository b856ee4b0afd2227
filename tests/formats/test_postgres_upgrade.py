"""`shale upgrade-postgres`. pg_upgrade also takes a cluster to its own version, so only the long
tests need two."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from psycopg.conninfo import make_conninfo

from support import sample_store
from support.changes import FATAL_ERROR, drain, watch
from support.errors import fails_with
from support.postgres import kill_with_children, program, query
from support.process import BINARY, Server, environment, run_shale, wait_until
from support.vectors import index_vectors, nearest

long = pytest.mark.long
PROGRAMS = Path(program("initdb")).parent
# Too long for a Unix socket's address, and awkward for a shell and for libpq.
AWKWARD = 'it\'s a, "$(odd)" ' + "long" * 30
AT_REST = ["lock", "postgres", "postgres.log", "upgrade.log"]

OWN_OBJECTS = """
CREATE ROLE analyst LOGIN PASSWORD 'secret';
ALTER ROLE analyst SET work_mem = '7MB';
CREATE SCHEMA "my ""own"" schema";
CREATE TABLE "my ""own"" schema"."t; --" (id serial PRIMARY KEY, t text, seen interval);
INSERT INTO "my ""own"" schema"."t; --" (t, seen) VALUES ('ä', '1 day'), (NULL, NULL);
CREATE MATERIALIZED VIEW later AS SELECT 1 AS n WITH NO DATA;
CREATE FUNCTION answer() RETURNS int LANGUAGE sql AS 'SELECT 42';
SELECT lo_from_bytea(4711, 'large');
"""


def upgrade(data_dir, *flags):
    return run_shale(*upgrade_arguments(data_dir, *flags))


def upgrade_arguments(data_dir, *flags):
    return ["upgrade-postgres", "--data-dir", data_dir, "--postgres-setting=fsync=off", *flags]


def same_version(programs=PROGRAMS):
    return ["--allow-same-version", "--to", programs]


def succeeds(result):
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def refusal(result):
    assert result.returncode == 1, result.stdout + result.stderr
    return result.stderr


def files_of(data_dir):
    return sorted(path.name for path in data_dir.iterdir())


def identity(data_dir):
    """PostgreSQL's system identifier of the cluster in use."""
    return (data_dir / "postgres/global/pg_control").read_bytes()[:8]


def other_programs(name):
    """scripts/test --long installs them."""
    programs = Path(os.environ.get("SHALE_TEST_VERSIONS", "/nonexistent"), name, "bin")
    if not programs.is_dir():
        pytest.skip(f"SHALE_TEST_VERSIONS has no {name}")
    return programs


def major_of(programs):
    version = subprocess.check_output([programs / "postgres", "--version"], text=True)
    return int(version.split()[2].split(".")[0])


def copy_of(original, data_dir):
    subprocess.run(["cp", "-a", original, data_dir], check=True)
    return data_dir


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    data_dir = tmp_path_factory.mktemp("template")
    with Server(data_dir=data_dir) as server:
        server.client().shop.book.insert_one({"_id": 1, "name": "A title that is nowhere else"})
    return data_dir


@pytest.fixture
def data_dir(template, tmp_path):
    """Of a stopped server with one book."""
    return copy_of(template, tmp_path / "data")


def books(data_dir, *flags):
    with Server(*flags, data_dir=data_dir) as server:
        return server.client().shop.book.distinct("_id")


@contextmanager
def programs_with(name, script):
    """A directory of PostgreSQL's programs, where one is a script that has the real one as $real.
    PostgreSQL's user can write to it, as $here."""
    with tempfile.TemporaryDirectory() as directory:
        here = Path(directory)
        here.chmod(0o777)
        for real in PROGRAMS.iterdir():
            if real.name != name:
                (here / real.name).symlink_to(real)
        (here / name).write_text(
            f'#!/bin/sh\nreal="{PROGRAMS / name}" here="{here}"\n'
            f'case "$1" in -V|--version) exec "$real" "$@";; esac\n{script}\n'
        )
        (here / name).chmod(0o755)
        yield here


def test_an_upgrade_keeps_everything_and_can_be_rolled_back(tmp_path):
    # If the tests run as root, PostgreSQL's user cannot pass through the data directory.
    data_dir = tmp_path / AWKWARD
    data_dir.mkdir(mode=0o700)
    short = tmp_path / "d"
    short.symlink_to(data_dir)

    def serve():
        server = Server(*sample_store.FLAGS, data_dir=short)
        server.postgres = make_conninfo(server.postgres, host=str(short / "postgres"))
        return server

    with serve() as server:
        token = sample_store.populate(server)
        shown = sample_store.describe(server.client(), token)
        query(server.postgres, OWN_OBJECTS)
        query(server.postgres, "ALTER SYSTEM SET deadlock_timeout = '2s'")
        query(server.postgres, "CREATE DATABASE other")
        query(make_conninfo(server.postgres, dbname="other"), "CREATE TABLE t AS SELECT 7 AS n")
        assert "stop it first" in refusal(upgrade(data_dir, *same_version()))
    # The cluster has crashed.
    with serve() as server:
        postmaster = (data_dir / "postgres/postmaster.pid").read_text().split()[0]
        server.process.send_signal(signal.SIGSTOP)
        kill_with_children(int(postmaster))
        server.kill()
    (data_dir / "postgres/own.conf").write_text("temp_buffers = '9MB'\n")
    with (data_dir / "postgres/postgresql.conf").open("a") as settings:
        settings.write("include 'own.conf'\n")
    original = identity(data_dir)

    odd_setting = '--postgres-setting=cluster_name=it\'s "$(exit 1)" `exit 1` \\'
    assert "--rollback" in succeeds(upgrade(data_dir, *same_version(), odd_setting))
    assert identity(data_dir) != original
    assert files_of(data_dir) == sorted([*AT_REST, "postgres.previous"])
    assert "--remove-previous" in refusal(upgrade(data_dir, *same_version()))
    with serve() as server:
        client = server.client()
        assert sample_store.describe(client, token) == shown
        assert client.shop.command("validate", "book")["valid"]
        own = """SELECT answer(), lo_get(4711), current_setting('temp_buffers'),
                 current_setting('deadlock_timeout'),
                 nextval('"my ""own"" schema"."t; --_id_seq"')"""
        assert query(server.postgres, own) == [(42, b"large", "9MB", "2s", 3)]
        assert query(make_conninfo(server.postgres, user="analyst"), "SHOW work_mem") == [("7MB",)]
        assert query(make_conninfo(server.postgres, dbname="other"), "TABLE t") == [(7,)]
        assert query(server.postgres, "SELECT FROM pg_stats WHERE tablename = 'book'")
        with watch(client.shop.orders, resume_after=token) as stream:
            client.shop.orders.insert_one({"_id": "after the upgrade"})
            later_token = drain(stream)[-1]["_id"]
        assert "stop it first" in refusal(upgrade(data_dir, "--rollback"))

    assert "only in" in succeeds(upgrade(data_dir, "--rollback"))
    assert identity(data_dir) == original
    assert "no upgrade to roll back" in refusal(upgrade(data_dir, "--rollback"))
    with serve() as server:
        client = server.client()
        assert sample_store.describe(client, token) == shown
        with fails_with(FATAL_ERROR, "newer than the backup"):
            drain(watch(client.shop.orders, resume_after=later_token))
        assert "Removed" in succeeds(upgrade(data_dir, "--remove-previous", "--discard-writes"))
        assert client.shop.book.count_documents({}) == 4
    assert files_of(data_dir) == AT_REST


def test_writes_that_a_rollback_sets_aside_come_back_and_are_not_deleted_unasked(data_dir):
    def add_book(key):
        with Server(data_dir=data_dir) as server:
            server.client().shop.book.insert_one({"_id": key})
            return server.log()

    succeeds(upgrade(data_dir, *same_version()))
    assert "no rollback to undo" in refusal(upgrade(data_dir, "--undo-rollback"))
    assert "only in" not in add_book(2)
    succeeds(upgrade(data_dir, "--rollback"))
    messages = [
        add_book(3),
        *(
            refusal(upgrade(data_dir, *flags))
            for flags in [["--remove-previous"], ["--rollback"], same_version()]
        ),
    ]
    assert all("only in" in message and "--undo-rollback" in message for message in messages)

    succeeds(upgrade(data_dir, "--undo-rollback"))
    assert books(data_dir) == [1, 2]
    assert "only in" in refusal(upgrade(data_dir, "--remove-previous"))
    succeeds(upgrade(data_dir, "--rollback"))
    assert books(data_dir) == [1, 3]


def test_a_directory_that_is_in_use_or_from_no_upgrade_is_not_removed(data_dir, tmp_path):
    current, previous = data_dir / "postgres", data_dir / "postgres.previous"

    def removal():
        return refusal(upgrade(data_dir, "--remove-previous", "--discard-writes"))

    previous.mkdir()
    assert "not from an upgrade" in removal()
    previous.rmdir()
    copy_of(current, previous)
    assert "not from an upgrade" in removal()

    # The second link only passes through it.
    (current / "pg_wal").rename(tmp_path / "wal")
    (previous / "wal").symlink_to(tmp_path / "wal")
    for target in ["pg_wal", "wal"]:
        (current / "pg_wal").symlink_to(f"../postgres.previous/{target}")
        assert "pg_wal leads into it" in removal()
        (current / "pg_wal").unlink()

    shutil.rmtree(current)
    current.symlink_to("postgres.previous")
    assert "postgres leads into it" in removal()
    with Server(data_dir=data_dir) as server:
        assert server.client().shop.book.distinct("_id") == [1]
        assert "--remove-previous" not in server.log()


def test_a_copy_that_lacks_rows_is_not_put_in_use(data_dir):
    lose_the_book = """"$real" "$@" || exit
        grep -rl 'nowhere else' /proc/self/fd/4/new/base | xargs truncate --size=0"""
    original = identity(data_dir)
    with programs_with("pg_upgrade", lose_the_book) as programs:
        error = refusal(upgrade(data_dir, *same_version(programs)))
    assert 'different: the rows of "shop"."book"' in error
    assert (identity(data_dir), files_of(data_dir)) == (original, AT_REST)
    assert books(data_dir) == [1]


# During pg_dumpall the old cluster runs, and during pg_restore the new one.
@pytest.mark.parametrize(
    ("during", "ending"),
    [
        ("pg_dumpall", signal.SIGKILL),
        pytest.param("pg_dumpall", signal.SIGINT, marks=long),
        pytest.param("initdb", signal.SIGKILL, marks=long),
        pytest.param("pg_resetwal", signal.SIGKILL, marks=long),
        pytest.param("pg_restore", signal.SIGKILL, marks=long),
        pytest.param("pg_restore", signal.SIGTERM, marks=long),
    ],
)
def test_an_interrupted_upgrade_leaves_the_old_cluster_in_use(data_dir, during, ending):
    pause = """touch "$here/reached"
        for _ in $(seq 6000); do [ -e "$here/released" ] && break; sleep 0.02; done
        exec "$real" "$@" """
    original = identity(data_dir)
    with programs_with(during, pause) as programs:
        command = [BINARY, *upgrade_arguments(data_dir, *same_version(programs))]
        with subprocess.Popen(command, env=environment(), stdout=subprocess.DEVNULL) as process:
            try:
                wait_until((programs / "reached").exists, f"{during} runs")
                scratch = (data_dir / "postgres.upgrade/scratch").resolve(strict=True)
                assert "is in use" in refusal(run_shale(*serve_arguments(data_dir)))
                assert "at work" in refusal(upgrade(data_dir, "--remove-previous"))
            finally:
                process.send_signal(ending)
                (programs / "released").touch()
        if ending != signal.SIGKILL:
            assert (process.returncode, files_of(data_dir)) == (1, AT_REST)
            assert not (data_dir / "postgres/postmaster.pid").exists()
        assert books(data_dir) == [1]
    assert (identity(data_dir), files_of(data_dir)) == (original, AT_REST)
    assert not scratch.exists()


def serve_arguments(data_dir):
    return ["serve", "--listen=127.0.0.1:0", "--data-dir", data_dir]


@long
def test_a_copy_that_never_came_into_use_is_not_rolled_back_to(data_dir):
    """It stands aside like this if the upgrade ends just before the exchange."""
    succeeds(upgrade(data_dir, *same_version()))
    for old, new in [("", ".x"), (".previous", ""), (".x", ".previous")]:
        (data_dir / f"postgres{old}").rename(data_dir / f"postgres{new}")
    with Server(data_dir=data_dir) as server:
        server.client().shop.book.insert_one({"_id": 2})
    assert "no upgrade to roll back" in refusal(upgrade(data_dir, "--rollback"))
    assert "no rollback to undo" in refusal(upgrade(data_dir, "--undo-rollback"))
    succeeds(upgrade(data_dir, "--remove-previous"))
    succeeds(upgrade(data_dir, *same_version()))
    assert books(data_dir) == [1, 2]


@long
def test_a_dry_run_changes_nothing(data_dir):
    original = identity(data_dir)
    assert "passed its check" in succeeds(upgrade(data_dir, *same_version(), "--dry-run"))
    assert (identity(data_dir), files_of(data_dir)) == (original, AT_REST)


@long
def test_what_pg_upgrade_refuses_is_named(data_dir):
    with Server(data_dir=data_dir) as server:
        query(server.postgres, "CREATE TABLE handlers (which regproc)")
    assert "public.handlers.which" in refusal(upgrade(data_dir, *same_version()))
    assert "public.handlers.which" in (data_dir / "upgrade.log").read_text()
    assert books(data_dir) == [1]


@long
def test_a_replication_slot_is_not_lost_in_silence(data_dir):
    with Server(data_dir=data_dir) as server:
        query(server.postgres, "SELECT pg_create_physical_replication_slot('standby')")
    error = refusal(upgrade(data_dir, *same_version()))
    assert "replication slots" in error
    assert "standby" in error
    assert files_of(data_dir) == AT_REST


def test_what_cannot_be_done_is_refused(data_dir, tmp_path):
    assert "already on PostgreSQL" in succeeds(upgrade(data_dir, "--to", PROGRAMS))
    assert "no server programs" in refusal(upgrade(data_dir, "--to", tmp_path))
    assert "no previous cluster" in refusal(upgrade(data_dir, "--rollback"))
    assert "no previous cluster" in succeeds(upgrade(data_dir, "--remove-previous"))
    assert "has no cluster" in refusal(upgrade(tmp_path / "mistyped"))
    assert not (tmp_path / "mistyped").exists()
    elsewhere = {"SHALE_POSTGRES": "host=/nonexistent"}
    assert "only a private" in refusal(run_shale("upgrade-postgres", env=elsewhere))

    (data_dir / "postgres").rename(data_dir / "postgres.previous")
    assert "is missing" in refusal(run_shale(*serve_arguments(data_dir)))
    assert "has no cluster" in refusal(upgrade(data_dir, "--remove-previous"))
    shutil.move(data_dir / "postgres.previous", tmp_path / "elsewhere")
    (data_dir / "postgres").symlink_to(tmp_path / "elsewhere")
    assert "a link or a mount point" in refusal(upgrade(data_dir, *same_version()))


@long
def test_a_cluster_moves_from_the_oldest_version_to_the_newest(tmp_path):
    old, new = other_programs("pg14"), other_programs("pg18")
    with Server(*sample_store.FLAGS, "--postgres-bin", old, data_dir=tmp_path) as server:
        token = sample_store.populate(server)
        shown = sample_store.describe(server.client(), token)
        query(server.postgres, OWN_OBJECTS)
        query(
            server.postgres,
            "CREATE EXTENSION hstore VERSION '1.7';"
            "CREATE COLLATION own (provider = libc, locale = 'C.utf8');"
            "CREATE TABLE names (name text COLLATE own PRIMARY KEY)",
        )
    output = succeeds(upgrade(tmp_path, "--postgres-bin", old, "--to", new))
    assert f"start the server with --postgres-bin {new}" in output
    assert "sort by a locale were rebuilt: 1" in output
    assert "ALTER EXTENSION hstore UPDATE" in output
    stale = run_shale(*serve_arguments(tmp_path), "--postgres-bin", old)
    assert "from PostgreSQL 18" in refusal(stale)
    assert "cannot move to the older" in refusal(
        upgrade(tmp_path, "--postgres-bin", new, "--to", old)
    )
    with Server(*sample_store.FLAGS, "--postgres-bin", new, data_dir=tmp_path) as server:
        assert query(server.postgres, "SHOW data_checksums") == [("off",)]
        client = server.client()
        assert sample_store.describe(client, token) == shown
        client.shop.book.update_many({}, {"$set": {"added": {"later": 1}}})
        for name in ["book", "folded", "embeddings"]:
            assert client.shop.command("validate", name)["valid"]
    succeeds(upgrade(tmp_path, "--postgres-bin", old, "--rollback"))
    with Server(*sample_store.FLAGS, "--postgres-bin", old, data_dir=tmp_path) as server:
        assert sample_store.describe(server.client(), token) == shown


@long
def test_pgvector_and_checksums_come_along_or_the_upgrade_is_refused(tmp_path):
    with_vectors, without = other_programs("pgvector"), other_programs("pg18")
    with Server("--postgres-bin", with_vectors, data_dir=tmp_path) as server:
        collection = server.client().shop.c
        collection.insert_many({"_id": n, "v": [n, 1]} for n in range(50))
        index_vectors(collection, 2, "euclidean")
        checksums = query(server.postgres, "SHOW data_checksums")
    flags = ["--postgres-bin", with_vectors]
    if major_of(with_vectors) <= major_of(without):
        assert '"vector"' in refusal(upgrade(tmp_path, *flags, *same_version(without)))
    succeeds(upgrade(tmp_path, *flags, *same_version(with_vectors)))
    with Server(*flags, data_dir=tmp_path) as server:
        assert query(server.postgres, "SELECT FROM pg_indexes WHERE indexdef LIKE '%USING hnsw%'")
        assert nearest(server.client().shop.c, [7.1, 1], 2, numCandidates=20) == [7, 8]
        assert query(server.postgres, "SHOW data_checksums") == checksums
