"""Cursors: their batches, their owners and their ends."""

import uuid
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import pytest
from bson import Binary
from pymongo.database import Database

from support.errors import CURSOR_NOT_FOUND, UNAUTHORIZED
from support.process import Server, wait_until
from support.wire import Wire, body, op_msg


@pytest.fixture
def numbers(db: Database) -> Database:
    db.c.insert_many({"_id": number} for number in range(150))
    return db


@pytest.fixture
def capped(db: Database) -> Database:
    db.create_collection("c", capped=True, size=100_000).insert_one({"_id": 0})
    return db


def find(wire: Wire, db: Database, **options: Any) -> dict:
    return wire.command({"find": "c", **options}, db.name)["cursor"]


def get_more(cursor: dict, **options: Any) -> dict:
    return {"getMore": cursor["id"], "collection": "c", **options}


def new_session() -> dict:
    return {"id": Binary.from_uuid(uuid.uuid4())}


def test_first_batch_is_101_and_the_next_is_the_rest(wire: Wire, numbers: Database) -> None:
    first = find(wire, numbers)
    rest = wire.command(get_more(first), numbers.name)["cursor"]
    assert (len(first["firstBatch"]), rest["id"], rest["ns"]) == (101, 0, f"{numbers.name}.c")
    assert first["firstBatch"] + rest["nextBatch"] == [{"_id": number} for number in range(150)]
    assert wire.command(get_more(first), numbers.name)["code"] == CURSOR_NOT_FOUND


@pytest.mark.parametrize(
    ("options", "count", "stays_open"),
    [
        ({"batchSize": 0}, 0, True),
        ({"batchSize": 5}, 5, True),
        ({"batchSize": 5, "singleBatch": True}, 5, False),
        ({"batchSize": 5, "limit": 5}, 5, False),
        ({"batchSize": 500}, 150, False),
    ],
    ids=str,
)
def test_first_batch_follows_its_options(
    wire: Wire, numbers: Database, options: dict, count: int, stays_open: bool
) -> None:
    cursor = find(wire, numbers, **options)
    assert (len(cursor["firstBatch"]), cursor["id"] != 0) == (count, stays_open)


def test_batch_ends_at_16_mib_and_loses_nothing(wire: Wire, db: Database) -> None:
    db.c.insert_many({"_id": number, "text": "x" * 6_000_000} for number in range(3))
    first = find(wire, db)
    rest = wire.command(get_more(first), db.name)["cursor"]
    assert [found["_id"] for found in first["firstBatch"]] == [0, 1]
    assert [found["_id"] for found in rest["nextBatch"]] == [2]


def test_refused_get_more_leaves_the_cursor_open(wire: Wire, numbers: Database) -> None:
    session = new_session()
    cursor = find(wire, numbers, lsid=session)
    refusals: list[tuple[dict, int]] = [
        ({}, 50737),
        ({"lsid": new_session()}, 50738),
        ({"lsid": session, "collection": "other"}, UNAUTHORIZED),
        ({"lsid": session, "maxTimeMS": 5}, 2),
    ]
    for options, code in refusals:
        assert wire.command(get_more(cursor, **options), numbers.name)["code"] == code
    assert (
        len(wire.command(get_more(cursor, lsid=session), numbers.name)["cursor"]["nextBatch"]) == 49
    )


def test_kill_cursors_closes_those_named(wire: Wire, numbers: Database) -> None:
    killed, spared = find(wire, numbers), find(wire, numbers)
    reply = wire.command({"killCursors": "c", "cursors": [killed["id"]] * 2}, numbers.name)
    assert reply["cursorsKilled"] == reply["cursorsNotFound"] == [killed["id"]]
    assert wire.command(get_more(killed), numbers.name)["code"] == CURSOR_NOT_FOUND
    assert wire.command(get_more(spared), numbers.name)["ok"]


def test_ending_a_session_closes_its_cursors(wire: Wire, numbers: Database) -> None:
    session = new_session()
    cursor = find(wire, numbers, lsid=session)
    wire.command({"endSessions": [session]})
    assert wire.command(get_more(cursor, lsid=session), numbers.name)["code"] == CURSOR_NOT_FOUND


def test_idle_cursor_expires_unless_told_not_to(
    start_server: Callable[..., Server], numbers: Database
) -> None:
    with Wire(start_server("--cursor-timeout-ms", "1").port) as wire:
        lasting, idle = find(wire, numbers, noCursorTimeout=True), find(wire, numbers)
        wait_until(
            lambda: wire.command({"serverStatus": 1})["metrics"]["cursor"]["open"]["total"] == 1,
            "a cursor expires",
        )
        assert wire.command(get_more(idle), numbers.name)["code"] == CURSOR_NOT_FOUND
        assert wire.command(get_more(lasting), numbers.name)["ok"]


def test_waiting_get_more_ends_with_an_empty_batch(wire: Wire, capped: Database) -> None:
    cursor = find(wire, capped, tailable=True, awaitData=True)
    reply = wire.command(get_more(cursor, maxTimeMS=20), capped.name)["cursor"]
    assert (reply["nextBatch"], reply["id"]) == ([], cursor["id"])


def test_waiting_ends_when_the_client_leaves(
    start_server: Callable[..., Server], capped: Database
) -> None:
    port = start_server().port
    with Wire(port) as leaving:
        cursor = find(leaving, capped, tailable=True, awaitData=True)
        leaving.send(op_msg(body(get_more(cursor, maxTimeMS=600_000), capped.name)))
    with Wire(port) as wire:
        wait_until(
            lambda: wire.command({"serverStatus": 1})["connections"]["current"] == 1,
            "its connection is closed",
        )


@pytest.mark.parametrize("through", ["the same server", "another server"])
def test_waiting_cursors_hold_no_worker_and_see_an_insert(
    start_server: Callable[..., Server], capped: Database, through: str
) -> None:
    small = start_server("--pool-size", "1")
    writer = small.client()[capped.name] if through == "the same server" else capped
    with ExitStack() as stack:
        readers = [stack.enter_context(Wire(small.port)) for _ in range(5)]
        for reader in readers:
            cursor = find(reader, capped, tailable=True, awaitData=True)
            reader.send(op_msg(body(get_more(cursor, maxTimeMS=600_000), capped.name)))
        writer.c.insert_one({"_id": 1})
        assert [reader.reply()["cursor"]["nextBatch"] for reader in readers] == [[{"_id": 1}]] * 5
