"""Settings, and the one line that a server gives when it cannot start."""

import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from psycopg.conninfo import make_conninfo

from support.process import Server, run_shale


def refusal(*flags: str | Path, **options: Any) -> str:
    result = run_shale("serve", "--listen", "127.0.0.1:0", *flags, **options)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.count("\n") == 1, result.stderr
    return result.stderr


@pytest.mark.parametrize(
    ("flags", "variables", "advice"),
    [
        (["--pool-size", "0"], {}, "--pool-size must be a whole number from 1 to 1000"),
        ([], {"SHALE_POOL_SIZE": "many"}, "SHALE_POOL_SIZE must be a whole number"),
        ([], {"SHALE_AUTH": "yes"}, "SHALE_AUTH must be true or false"),
        (["--log-level", "loud"], {}, "debug, info, warning or error"),
        (["--log-format", "xml"], {}, "text or json"),
        (["--http-listen", "9216"], {}, "--http-listen must be HOST:PORT"),
        (["--router", "--replica-set", "rs0"], {}, "not both"),
        (["--listen", "27017"], {}, "must be HOST:PORT"),
        (["--listen", "127.0.0.1:70000"], {}, "must be HOST:PORT"),
        (["--listen", "0.0.0.0:0"], {}, "add --auth"),
        (["--data-dir", "a", "--postgres", "b"], {}, "not both"),
        (["--config", "absent.toml"], {}, "cannot read the settings file absent.toml"),
        (["--root-user", "root"], {}, "SHALE_ROOT_PASSWORD"),
        ([], {"SHALE_ROOT_PASSWORD_FILE": "absent"}, "empty or cannot be read"),
        (["--tls-certificate", "absent.pem"], {}, "cannot use absent.pem as a certificate"),
        (["--tls-client-ca", "ca.pem"], {}, "need --tls-certificate"),
    ],
    ids=str,
)
def test_bad_setting_is_named_before_anything_is_created(
    tmp_path: Path, flags: list[str], variables: dict[str, str], advice: str
) -> None:
    assert advice in refusal(*flags, env=variables, cwd=tmp_path)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("pool_sise = 1", "'pool_sise' in shale.toml is not a setting"),
        ("\npool-size = ", "shale.toml, line 2"),
        ("pool-size = [1]", "must be a string, a whole number, true or false"),
    ],
)
def test_bad_settings_file_is_explained(tmp_path: Path, text: str, advice: str) -> None:
    (tmp_path / "shale.toml").write_text(text)
    assert advice in refusal("--config", "shale.toml", cwd=tmp_path)


def test_flags_override_variables_which_override_the_file(
    start_server: Callable[..., Server], tmp_path: Path
) -> None:
    file = tmp_path / "shale.toml"
    file.write_text(
        "pool-size = 1\nspill-memory-mb = 1\ncolumns-per-table = 1\nno-pushdown = true\n"
        "data-dir = 'unused'\npostgres-setting = ['a=1', 'b=2']"
    )
    variables = {"SHALE_SPILL_MEMORY_MB": "2", "SHALE_POOL_SIZE": "2"}
    running = start_server("--config", file, "--pool-size", "3", env=variables)
    parsed = running.client().admin.command("getCmdLineOpts")["parsed"]
    assert (parsed["columns-per-table"], parsed["spill-memory-mb"], parsed["pool-size"]) == (
        1,
        2,
        3,
    )
    assert (parsed["no-pushdown"], parsed["postgres-setting"]) == (True, ["a=1", "b=2"])


def test_database_password_is_shown_nowhere(
    start_server: Callable[..., Server], server: Server
) -> None:
    running = start_server(postgres=make_conninfo(server.postgres, sslpassword="hunter2"))
    shown = str(running.client().admin.command("getCmdLineOpts"))
    assert "<hidden>" in shown
    assert "hunter2" not in shown + running.welcome + running.log()


def test_taken_port(tmp_path: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as taken:
        line = refusal("--listen", f"127.0.0.1:{taken.getsockname()[1]}", cwd=tmp_path)
    assert "stop what listens there, or choose another --listen" in line


def test_unreachable_database(tmp_path: Path) -> None:
    assert "check --postgres" in refusal("--postgres", make_conninfo(host=str(tmp_path)))


def test_data_directory_of_another_major(tmp_path: Path) -> None:
    (tmp_path / "postgres").mkdir()
    (tmp_path / "postgres/PG_VERSION").write_text("99\n")
    assert "install postgresql-99" in refusal("--data-dir", tmp_path)


def test_missing_postgresql(tmp_path: Path) -> None:
    line = refusal("--data-dir", tmp_path, "--postgres-bin", tmp_path)
    assert "install the package postgresql" in line


def test_sql_without_a_running_server(tmp_path: Path) -> None:
    result = run_shale("sql", "--data-dir", tmp_path)
    assert result.returncode == 1
    assert "start `shale serve`" in result.stderr


def test_ordinary_role_is_enough(
    start_server: Callable[..., Server], new_postgres_database: Callable[..., str], sql: Callable
) -> None:
    role = f"plain_{id(sql)}"
    sql(f"CREATE ROLE {role} LOGIN PASSWORD 'secret'")
    database = new_postgres_database()
    as_role = make_conninfo(database, user=role, password="secret")
    advice = refusal("--postgres", as_role)
    sql(advice[advice.index("GRANT CREATE") :])

    books = start_server(postgres=as_role).client().shop.book
    books.insert_one({"_id": 1, "author": {"name": "Herbert"}})
    assert books.find_one({"author.name": "Herbert"}) == {"_id": 1, "author": {"name": "Herbert"}}
    query = "SELECT name_s FROM shop.book_author"
    assert run_shale("sql", "--postgres", as_role, "--", "-Atc", query).stdout == "Herbert\n"


def test_leftovers_of_libmongoc_in_shared_memory(tmp_path: Path) -> None:
    """A killed process with the same id may have left the name that libmongoc wants."""
    leave_one = ["sh", "-c", 'touch /dev/shm/mongoc-$$; exec "$@"', "sh"]
    with Server(data_dir=tmp_path / "data", prefix=leave_one) as server:
        assert "mongoc" not in server.log()
        assert not Path(f"/dev/shm/mongoc-{server.process.pid}").exists()
