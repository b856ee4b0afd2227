"""The order of events, and that none is skipped."""

import random
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import bson
import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict
from pymongo.errors import ConnectionFailure

from support.changes import drain, ids, watch
from support.postgres import query
from support.process import wait_until


def test_transactions_come_whole_and_in_the_order_of_their_commits(client, db):
    db.c.insert_one({"_id": 0})
    stream = watch(db.c)
    start = stream.resume_token
    with client.start_session() as slow, client.start_session() as aborted:
        slow.start_transaction()
        aborted.start_transaction()
        db.c.insert_one({"_id": "slow 1"}, session=slow)
        db.c.insert_one({"_id": "aborted"}, session=aborted)
        db.c.insert_one({"_id": "quick 1"})
        assert ids(stream) == ["quick 1"]
        middle = stream.resume_token
        db.c.insert_one({"_id": "slow 2"}, session=slow)
        db.c.insert_one({"_id": "quick 2"})
        assert ids(stream) == ["quick 2"]
        aborted.abort_transaction()
        slow.commit_transaction()
        first, second = drain(stream)
        assert first["lsid"]["id"] == slow.session_id["id"]
    assert all(first[key] == second[key] for key in ["lsid", "txnNumber", "clusterTime"])
    assert ids(watch(db.c, resume_after=middle)) == ["quick 2", "slow 1", "slow 2"]
    assert ids(watch(db.c, resume_after=start)) == ["quick 1", "quick 2", "slow 1", "slow 2"]


def test_events_that_queue_up_are_ordered_by_each_transactions_last_write(client, db, postgres):
    db.c.insert_one({"_id": "shared"})
    stream = watch(db.c)
    with postgres.transaction(), client.start_session() as session:
        postgres.execute("SELECT FROM shale.change_log FOR UPDATE")  # nothing is ordered meanwhile
        with session.start_transaction():
            db.c.insert_one({"_id": "first of two"}, session=session)
            db.c.insert_one({"_id": "between"})
            db.c.delete_one({"_id": "shared"}, session=session)
        db.c.insert_one({"_id": "shared"})
    assert ids(stream) == ["between", "first of two", "shared", "shared"]


def test_a_waiting_reader_gets_a_write_on_another_server(db, client_without_pushdown):
    stream = watch(db.c, max_await_time_ms=60_000)
    with ThreadPoolExecutor() as threads:
        waiting = threads.submit(stream.next)
        client_without_pushdown[db.name].c.insert_one({"_id": 1})
        assert waiting.result()["documentKey"] == {"_id": 1}


def test_a_commit_is_announced_with_its_database(db, postgres):
    watch(db.c)
    postgres.execute("LISTEN shale_changes")
    db.c.insert_one({})
    assert db.name in (notification.payload for notification in postgres.notifies(timeout=60))


def test_a_server_listens_again_after_losing_its_connection(
    start_server, new_postgres_database, sql
):
    database = conninfo_to_dict(start_server(postgres=new_postgres_database()).postgres)["dbname"]
    listeners = "SELECT pid FROM pg_stat_activity WHERE datname = %s AND query LIKE '%%LISTEN%%'"
    [lost] = wait_until(lambda: sql(listeners, database), "it listens")
    sql("SELECT pg_terminate_backend(%s::int)", *lost)
    wait_until(lambda: set(sql(listeners, database)) - {lost}, "it listens again")


def test_batches_of_any_size_skip_nothing(db):
    streams = [watch(db.c), watch(db.c, batch_size=700)]
    db.c.insert_many([{"_id": n, "text": "a" * 8000} for n in range(2500)])
    assert [ids(stream) for stream in streams] == [list(range(2500))] * 2


def parent_of(document: dict, path: str) -> tuple[Any, Any]:
    def key_in(parent: Any, part: str) -> Any:
        return int(part) if isinstance(parent, list) else part

    *way, last = path.split(".")
    parent: Any = document
    for part in way:
        parent = parent[key_in(parent, part)]
    return parent, key_in(parent, last)


