"""Messages that are unusual or wrong get MongoDB's answer, and the server carries on."""

import struct
import zlib

import bson
import pytest
from pymongo.database import Database

from support.process import Server
from support.wire import (
    CHECKSUM_PRESENT,
    MORE_TO_COME,
    OP_COMPRESSED,
    OP_MSG,
    OP_REPLY,
    Wire,
    body,
    message,
    op_msg,
    op_query,
    sequence,
)

PING = body({"ping": 1})
EMPTY = bson.encode({})


def crc32c(data: bytes) -> int:
    crc = 0xFFFFFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x82F63B78 if crc & 1 else 0)
    return crc ^ 0xFFFFFFFF


def with_checksum(error: int = 0) -> bytes:
    summed = op_msg(PING, bytes(4), flags=CHECKSUM_PRESENT)[:-4]
    return summed + struct.pack("<I", crc32c(summed) ^ error)


def compressed(size: int, compressor: int, content: bytes, opcode: int = OP_MSG) -> bytes:
    return message(OP_COMPRESSED, struct.pack("<iiB", opcode, size, compressor) + content)


def document(elements: bytes) -> bytes:
    return struct.pack("<i", len(elements) + 5) + elements + b"\0"


def nested(depth: int) -> bytes:
    result = EMPTY
    for _ in range(depth):
        result = document(b"\3a\0" + result)
    return result


LOST_FRAMING = {
    "length below the header's": struct.pack("<iiii", 15, 1, 0, OP_MSG),
    "negative length": struct.pack("<iiii", -1, 1, 0, OP_MSG),
    "length over the limit": struct.pack("<iiii", 48_000_001, 1, 0, OP_MSG),
    "HTTP": b"GET / HTTP/1.1\r\n\r\n",
    "no flags": message(OP_MSG, b""),
    "OP_INSERT": message(2002, bytes(4) + b"a.b\0" + EMPTY),
    "unknown required flag": op_msg(PING, flags=4),
    "wrong checksum": with_checksum(error=1),
    "unknown compressor": compressed(10, 9, bytes(10)),
    "expands past the limit": compressed(2**31 - 1, 2, zlib.compress(b"x")),
    "expands to less than stated": compressed(40_000_000, 2, zlib.compress(bytes(4) + PING)),
    "expands to more than stated": compressed(100, 2, zlib.compress(bytes(1_000_000))),
    "compressed twice": compressed(10, 0, bytes(10), opcode=OP_COMPRESSED),
}


@pytest.mark.parametrize("data", LOST_FRAMING.values(), ids=LOST_FRAMING.keys())
def test_lost_framing_closes_only_that_connection(server: Server, wire: Wire, data: bytes) -> None:
    with Wire(server.port) as broken:
        assert broken.send(data).is_closed()
    assert wire.command({"ping": 1}) == {"ok": 1}


BAD_CONTENT = {
    "no body": (op_msg(), 40587),
    "two bodies": (op_msg(PING, PING), 40430),
    "unknown section": (op_msg(PING, b"\7"), 40432),
    "no $db": (op_msg(b"\0" + bson.encode({"ping": 1})), 40571),
    "bad $db": (op_msg(body({"ping": 1}, "a.b")), 73),
    "empty command": (op_msg(body({})), 59),
    "unknown command": (op_msg(body({"pong": 1})), 59),
    "name that is not UTF-8": (op_msg(PING.replace(b"ping", b"p\xff\xc3g")), 59),
    "body longer than its message": (op_msg(PING[:-1]), 22),
    "unknown type": (op_msg(b"\0" + document(b"\x55a\0")), 22),
    "string past its document": (op_msg(b"\0" + document(b"\2a\0\xff\xff\xff\x7fx\0")), 22),
    "nesting over the limit": (op_msg(b"\0" + nested(5000)), 15),
    "sequence longer than its message": (op_msg(PING, sequence("a", EMPTY)[:-1]), 15),
    "sequence shorter than its length": (op_msg(PING, b"\1\0\0\0\0"), 15),
    "repeated sequence": (op_msg(PING, sequence("a"), sequence("a")), 40431),
    "sequence that repeats a field": (op_msg(PING, sequence("ping")), 40433),
    "unknown sequence": (op_msg(body({"buildInfo": 1}), sequence("a")), 40415),
    "OP_QUERY on a collection": (op_query("test.c", {}), 352),
}


@pytest.mark.parametrize(("data", "code"), BAD_CONTENT.values(), ids=BAD_CONTENT.keys())
def test_bad_content_is_answered_and_the_connection_kept(
    wire: Wire, data: bytes, code: int
) -> None:
    assert wire.send(data).reply()["code"] == code
    assert wire.command({"ping": 1}) == {"ok": 1}


def test_command_over_the_size_limit_is_refused(wire: Wire) -> None:
    assert wire.command({"ping": "x" * (16 * 1024 * 1024 + 16 * 1024)})["code"] == 10334


def test_batch_with_one_malformed_document_stores_nothing(wire: Wire, db: Database) -> None:
    documents = sequence("documents", bson.encode({"_id": 1}), document(b"\x55a\0"))
    assert wire.send(op_msg(body({"insert": "c"}, db.name), documents)).reply()["code"] == 22
    assert list(db.c.find()) == []


def test_sequence_may_come_before_the_body(wire: Wire, db: Database) -> None:
    documents = sequence("documents", bson.encode({"_id": 1}), bson.encode({"_id": 2}))
    assert wire.send(op_msg(documents, body({"insert": "c"}, db.name))).reply()["n"] == 2
    assert list(db.c.find()) == [{"_id": 1}, {"_id": 2}]


def test_right_checksum_is_accepted(wire: Wire) -> None:
    assert wire.send(with_checksum()).reply() == {"ok": 1}


def test_more_to_come_is_never_answered(wire: Wire, db: Database) -> None:
    insert = body({"insert": "c", "documents": [{"_id": 1}]}, db.name)
    wire.send(op_msg(insert, flags=MORE_TO_COME) + op_msg(body({"pong": 1}), flags=MORE_TO_COME))
    reply = wire.send(op_msg(body({"count": "c"}, db.name), request_id=3)).reply()
    assert (wire.response_to, reply["n"]) == (3, 1)


def test_messages_sent_together_are_answered_in_order(wire: Wire) -> None:
    wire.send(b"".join(op_msg(PING, request_id=number) for number in range(300)))
    for number in range(300):
        wire.reply()
        assert wire.response_to == number


@pytest.mark.parametrize("query", [{"isMaster": 1}, {"ismaster": 1}, {"$query": {"isMaster": 1}}])
def test_legacy_handshake_gets_op_reply(wire: Wire, query: dict) -> None:
    reply = wire.send(op_query("admin.$cmd", query)).reply()
    assert wire.opcode == OP_REPLY
    assert (reply["ismaster"], reply["maxWireVersion"]) == (True, 27)
    assert "connectionId" in reply


def test_any_command_is_answered_over_op_query(wire: Wire) -> None:
    assert wire.send(op_query("admin.$cmd", {"buildinfo": 1})).reply()["version"] == "8.2.0"
    unexpected = {"saslContinue": 1, "conversationId": 1, "payload": b""}
    assert wire.send(op_query("admin.$cmd", unexpected)).reply()["codeName"] == "ProtocolError"
