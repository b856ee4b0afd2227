"""Commands that wait and clients that stall hold up nobody else."""

from collections.abc import Callable
from contextlib import ExitStack

import psycopg
import pytest
from pymongo.database import Database

from support.errors import fails_with
from support.monitoring import held_inserts, holding_inserts
from support.process import Server, wait_until
from support.wire import Wire, body, op_msg


def wait_until_blocking(postgres: psycopg.Connection) -> None:
    waiting = b"SELECT FROM pg_locks WHERE pg_backend_pid() = ANY (pg_blocking_pids(pid))"
    wait_until(lambda: postgres.execute(waiting).rowcount, "a command waits for this connection")


def test_max_time_ends_a_command_that_waits(db: Database, postgres: psycopg.Connection) -> None:
    db.c.insert_one({})
    with postgres.transaction():
        postgres.execute(f"LOCK {db.name}.c".encode())
        with fails_with(50):
            db.command("find", "c", maxTimeMS=50)


def test_commands_blocked_on_a_lock_let_others_run_and_then_finish(
    start_server: Callable[..., Server], db: Database, postgres: psycopg.Connection
) -> None:
    db.c.insert_one({"_id": 0, "n": 0})
    small = start_server("--pool-size", "1")
    increment = {"update": "c", "updates": [{"q": {"_id": 0}, "u": {"$inc": {"n": 1}}}]}
    with Wire(small.port) as blocked:
        with postgres.transaction():
            postgres.execute(f"SELECT FROM {db.name}.c FOR UPDATE".encode())
            blocked.send(op_msg(body(increment, db.name)))
            wait_until_blocking(postgres)
            assert small.client()[db.name].c.find_one() == {"_id": 0, "n": 0}
        assert blocked.reply()["nModified"] == 1
    assert db.c.find_one() == {"_id": 0, "n": 1}


@pytest.mark.long
def test_stopping_interrupts_a_command_that_would_wait_forever(
    start_server: Callable[..., Server], db: Database, postgres: psycopg.Connection
) -> None:
    db.c.insert_one({"_id": 0})
    stopping = start_server()
    with Wire(stopping.port) as blocked, postgres.transaction():
        postgres.execute(f"LOCK {db.name}.c".encode())
        blocked.send(op_msg(body({"drop": "c"}, db.name)))
        wait_until_blocking(postgres)
        stopping.stop()
        assert blocked.reply()["codeName"] == "InterruptedAtShutdown"
    assert db.c.find_one() == {"_id": 0}


def test_hello_is_answered_while_every_worker_is_busy(
    start_server: Callable[..., Server], db: Database, postgres: psycopg.Connection
) -> None:
    db.c.insert_one({"_id": 0})
    small = start_server("--pool-size", "2")
    with ExitStack() as stack:
        writers = [stack.enter_context(Wire(small.port)) for _ in range(8)]
        with holding_inserts(postgres, db.name):
            for number, writer in enumerate(writers, 1):
                writer.send(op_msg(body({"insert": "c", "documents": [{"_id": number}]}, db.name)))
            wait_until(lambda: held_inserts(postgres) == 2, "both workers are held")
            assert stack.enter_context(Wire(small.port)).command({"hello": 1})["isWritablePrimary"]
        assert [writer.reply()["n"] for writer in writers] == [1] * 8


def test_clients_that_never_read_hold_no_worker(
    start_server: Callable[..., Server], db: Database
) -> None:
    db.c.insert_one({"text": "x" * 12_000_000})
    small = start_server("--pool-size", "1")
    with ExitStack() as stack:
        for _ in range(4):
            stalled = stack.enter_context(Wire(small.port)).send(
                op_msg(body({"find": "c"}, db.name))
            )
            assert stalled.socket.recv(1), "its reply has begun"
        assert small.client()[db.name].c.count_documents({}) == 1


def test_connections_past_the_limit_are_refused(start_server: Callable[..., Server]) -> None:
    small = start_server("--max-connections", "1")
    with Wire(small.port) as first:
        assert first.command({"serverStatus": 1})["connections"]["available"] == 0
        with Wire(small.port) as second:
            assert second.is_closed()