def apply_event(replica: dict, event: dict) -> None:
    """Fails on an event that is repeated, or that follows a lost one, where it can tell."""
    key, operation = event["documentKey"]["_id"], event["operationType"]
    assert (key in replica) == (operation != "insert")
    if operation == "delete":
        del replica[key]
    elif operation != "update":
        replica[key] = event["fullDocument"]
    else:
        description = event["updateDescription"]
        for array in description["truncatedArrays"]:
            parent, last = parent_of(replica[key], array["field"])
            del parent[last][array["newSize"] :]
        for path in description["removedFields"]:
            parent, last = parent_of(replica[key], path)
            del parent[last]
        for path, value in description["updatedFields"].items():
            parent, last = parent_of(replica[key], path)
            if isinstance(parent, list) and last == len(parent):
                parent.append(value)
            else:
                parent[last] = value


def write_at_random(collection: Any, seed: int, count: int) -> None:
    draw = random.Random(seed)

    def write(session: Any = None) -> None:
        one, n = {"_id": draw.randrange(12)}, draw.randrange(100)
        updates = [
            {"$inc": {"n": 1, f"by.k{n % 3}": n}},
            {"$push": {"list": {"n": n}}},
            {"$pop": {"list": draw.choice([1, -1])}},
            {"$unset": {f"by.k{n % 3}": 1}},
        ]
        if n < 8:
            collection.delete_one(one, session=session)
        elif n < 16:
            collection.replace_one(one, {"n": n}, upsert=True, session=session)
        elif n < 24:
            collection.update_many({}, draw.choice(updates), session=session)
        else:
            collection.update_one(one, draw.choice(updates), upsert=True, session=session)

    with collection.database.client.start_session() as session:
        for step in range(count):
            if step % 5 == 0:
                session.with_transaction(lambda inside: (write(inside), write(inside)))
            else:
                write()


def test_a_replica_ends_equal_although_its_server_is_killed(db, start_server):
    doomed = start_server()
    followed = doomed.client(serverSelectionTimeoutMS=200)[db.name].c
    followed.find_one()
    stream = watch(followed, batch_size=7)
    replica: dict = {}
    with ThreadPoolExecutor() as threads:
        writers = [threads.submit(write_at_random, db.c, seed, 60) for seed in range(3)]
        followed.insert_one({"_id": "through the doomed server"})
        for _ in range(50):
            apply_event(replica, stream.next())
        doomed.kill()
        with pytest.raises(ConnectionFailure):
            while True:
                apply_event(replica, stream.next())
        write_at_random(db.c, 3, 20)
        doomed.start()
        stream = watch(doomed.client()[db.name].c, resume_after=stream.resume_token)

        def follow() -> bool:
            finished = all(writer.done() for writer in writers)
            for event in drain(stream):
                apply_event(replica, event)
            return finished

        wait_until(follow, "the writers have finished")
        for writer in writers:
            writer.result()

    source = {document["_id"]: bson.encode(document) for document in db.c.find()}
    assert len(source) > 5
    assert {key: bson.encode(document) for key, document in replica.items()} == source


def test_ordering_does_not_slow_down_beside_a_long_sql_transaction(
    start_server, new_postgres_database
):
    server, events = start_server(postgres=new_postgres_database()), 200
    with psycopg.connect(server.postgres) as reader, server.client() as client:
        client.shop.c.insert_one({"_id": -1})
        reader.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
        # It has a snapshot, and also a transaction id.
        reader.execute("SELECT pg_current_xact_id() FROM shop.c")
        with watch(client.shop.c) as stream:
            for number in range(events):
                client.shop.c.insert_one({"_id": number})
                assert ids(stream) == [number]
    server.stop()
    entries_read = (
        "SELECT seq_tup_read + idx_tup_read FROM pg_stat_user_tables t"
        " JOIN pg_stat_user_indexes USING (relid)"
        f" WHERE t.relname = 'change_queue' AND n_tup_del >= {events}"
    )
    [(entries,)] = wait_until(lambda: query(server.postgres, entries_read), "PostgreSQL reports")
    assert entries < 20 * events


def test_no_event_is_skipped_when_transaction_ids_are_given_out_again(
    start_server, new_postgres_database
):
    server = start_server(postgres=new_postgres_database())
    collection = server.client().shop.create_collection("c")
    stream = watch(collection)
    collection.insert_one({"_id": 1})
    assert ids(stream) == [1]
    # An event with a low id, as after a restore into a younger cluster.
    query(
        server.postgres,
        "DELETE FROM shale.intact; SELECT shale.notice_recovery();"
        " INSERT INTO shale.change_queue (xid, database, collection, event)"
        " SELECT 5, database, collection, event FROM shale.changes WHERE collection = 'c'",
    )
    collection.insert_one({"_id": 2})
    assert ids(stream) == [1, 2]
