"""What the dispatcher does for every command, and how commands share the server."""

import json
import uuid
from collections.abc import Callable
from contextlib import ExitStack

import psycopg
import pytest
from bson import Binary, Int64
from pymongo import MongoClient
from pymongo.database import Database

from support.errors import fails_with
from support.process import Server, wait_until
from support.wire import Wire, body, op_msg

FIND = {"find": "c"}
INSERT = {"insert": "c", "documents": [{}]}
SESSION = {"lsid": {"id": Binary.from_uuid(uuid.uuid4())}}


@pytest.mark.parametrize(
    ("command", "code"),
    [
        (FIND | {"maxTimeMS": "1"}, 14),
        (FIND | {"maxTimeMS": 1.5}, 9),
        (FIND | {"maxTimeMS": -1}, 2),
        (FIND | {"lsid": {"id": 1}}, 14),
        (FIND | {"apiVersion": "2"}, 322),
        (FIND | {"apiStrict": True}, 4886600),
        ({"whatsmyuri": 1, "apiVersion": "1", "apiStrict": True}, 323),
        (FIND | {"readConcern": {"level": "strong"}}, 2),
        (FIND | {"readConcern": {"level": "snapshot"}}, 123),
        (FIND | {"writeConcern": {"w": 1}}, 72),
        (INSERT | {"readConcern": {"level": "majority"}}, 72),
        (INSERT | {"writeConcern": {"w": 2}}, 2),
        (INSERT | {"writeConcern": {"w": 51}}, 9),
        (INSERT | {"writeConcern": {"wait": 1}}, 40415),
        (INSERT | {"txnNumber": Int64(1)}, 72),
        (INSERT | SESSION | {"txnNumber": Int64(1)}, 20),
        (INSERT | SESSION | {"txnNumber": Int64(1), "startTransaction": True}, 72),
        (INSERT | {"find": "c"}, 40415),
        (INSERT | {"insert": "system.mine"}, 73),
        ({"find": ""}, 73),
        ({"find": 1}, 73),
        ({"getLog": "global"}, 13),
    ],
    ids=str,
)
def test_bad_generic_argument_is_refused(
    wire: Wire, db: Database, command: dict, code: int
) -> None:
    assert wire.command(command, db.name)["code"] == code
    assert db.list_collection_names() == []


def test_generic_arguments_are_accepted_by_a_strict_command(wire: Wire, db: Database) -> None:
    generic = {
        "maxTimeMS": 60_000,
        "comment": {"any": ["value"]},
        "apiVersion": "1",
        "apiStrict": True,
        "$readPreference": {"mode": "secondaryPreferred"},
        "writeConcern": {"w": "majority", "j": False, "wtimeout": 10},
        "readConcern": {"level": "local"},
    }
    assert wire.command(INSERT | SESSION | generic, db.name) == {"n": 1, "ok": 1}


def test_max_time_ends_a_command_that_waits(db: Database, postgres: psycopg.Connection) -> None:
    db.c.insert_one({})
    with postgres.transaction():
        postgres.execute(f"LOCK {db.name}.c".encode())
        with fails_with(50):
            db.command("find", "c", maxTimeMS=50)


def test_hello_is_answered_while_every_worker_is_busy(
    start_server: Callable[..., Server], db: Database, sql: Callable
) -> None:
    db.c.insert_one({"_id": 0})
    # The trigger holds an insert, and so its worker, for as long as the table `gate` is empty.
    sql(f"""
        CREATE TABLE {db.name}.gate ();
        CREATE FUNCTION {db.name}.hold() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          WHILE NOT EXISTS (SELECT FROM {db.name}.gate) LOOP PERFORM pg_sleep(0.05); END LOOP;
          RETURN NEW;
        END $$;
        CREATE TRIGGER hold BEFORE INSERT ON {db.name}.c
          FOR EACH ROW EXECUTE FUNCTION {db.name}.hold()""")
    small = start_server("--pool-size", "2")
    with ExitStack() as stack:
        writers = [stack.enter_context(Wire(small.port)) for _ in range(8)]
        for number, writer in enumerate(writers, 1):
            writer.send(op_msg(body({"insert": "c", "documents": [{"_id": number}]}, db.name)))
        try:
            held = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'"
            wait_until(lambda: sql(held) == [(2,)], "both workers are held")
            assert stack.enter_context(Wire(small.port)).command({"hello": 1})["isWritablePrimary"]
        finally:
            sql(f"INSERT INTO {db.name}.gate DEFAULT VALUES")
        assert [writer.reply()["n"] for writer in writers] == [1] * 8
    sql(f"DROP FUNCTION {db.name}.hold CASCADE; DROP TABLE {db.name}.gate")


def test_clients_that_never_read_hold_no_worker(
    start_server: Callable[..., Server], db: Database
) -> None:
    db.c.insert_one({"text": "x" * 12_000_000})
    small = start_server("--pool-size", "1")
    with ExitStack() as stack:
        for _ in range(4):
            stalled = stack.enter_context(Wire(small.port)).send(op_msg(body(FIND, db.name)))
            assert stalled.socket.recv(1), "its reply has begun"
        assert small.client()[db.name].c.count_documents({}) == 1


def test_connections_past_the_limit_are_refused(start_server: Callable[..., Server]) -> None:
    small = start_server("--max-connections", "1")
    with Wire(small.port) as first:
        assert first.command({"serverStatus": 1})["connections"]["available"] == 0
        with Wire(small.port) as second:
            assert second.is_closed()


def test_log_lines_are_json(client: MongoClient, server: Server) -> None:
    lines = [json.loads(line) for line in client.admin.command("getLog", "global")["log"]]
    assert f"listening on 127.0.0.1:{server.port}" in [line["msg"] for line in lines]


def test_whatsmyuri_names_the_client(wire: Wire) -> None:
    assert wire.command({"whatsmyuri": 1})["you"] == "{}:{}".format(*wire.socket.getsockname())
