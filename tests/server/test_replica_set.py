"""The replica-set face, and retryable writes."""

import uuid
from concurrent.futures import ThreadPoolExecutor

import bson
import pytest
from bson import Binary, Int64

from support.postgres import query
from support.process import Server, wait_until
from support.wire import Wire

ILLEGAL_OPERATION = 20
INCOMPLETE_HISTORY = 217
TRANSACTION_TOO_OLD = 225


@pytest.fixture(scope="module")
def members(server):
    with (
        Server("--replica-set", "rs0", postgres=server.postgres) as first,
        Server(
            "--replica-set", "rs0", "--advertise", "db.example.org:1", postgres=server.postgres
        ) as second,
    ):
        yield first, second


def retryable(db, command, number=1):
    session = {"id": Binary.from_uuid(uuid.uuid4())}
    return command | {"lsid": session, "txnNumber": Int64(number), "$db": db.name}


def send(server, command):
    with Wire(server.port) as wire:
        reply = wire.command(command, command["$db"])
    return {key: value for key, value in reply.items() if "Time" not in key}


def first_error(reply):
    results = reply.get("writeErrors") or reply.get("cursor", {}).get("firstBatch") or [reply]
    return results[0] if "code" in results[0] else None


def test_a_driver_finds_the_primary_and_gets_cluster_times(db, members):
    client = members[0].client(replicaSet="rs0")
    with client.start_session(causal_consistency=True) as session:
        client[db.name].c.insert_one({"_id": 1}, session=session)
        written = session.operation_time
        assert client[db.name].c.find_one(session=session) == {"_id": 1}
        assert session.operation_time > written
    assert client.primary == ("127.0.0.1", members[0].port)
    assert client.admin.command("replSetGetStatus")["members"][0]["stateStr"] == "PRIMARY"
    assert send(members[1], {"hello": 1, "$db": "admin"})["hosts"] == ["db.example.org:1"]


@pytest.mark.parametrize(
    ("command", "after"),
    [
        (
            {
                "insert": "c",
                "documents": [{"n": 5}, {"_id": 1}, {"_id": 3, "n": 6}],
                "ordered": False,
            },
            [1, 1, 5, 6],
        ),
        (
            {
                "update": "c",
                "updates": [
                    {"q": {"_id": 1}, "u": {"$inc": {"n": 1}}},
                    {"q": {"n": 1}, "u": {"$inc": {"n": 2}}},
                    {"q": {"n": 7}, "u": {"$inc": {"n": 1}}, "upsert": True},
                ],
            },
            [2, 3, 8],
        ),
        ({"delete": "c", "deletes": [{"q": {"n": 1}, "limit": 1}]}, [1]),
        ({"delete": "c", "deletes": [{"q": {"_id": 1}, "limit": 1}]}, [1]),
        (
            {"findAndModify": "c", "query": {"n": 1}, "update": {"$inc": {"n": 1}}, "new": True},
            [2, 1],
        ),
        ({"findAndModify": "c", "query": {"_id": 2}, "remove": True}, [1]),
    ],
    ids=["insert", "update", "delete", "delete_by_id", "find_and_modify", "find_and_remove"],
)
def test_a_retry_on_any_server_applies_once_and_gets_the_same_reply(db, members, command, after):
    db.c.insert_many([{"_id": 1, "n": 1}, {"_id": 2, "n": 1}])
    command = retryable(db, command)
    first = send(members[0], command)
    assert first["ok"] == 1
    assert [send(member, command) for member in members] == [first, first]
    assert [document["n"] for document in db.c.find()] == after


def single_writes(db, key):
    """Each with the kind of its statement. The document `key` exists, and `-key` does not."""
    change = {"$inc": {"n": 1}}
    find = {"findAndModify": "c", "query": {"_id": key}}

    def bulk(operation):
        return {"bulkWrite": 1, "ops": [operation], "nsInfo": [{"ns": f"{db.name}.c"}]}

    return [
        ("insert", {"insert": "c", "documents": [{"_id": -key}]}),
        ("insert", bulk({"insert": 0, "document": {"_id": -key}})),
        ("update", {"update": "c", "updates": [{"q": {"_id": key}, "u": change}]}),
        ("update", bulk({"update": 0, "filter": {"_id": key}, "updateMods": change})),
        ("upsert", {"update": "c", "updates": [{"q": {"_id": -key}, "u": change, "upsert": True}]}),
        ("delete", {"delete": "c", "deletes": [{"q": {"_id": key}, "limit": 1}]}),
        ("delete", bulk({"delete": 0, "filter": {"_id": key}})),
        ("find_update", find | {"update": change}),
        ("find_update", find | {"update": change, "new": True}),
        ("find_upsert", find | {"query": {"_id": -key}, "update": change, "upsert": True}),
        ("find_delete", find | {"remove": True}),
    ]


