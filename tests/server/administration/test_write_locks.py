"""The fsync lock and setUserWriteBlockMode."""

import time
from contextlib import contextmanager
from datetime import datetime

import psycopg

from support.errors import fails_with
from support.monitoring import await_operation, held_inserts, holding_inserts
from support.process import wait_until

ILLEGAL_OPERATION = 20
LOCK_TIMEOUT = 24
TIME_LIMIT = 50
NOT_SUPPORTED = 115
NO_SUCH_TRANSACTION = 251
WRITES_BLOCKED = 371


@contextmanager
def locked(client):
    client.admin.command("fsync", lock=True)
    try:
        yield
    finally:
        client.admin.command("fsyncUnlock")


@contextmanager
def blocked(client):
    client.admin.command("setUserWriteBlockMode", **{"global": True})
    try:
        yield
    finally:
        client.admin.command("setUserWriteBlockMode", **{"global": False})


def test_writes_wait_for_the_last_unlock_while_reads_go_on(near, background):
    c = near.locked.c
    c.insert_one({"_id": 1})
    with locked(near):
        with locked(near):
            write = background.submit(c.insert_one, {"_id": 2}, comment="waits")
            await_operation(near, "waits", "blocked")
        with fails_with(TIME_LIMIT):
            near.locked.command("drop", "c", maxTimeMS=30)
        assert list(c.find()) == [{"_id": 1}]
        assert near.admin.command("currentOp")["fsyncLock"]
        assert near.admin.command("lockInfo")["lockInfo"][0]["resourceId"] == "fsync"
    write.result(60)
    assert c.count_documents({}) == 2
    with fails_with(ILLEGAL_OPERATION):
        near.admin.command("fsyncUnlock")


def test_the_lock_waits_for_a_running_write_and_is_not_kept_if_it_gives_up(
    near, near_server, background
):
    near.running.c.insert_one({"_id": 1})
    with psycopg.connect(near_server.postgres, autocommit=True) as postgres:
        with holding_inserts(postgres, "running"):
            write = background.submit(near.running.c.insert_one, {"_id": 2})
            wait_until(lambda: held_inserts(postgres), "it is held")
            with fails_with(LOCK_TIMEOUT):
                near.admin.command("fsync", lock=True, fsyncLockAcquisitionTimeoutMillis=30)
            held = {row["resourceId"]: row for row in near.admin.command("lockInfo")["lockInfo"]}
            assert set(held) == {"writers of running.c", "tables of running.c"}
            assert held["writers of running.c"]["granted"][0]["mode"] == "ShareLock"
        write.result(60)
    near.running.c.insert_one({"_id": 3})


def test_a_transaction_can_abort_under_the_lock(near):
    near.aborting.c.insert_one({})
    with near.start_session() as session:
        session.start_transaction()
        near.aborting.c.insert_one({}, session=session)
        with locked(near):
            session.abort_transaction()
            assert near.admin.command("serverStatus")["transactions"]["currentOpen"] == 0


def test_a_blocked_write_aborts_its_transaction(near):
    c = near.halfway.c
    c.insert_one({"_id": 0})
    with near.start_session() as session:
        session.start_transaction()
        c.insert_one({"_id": 1}, session=session)
        with blocked(near), fails_with(WRITES_BLOCKED):
            c.insert_one({"_id": 2}, session=session)
        with fails_with(NO_SUCH_TRANSACTION):
            session.commit_transaction()
    assert c.count_documents({}) == 1


def test_documents_do_not_expire_while_writes_are_blocked(near):
    c = near.expiring.c
    c.create_index("at", expireAfterSeconds=0)
    near.admin.command("setParameter", ttlMonitorEnabled=False)
    c.insert_one({"at": datetime(2000, 1, 1)})
    with blocked(near):
        near.admin.command("setParameter", ttlMonitorEnabled=True)
        time.sleep(1.5)  # longer than a round takes to come
        assert c.count_documents({}) == 1
    wait_until(lambda: c.count_documents({}) == 0, "it has expired")


def test_a_router_refuses_the_lock(start_server):
    with fails_with(NOT_SUPPORTED, "setUserWriteBlockMode"):
        start_server("--router").client().admin.command("fsync", lock=True)


def test_a_write_block_holds_for_every_server_and_every_kind_of_write(
    near, far, start_server, near_server
):
    near.blocked.c.insert_one({"_id": 1})
    insert = {"insert": "c", "documents": [{}]}
    with blocked(near):
        for database, command in [
            ("blocked", insert),
            ("blocked", {"dropDatabase": 1}),
            ("blocked", {"aggregate": "c", "pipeline": [{"$out": "d"}], "cursor": {}}),
            ("admin", {"renameCollection": "blocked.c", "to": "blocked.d"}),
        ]:
            with fails_with(WRITES_BLOCKED):
                near[database].command(command)
        assert list(near.blocked.c.aggregate([])) == [{"_id": 1}]
        wait_until(lambda: not far.blocked.command(insert, check=False)["ok"], "it is blocked")
        with fails_with(WRITES_BLOCKED):
            start_server(postgres=near_server.postgres).client().blocked.command(insert)
        with fails_with(ILLEGAL_OPERATION, "another reason"):
            near.admin.command(
                "setUserWriteBlockMode", **{"global": False}, reason="DiskUseThresholdExceeded"
            )
    assert near.blocked.command(insert)["n"] == 1
    wait_until(lambda: far.blocked.command(insert, check=False)["ok"], "it takes writes")
