"""What is logged, for how long, and where a stream can start."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
from bson import Timestamp

from support.changes import FATAL_ERROR, HISTORY_LOST, drain, ids, watch
from support.errors import fails_with
from support.process import wait_until


def test_only_a_watched_collection_logs(db, sql):
    db.watched.insert_one({"_id": "before"})
    db.unwatched.insert_one({})
    stream = watch(db.watched)
    db.unwatched.update_one({}, {"$set": {"a": 1}})
    db.unwatched.drop()
    db.watched.insert_one({"_id": "after"})
    assert ids(stream) == ["after"]
    assert sql("SELECT collection FROM shale.changes WHERE database = %s", db.name) == [
        ("watched",)
    ]


def test_a_server_with_an_older_catalog_logs_too(db, client_without_pushdown):
    elsewhere = client_without_pushdown[db.name].c
    elsewhere.insert_one({"_id": 1})
    stream = watch(db.c)
    elsewhere.insert_one({"_id": 2})
    assert ids(stream) == [2]


def test_the_first_watch_waits_for_a_transaction_that_does_not_log(client, db, sql):
    with client.start_session() as session, ThreadPoolExecutor() as threads:
        with session.start_transaction():
            db.c.insert_one({"_id": 1}, session=session)
            opening = threads.submit(watch, db)
            begun = "SELECT 1 FROM shale.watches WHERE database = %s AND since_position IS NULL"
            wait_until(lambda: sql(begun, db.name), "the watch has begun")
            assert not opening.done()
        stream = opening.result()
    db.c.insert_one({"_id": 2})
    assert ids(stream) == [2]


def test_a_token_works_after_a_restart_and_on_another_server(db, start_server):
    own = start_server()
    stream = watch(own.client()[db.name].c)
    db.c.insert_many([{"_id": 1}, {"_id": 2}])
    token = stream.next()["_id"]
    stream.close()
    own.stop()
    db.c.insert_one({"_id": 3})
    own.start()
    assert ids(watch(own.client()[db.name].c, resume_after=token)) == [2, 3]
    assert ids(watch(db.c, resume_after=token)) == [2, 3]


def test_an_operation_time_starts_at_its_command(db, start_server):
    member = start_server("--replica-set", "set").client()[db.name]
    opened = member.command("aggregate", "c", pipeline=[{"$changeStream": {}}], cursor={})
    times = [
        member.command("insert", "c", documents=[{"_id": n}])["operationTime"] for n in range(9)
    ]
    # The writers' own server comes first: it alone knows just when they committed.
    for collection in [member.c, db.c]:
        for n, time in [(0, opened["operationTime"]), *enumerate(times)]:
            assert ids(watch(collection, start_at_operation_time=time)) == list(range(n, 9))


def test_a_start_in_the_future_passes_over_earlier_events_even_after_resuming(db):
    stream = watch(db.c, start_at_operation_time=Timestamp(2**32 - 1, 0))
    db.c.insert_one({})
    assert drain(stream) == []
    db.c.insert_one({})
    assert drain(watch(db.c, resume_after=stream.resume_token)) == []


def test_a_start_before_the_scope_was_logged_is_refused(db):
    early = watch(db.a)
    token = early.resume_token
    db.b.insert_one({})
    for scope in [db.b, db]:
        with fails_with(HISTORY_LOST, "not logged"):
            watch(scope, resume_after=token)
    with fails_with(HISTORY_LOST, "not logged"):
        watch(db.a, start_at_operation_time=Timestamp(1, 0))


def test_a_token_of_another_stream_is_refused(db):
    stream = watch(db)
    db.a.insert_one({})
    astray = watch(db.b, resume_after=stream.next()["_id"])
    db.b.insert_one({})
    with fails_with(FATAL_ERROR, "not found"):
        astray.next()


def test_events_and_logging_end_after_the_retention(db, start_server, new_postgres_database):
    own = start_server("--change-retention-seconds", "1", postgres=new_postgres_database())
    forgetful = own.client().db
    with fails_with(FATAL_ERROR, "another store"):
        watch(forgetful.left, resume_after=watch(db.c).resume_token)
    forgetful.kept.insert_one({})
    forgetful.left.insert_one({})
    kept, left = watch(forgetful.kept), watch(forgetful.left)
    start = kept.resume_token
    forgetful.kept.insert_one({"_id": 1})
    assert ids(kept) == [1]

    with psycopg.connect(own.postgres, autocommit=True) as postgres:

        def has_forgotten() -> bool:
            assert drain(kept) == []  # which keeps its watch
            logged = postgres.execute("SELECT name FROM shale.collections WHERE logged").fetchall()
            return logged == [("kept",)] and not postgres.execute("TABLE shale.changes").fetchall()

        wait_until(has_forgotten, "the log has been trimmed")
    resumed = watch(forgetful.kept, resume_after=kept.resume_token)
    forgetful.kept.insert_one({"_id": 2})
    assert ids(kept) == ids(resumed) == [2]
    with fails_with(HISTORY_LOST, "retention"):
        watch(forgetful.kept, resume_after=start)
    with fails_with(HISTORY_LOST):
        left.next()
