"""Writes that arrive while a stream is being opened, as when watch() is not awaited."""

import time

import pytest
from pymongo import InsertOne

from support.changes import ids, watch
from support.monitoring import await_operation, operations
from support.process import wait_until

LONGEST_DELAY = 1.0
TRIES = 20

SCOPES = {"collection": lambda c: c, "database": lambda c: c.database}
WRITES = {
    "insert": lambda c: c.insert_one({"_id": 2}, comment=c.full_name),
    "bulkWrite": lambda c: c.database.client.bulk_write(
        [InsertOne({"_id": 2}, namespace=c.full_name)], comment=c.full_name
    ),
}


def is_blocked(client, comment):
    return any(entry["phase"] == "blocked" for entry in operations(client, comment))


def open_beside(c, scope, write, background):
    """A transaction keeps the stream from opening until the write has arrived. Returns None if
    this machine took so long that the write no longer had to wait."""
    client = c.database.client
    c.insert_one({"_id": 0})
    with client.start_session() as session, session.start_transaction():
        c.insert_one({"_id": 1}, session=session)
        began = time.monotonic()
        opening = background.submit(watch, scope(c), comment=f"watch {c.full_name}")
        wait_until(lambda: operations(client, f"watch {c.full_name}"), "the stream has arrived")
        writing = background.submit(write, c)
        wait_until(lambda: writing.done() or is_blocked(client, c.full_name), "the write has too")
    stream = opening.result()
    was_in_time = time.monotonic() - began < LONGEST_DELAY
    writing.result()
    return stream if was_in_time else None


@pytest.mark.parametrize(
    ("scope", "write"),
    [("collection", "insert"), ("collection", "bulkWrite"), ("database", "insert")],
)
def test_a_write_does_not_overtake_a_stream(client, db, background, scope, write):
    for attempt in range(TRIES):
        own = client[f"{db.name}_{attempt}"]
        stream = open_beside(own.c, SCOPES[scope], WRITES[write], background)
        seen = None if stream is None else ids(stream)
        client.drop_database(own)
        if seen is not None:
            assert seen == [2]
            return
    pytest.skip("the machine is too busy to open a stream within the longest delay")


def test_a_stream_that_waits_for_a_transaction_stops_neither_it_nor_others(client, db, background):
    db.c.insert_one({"_id": 0})
    with client.start_session() as session, session.start_transaction():
        db.c.insert_one({"_id": 1}, session=session)
        opening = background.submit(watch, db.c, comment=db.name)
        await_operation(client, db.name, "blocked")
        db.c.insert_one({"_id": 2}, session=session)
        db.c.insert_one({"_id": 3})
        assert not opening.done()
    stream = opening.result()
    db.c.insert_one({"_id": 4})
    assert ids(stream) == [4]
