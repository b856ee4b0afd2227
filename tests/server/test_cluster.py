"""The private PostgreSQL cluster."""

import os
import pwd
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pytest
from pymongo.errors import PyMongoError

from support.process import BINARY, Server, run_shale, wait_until

# Relative, too long for a Unix socket's address, and awkward for a shell and for libpq.
AWKWARD = Path("it's a, " + "long" * 30)


@pytest.fixture(scope="module")
def home(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A directory that PostgreSQL's user cannot pass through, if the tests run as root."""
    directory = tmp_path_factory.mktemp("home")
    directory.chmod(0o700)
    return directory


@pytest.fixture(scope="module")
def own(home: Path) -> Iterator[Server]:
    with Server(data_dir=AWKWARD, cwd=home) as running:
        running.client().shop.book.insert_one({"_id": 1, "name": "Dune"})
        yield running


def postmaster(data_dir: Path) -> int:
    return int((data_dir / "postgres/postmaster.pid").read_text().split()[0])


def has_its_book(server: Server) -> bool:
    try:
        return server.client().shop.book.find_one() == {"_id": 1, "name": "Dune"}
    except PyMongoError:
        return False


def test_sql_reaches_the_tables(own: Server, home: Path) -> None:
    query = "SELECT name_s, current_setting('listen_addresses') FROM shop.book"
    result = run_shale("sql", "--data-dir", AWKWARD, "--", "-Atc", query, cwd=home)
    assert result.stdout == "Dune|\n", result.stderr


def test_welcome_gives_commands_that_a_shell_can_run(own: Server, home: Path) -> None:
    assert f"mongosh {own.uri}\n" in own.welcome
    command = own.welcome.split("tables:")[1].strip()
    output = subprocess.check_output(f"{command} -- -Atc 'SELECT 42'", shell=True, cwd=home)
    assert output == b"42\n"


def test_cluster_is_private_and_unprivileged(own: Server, home: Path) -> None:
    assert (home / AWKWARD / "postgres").stat().st_mode & 0o077 == 0
    assert Path(f"/proc/{postmaster(home / AWKWARD)}").stat().st_uid != 0


def test_second_server_is_refused_the_directory(own: Server, home: Path) -> None:
    result = run_shale("serve", "--listen", "127.0.0.1:0", "--data-dir", home / AWKWARD)
    assert result.returncode == 1
    assert "is in use by another server" in result.stderr
    assert has_its_book(own)


def test_postgresql_stops_with_the_server(own: Server, home: Path) -> None:
    pid = postmaster(home / AWKWARD)
    own.stop()
    assert not Path(f"/proc/{pid}").exists()

    flags = ["--listen", "127.0.0.1:0", "--postgres-setting", "nonsense=1"]
    refused = run_shale("serve", "--data-dir", home / AWKWARD, *flags)
    assert 'unrecognized configuration parameter "nonsense"' in refused.stderr
    own.start()
    assert has_its_book(own)


def test_postgresql_stops_when_the_server_is_killed(own: Server, home: Path) -> None:
    own.kill()
    pid_file = home / AWKWARD / "postgres/postmaster.pid"
    wait_until(lambda: not pid_file.exists(), "PostgreSQL has stopped")
    own.start()
    assert has_its_book(own)


@pytest.mark.parametrize("with_postgresql", [False, True])
def test_starts_at_once_after_kill_9(own: Server, home: Path, with_postgresql: bool) -> None:
    if with_postgresql:
        os.kill(postmaster(home / AWKWARD), signal.SIGKILL)
    own.kill()
    own.start()
    assert has_its_book(own)


def test_killed_postgresql_is_started_again(own: Server, home: Path) -> None:
    os.kill(postmaster(home / AWKWARD), signal.SIGKILL)
    wait_until(lambda: "starting it again" in own.log(), "the server has noticed")
    wait_until(lambda: has_its_book(own), "the server answers again")


@pytest.mark.skipif(os.geteuid() != 0, reason="the other tests already run as a plain user")
def test_runs_as_a_plain_user() -> None:
    nobody = pwd.getpwnam("nobody")
    with tempfile.TemporaryDirectory() as directory:
        os.chown(directory, nobody.pw_uid, nobody.pw_gid)
        as_nobody: dict = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        program = shutil.copy(BINARY, directory)
        with Server(data_dir=Path(directory, "data"), executable=program, **as_nobody) as running:
            running.client().shop.book.insert_one({"_id": 1, "name": "Dune"})
            assert has_its_book(running)