@pytest.mark.parametrize("is_format_2", [False, True], ids=["current", "format_2"])
def test_a_number_that_another_write_has_used_applies_nothing(db, members, is_format_2):
    """MongoDB applies nothing either. It refuses only findAndModify, and acknowledges the rest."""
    # An upsert may have found its document. Format 2 stored no kind, so more outcomes are alike.
    alike = {("update", "upsert"), ("find_update", "find_upsert")}
    if is_format_2:
        alike |= {("update", "delete"), ("delete", "update"), ("delete", "upsert")}
        alike |= {("upsert", "find_upsert"), ("find_upsert", "upsert")}

    def in_session(command, session):
        return retryable(db.client.admin if "bulkWrite" in command else db, command) | session

    for first_kind, first in single_writes(db, 1):
        db.c.delete_many({})
        db.c.insert_many([{"_id": 1, "n": 0}, {"_id": 2, "n": 0}])
        session = {"lsid": retryable(db, {})["lsid"]}
        reply = send(members[0], in_session(first, session))
        assert first_error(reply) is None
        if is_format_2:
            own = f"substr(session, 1, 16) = '\\x{session['lsid']['id'].hex()}'"
            [(step,)] = query(
                members[0].postgres, f"SELECT outcomes FROM shale.outcomes WHERE {own}"
            )
            outcome = {key: value for key, value in bson.decode(step)["0"].items() if key != "kind"}
            stored = bson.encode({"0": outcome}).hex()
            query(
                members[0].postgres,
                f"UPDATE shale.outcomes SET outcomes = '\\x{stored}' WHERE {own}",
            )
        documents = list(db.c.find())
        for kind, second in single_writes(db, 2):
            error = first_error(send(members[1], in_session(second, session)))
            is_retry = kind == first_kind or (first_kind, kind) in alike
            expected = None if is_retry else INCOMPLETE_HISTORY
            assert (error and error["code"]) == expected, (first, second)
        assert list(db.c.find()) == documents
        assert send(members[1], in_session(first, session)) == reply


def test_tries_that_race_apply_once(db, members):
    db.c.insert_one({"_id": 1, "n": 0})
    for _ in range(10):
        command = retryable(
            db, {"update": "c", "updates": [{"q": {}, "u": {"$inc": {"n": 1}}}] * 3}
        )
        with ThreadPoolExecutor(4) as pool:
            replies = list(pool.map(send, members * 2, [command] * 4))
        assert [reply["nModified"] for reply in replies] == [3] * 4
    assert db.c.find_one()["n"] == 30


@pytest.mark.parametrize(
    "write",
    [
        {"insert": "c", "documents": [{"n": 1}]},
        {"update": "c", "updates": [{"q": {"_id": 1}, "u": {"$inc": {"n": 1}}}]},
        {"findAndModify": "c", "query": {}, "update": {"$inc": {"n": 1}}},
    ],
    ids=lambda write: next(iter(write)),
)
def test_only_a_sessions_last_outcome_is_kept_and_a_late_try_is_refused(
    db, members, start_server, write
):
    db.c.insert_one({"_id": 1, "n": 0})
    first = retryable(db, write)
    second = first | {"txnNumber": Int64(2)}
    send(members[0], first)
    reply = send(members[0], second)
    other = start_server("--replica-set", "rs0", "--ttl-period-seconds", "1")
    own = f"substr(session, 1, 16) = '\\x{first['lsid']['id'].hex()}'"
    query(
        other.postgres, f"UPDATE shale.outcomes SET written = now() - interval '2 min' WHERE {own}"
    )
    numbers = f"SELECT number FROM shale.outcomes WHERE {own}"
    wait_until(lambda: query(other.postgres, numbers) == [(2,)], "the first outcome is removed")
    late = send(other, first)
    assert first_error(late)["code"] == TRANSACTION_TOO_OLD
    assert first_error(late)["errmsg"].startswith("a newer txnNumber")
    assert send(other, second) == reply
    assert sum(document["n"] for document in db.c.find()) == 2


def test_transaction_numbers_only_rise_and_need_a_set(db, server, members):
    command = retryable(db, {"insert": "c", "documents": [{}]}, number=5)
    assert send(members[0], command)["n"] == 1
    assert send(members[0], command | {"txnNumber": Int64(4)})["code"] == TRANSACTION_TOO_OLD
    assert send(server, command)["code"] == ILLEGAL_OPERATION
