"""What SIGTERM lets finish, and what it refuses."""

import signal
import socket

import pytest

from support.monitoring import (
    HTTP,
    await_operation,
    endless_read,
    get,
    held_inserts,
    holding_inserts,
)
from support.process import wait_until
from support.wire import Wire, body, op_msg

PATIENT = ("--shutdown-seconds", "200")


def begin_stopping(server):
    server.process.send_signal(signal.SIGTERM)
    wait_until(lambda: get(server, "/ready")[0] == 503, "it is no longer ready")


def test_running_commands_finish_and_new_ones_are_refused_untouched(start_server, db, postgres):
    db.c.insert_one({"_id": 0})
    stopping = start_server(*HTTP, *PATIENT)
    with Wire(stopping.port) as running, Wire(stopping.port) as late:
        assert late.command({"ping": 1})["ok"]
        with holding_inserts(postgres, db.name):
            running.send(op_msg(body({"insert": "c", "documents": [{"_id": 1}]}, db.name)))
            wait_until(lambda: held_inserts(postgres), "the insert is held")
            begin_stopping(stopping)
            wait_until(lambda: not late.command({"hello": 1})["ok"], "hello says so")
            refusal = late.command({"insert": "c", "documents": [{"_id": 2}]}, db.name)
            assert refusal["codeName"] == "ShutdownInProgress"
            assert refusal["errorLabels"] == ["NoWritesPerformed"]
            assert get(stopping, "/live")[0] == 200
            with pytest.raises(ConnectionRefusedError):
                socket.create_connection(("127.0.0.1", stopping.port))
        assert running.reply()["n"] == 1
        assert stopping.process.wait(60) == 0
    assert db.c.distinct("_id") == [0, 1]


def test_an_open_transaction_goes_on_to_its_commit(start_server, db):
    stopping = start_server(*HTTP, *PATIENT)
    client = stopping.client()
    with client.start_session() as session, session.start_transaction():
        client[db.name].c.insert_one({"_id": 1}, session=session)
        begin_stopping(stopping)
        client[db.name].c.insert_one({"_id": 2}, session=session)
    assert stopping.process.wait(60) == 0
    assert db.c.distinct("_id") == [1, 2]


def test_a_long_reply_is_sent_to_its_end(start_server, db):
    db.c.insert_one({"text": "x" * 15_000_000})
    stopping = start_server(*HTTP, *PATIENT)
    with Wire(stopping.port) as slow:
        slow.send(op_msg(body({"find": "c"}, db.name))).socket.recv(1, socket.MSG_PEEK)
        begin_stopping(stopping)
        assert len(slow.reply()["cursor"]["firstBatch"][0]["text"]) == 15_000_000
        assert stopping.process.wait(60) == 0


def test_what_outlasts_the_limit_is_interrupted(start_server):
    stopping = start_server("--shutdown-seconds", "0")
    with Wire(stopping.port) as wire, stopping.client() as client:
        wire.send(op_msg(body(endless_read("endless"))))
        await_operation(client, "endless")
        client.close()
        stopping.stop()
        assert wire.reply()["codeName"] == "InterruptedAtShutdown"
