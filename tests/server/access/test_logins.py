"""Logging in by password, and the first user."""

from collections.abc import Callable
from pathlib import Path

import psycopg
import pytest
from pymongo import MongoClient

from support.access import PASSWORD, login
from support.errors import AUTHENTICATION_FAILED, UNAUTHORIZED, fails_with
from support.process import Server
from support.wire import Wire


def logged_in(client: MongoClient) -> list[dict]:
    return client.admin.command("connectionStatus")["authInfo"]["authenticatedUsers"]


@pytest.mark.parametrize("mechanism", ["SCRAM-SHA-1", "SCRAM-SHA-256"])
def test_login(guarded: Server, root: MongoClient, mechanism: str) -> None:
    # SCRAM escapes the name's punctuation, and SASLprep rewrites the password's last two letters.
    name, password = f"a,b=c {mechanism}", "pass\u00adword\u2168"
    root.shop.command("createUser", name, pwd=password, roles=[])
    options = {"authSource": "shop", "authMechanism": mechanism}
    assert logged_in(login(guarded, name, password, **options)) == [{"user": name, "db": "shop"}]
    with fails_with(AUTHENTICATION_FAILED):
        logged_in(login(guarded, name, "wrong", **options))


def failed_login(server: Server, user: str) -> tuple[str, list]:
    """The salt that the user is given, and all else that a login with a wrong proof reveals."""
    with Wire(server.port) as wire:
        hello = wire.command({"hello": 1, "saslSupportedMechs": f"admin.{user}"})
        first = f"n,,n={user},r=nonce".encode()
        start = wire.command({"saslStart": 1, "mechanism": "SCRAM-SHA-256", "payload": first})
        nonce, salt, iterations = start.pop("payload").decode().split(",")
        final = f"c=biws,{nonce},p={'A' * 43}=".encode()
        end = wire.command({"saslContinue": 1, "conversationId": 1, "payload": final})
        assert end["code"] == AUTHENTICATION_FAILED
        again = wire.command({"saslContinue": 1, "conversationId": 1, "payload": b""})
        assert not again["ok"]
        assert wire.command({"find": "c"})["code"] == UNAUTHORIZED
    return salt, [hello["saslSupportedMechs"], start, len(salt), iterations, end]


def test_unknown_user_looks_like_a_wrong_password(
    guarded: Server, start_server: Callable[..., Server]
) -> None:
    salt, seen = failed_login(guarded, "nobody")
    assert seen == failed_login(guarded, "root")[1]
    assert salt == failed_login(start_server("--auth", postgres=guarded.postgres), "nobody")[0]
    assert salt != failed_login(guarded, "nobody2")[0]


@pytest.mark.parametrize(
    "payload",
    [b"", b"n,,", b"n,,n=root", b"n,,n=ro=t,r=x", b"p=tls,,n=root,r=x", b"n,a=x,n=root,r=x"],
)
def test_malformed_first_message_fails(guarded: Server, payload: bytes) -> None:
    with Wire(guarded.port) as wire:
        reply = wire.command({"saslStart": 1, "mechanism": "SCRAM-SHA-1", "payload": payload})
    assert reply["code"] == AUTHENTICATION_FAILED


def test_password_is_neither_stored_nor_logged(guarded: Server, root: MongoClient) -> None:
    with fails_with(51003):
        root.admin.command("createUser", "root", pwd=PASSWORD, roles=[])
    with psycopg.connect(guarded.postgres) as connection:
        stored = b"".join(
            row[0] for row in connection.execute("SELECT document FROM shale.accounts")
        )
    assert b"storedKey" in stored
    assert PASSWORD.encode() not in stored
    assert PASSWORD not in guarded.log() + str(root.admin.command("getCmdLineOpts"))


def test_localhost_exception_allows_one_user_and_nothing_else(
    start_server: Callable[..., Server], new_postgres_database: Callable[..., str]
) -> None:
    fresh = start_server("--auth", postgres=new_postgres_database())
    anonymous = fresh.client()
    with fails_with(UNAUTHORIZED):
        anonymous.shop.c.find_one()
    anonymous.admin.command("createUser", "first", pwd=PASSWORD, roles=["root"])
    with fails_with(UNAUTHORIZED):
        anonymous.admin.command("createUser", "second", pwd=PASSWORD, roles=["root"])
    [warning] = login(fresh, "first").admin.command("getLog", "startupWarnings")["log"]
    assert "no user yet" in warning


def test_first_user_comes_from_a_secret_file_once(
    start_server: Callable[..., Server], new_postgres_database: Callable[..., str], tmp_path: Path
) -> None:
    secret = tmp_path / "password"
    secret.write_text("from a file\n")
    variables = {"SHALE_ROOT_USER": "boss", "SHALE_ROOT_PASSWORD_FILE": str(secret)}
    fresh = start_server("--auth", postgres=new_postgres_database(), env=variables)
    secret.write_text("changed\n")
    fresh.restart()
    assert logged_in(login(fresh, "boss", "from a file")) == [{"user": "boss", "db": "admin"}]
