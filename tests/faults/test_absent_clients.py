"""Clients that stall, never read or vanish."""

import uuid
from contextlib import ExitStack

from bson import Binary, Int64

from support.monitoring import (
    await_operation,
    endless_read,
    held_inserts,
    holding_inserts,
    operations,
)
from support.process import wait_until
from support.wire import Wire, body, op_msg


def test_stalled_clients_are_closed_and_idle_ones_are_not(start_server, db, pem):
    db.c.insert_one({"text": "x" * 15_000_000})
    flags = ["--stall-timeout-seconds", "1", "--pool-size", "1"]
    plain, secure = start_server(*flags), start_server(*flags, "--tls-certificate", pem("server"))
    with ExitStack() as stack:
        idle, in_header, in_body, unread = (stack.enter_context(Wire(plain.port)) for _ in range(4))
        in_handshake = stack.enter_context(Wire(secure.port))
        in_header.send(op_msg(body({"ping": 1}))[:2])
        in_body.send(op_msg(body({"ping": 1}))[:-2])
        unread.send(op_msg(body({"find": "c"}, db.name)))
        assert idle.command({"count": "c"}, db.name)["n"] == 1
        assert [wire.is_closed() for wire in (in_header, in_body, in_handshake)] == [True] * 3
        client = plain.client()

        def has_let_go():
            status = client.admin.command("serverStatus")
            return (status["connections"]["closedAsStalled"], status["network"]["bytesInFlight"])

        wait_until(lambda: has_let_go() == (3, 0), "the unread reply is dropped too")
        assert idle.command({"ping": 1})["ok"]


def test_a_vanished_clients_read_gives_up_its_worker(start_server, db):
    small = start_server("--pool-size", "1")
    client = small.client()
    with Wire(small.port) as leaving:
        leaving.send(op_msg(body(endless_read("orphan"), db.name)))
        await_operation(client, "orphan")
    wait_until(lambda: operations(client, "orphan") == [], "it has ended")
    assert client[db.name].c.count_documents({}) == 0


def test_a_transactions_statement_is_cancelled_and_a_plain_write_finishes(server, db, postgres):
    db.c.insert_one({"_id": 0})
    session = {"lsid": {"id": Binary.from_uuid(uuid.uuid4())}, "txnNumber": Int64(1)}
    transaction = session | {"startTransaction": True, "autocommit": False}
    with holding_inserts(postgres, db.name):
        with Wire(server.port) as first, Wire(server.port) as second:
            first.send(op_msg(body({"insert": "c", "documents": [{"_id": 1}]}, db.name)))
            second.send(
                op_msg(body({"insert": "c", "documents": [{"_id": 2}]} | transaction, db.name))
            )
            wait_until(lambda: held_inserts(postgres) == 2, "both are held")
        wait_until(lambda: held_inserts(postgres) == 1, "one is cancelled")
    assert db.c.distinct("_id") == [0, 1]
