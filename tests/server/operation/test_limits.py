"""The limits that are settings. Each refuses, and leaves the server working."""

import struct
import zlib

import bson
import pytest

from support.errors import fails_with
from support.process import Server, wait_until
from support.wire import OP_COMPRESSED, OP_MSG, Wire, body, message, op_msg

MEGABYTE = 1 << 20


@pytest.fixture(scope="module")
def limited(server):
    flags = ["--max-cursors=2", "--max-sessions=1", "--max-nesting=10", "--max-regex-steps=1000"]
    flags += ["--max-message-bytes=1000000"]
    with Server(*flags, postgres=server.postgres) as running:
        yield running


def in_flight(client):
    return client.admin.command("serverStatus")["network"]["bytesInFlight"]


def padded_ping(size):
    return op_msg(body({"ping": 1, "comment": "x" * size}))


def test_cursors(limited, db):
    db.c.insert_many({} for _ in range(5))
    c = limited.client()[db.name].c
    first, second, third = (c.find(batch_size=2) for _ in range(3))
    next(first), next(second)
    with fails_with(96, "--max-cursors"):
        next(third)
    assert len(list(c.find())) == 5
    first.close()
    assert len(list(c.find(batch_size=2))) == 5
    second.close()


def test_sessions(limited, db):
    client = limited.client()
    with client.start_session() as first, client.start_session() as second:
        first.with_transaction(lambda s: client[db.name].c.insert_one({}, session=s))
        with fails_with(261, "--max-sessions"):
            second.with_transaction(lambda s: client[db.name].c.insert_one({}, session=s))
    assert db.c.count_documents({}) == 1


def test_nesting(limited, db):
    def nested(depth):
        return {"a": nested(depth - 1) if depth > 1 else 1}

    c = limited.client()[db.name].c
    c.insert_one(nested(10))
    with fails_with(15, "depth: 10"):
        c.insert_one(nested(11))
    with fails_with(15, "depth: 10"):
        c.find_one(nested(11))


def test_a_regex_that_is_given_up_fails_rather_than_pass_for_no_match(limited, db):
    db.c.insert_many([{"_id": 1, "s": "a" * 14 + "!b"}, {"_id": 2, "s": "a" * 50 + "!b"}])
    pattern = bson.Regex("^(a+)+$|b")
    assert db.c.find_one({"_id": 1, "s": pattern})
    with fails_with(51156):
        limited.client()[db.name].c.find_one({"_id": 1, "s": pattern})
    with fails_with(51156):
        db.c.delete_many({"s": {"$not": pattern}})
    assert db.c.count_documents({}) == 2


def test_message_size_is_announced_and_holds_after_decompression(limited, db):
    limited.client()[db.name].c.insert_many({"text": "x" * 300_000} for _ in range(10))
    assert db.c.count_documents({}) == 10

    def compressed(request):
        content = request[16:]
        header = struct.pack("<iiB", OP_MSG, len(content), 2)
        return message(OP_COMPRESSED, header + zlib.compress(content))

    with Wire(limited.port) as wire:
        assert not wire.send(compressed(padded_ping(900_000))).is_closed()
    for oversized in [padded_ping(1_000_000)[:100], compressed(padded_ping(1_000_000))]:
        with Wire(limited.port) as wire:
            assert wire.send(oversized).is_closed()


def test_memory_in_flight_refuses_large_messages_and_then_evicts_its_holder(start_server):
    small = start_server("--message-memory-mb", "4")
    client = small.client()
    with Wire(small.port) as holder, Wire(small.port) as other:
        holder.send(padded_ping(3 * MEGABYTE)[:-1])
        wait_until(lambda: in_flight(client) > 3 * MEGABYTE, "the message holds its memory")
        assert other.send(padded_ping(5 * MEGABYTE)).reply()["codeName"] == "ExceededMemoryLimit"
        assert other.command({"ping": 1})["ok"]
        assert holder.is_closed()
        wait_until(lambda: in_flight(client) == 0, "the memory is free")
        assert other.send(padded_ping(3 * MEGABYTE)).reply()["ok"]


def test_unsent_replies_count_as_memory_in_flight(start_server, db):
    db.c.insert_one({"text": "x" * 15 * MEGABYTE})
    small = start_server("--message-memory-mb", "20")
    with Wire(small.port) as first, Wire(small.port) as second:
        first.send(op_msg(body({"find": "c"}, db.name)))
        wait_until(lambda: in_flight(small.client()) > 15 * MEGABYTE, "the reply holds its memory")
        second.send(op_msg(body({"find": "c"}, db.name)))
        wait_until(
            lambda: "--message-memory-mb" in small.log() or "stalled" in small.log(), "one goes"
        )
        assert in_flight(small.client()) < 20 * MEGABYTE
