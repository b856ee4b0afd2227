"""local.oplog.rs, as tools that tail it read it."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from bson import Timestamp
from pymongo import CursorType

from support.changes import drain, ids, watch
from support.errors import fails_with
from support.process import Server, wait_until

UNAUTHORIZED = 13
ILLEGAL_OPERATION = 20
POSITION_LOST = 136


@pytest.fixture(scope="module")
def logging_server(new_postgres_database):
    with Server("--log-all-changes", postgres=new_postgres_database()) as running:
        yield running


@pytest.fixture
def logged(logging_server):
    return logging_server.client()


def newest(client) -> dict:
    return client.local.oplog.rs.find_one(sort=[("$natural", -1)])


def after(client, entry: dict, **options):
    return client.local.oplog.rs.find({"ts": {"$gt": entry["ts"]}}, **options)


def test_entries_have_mongodbs_form(logged):
    start = newest(logged)
    c = logged.form.c
    first = {"_id": 1, "l": [1, 2, {"x": 1}], "s": {"a": 1, "0": 1}}
    c.insert_one(first)
    diffs = [
        ({"$set": {"s.0": 2}}, {"ss": {"u": {"0": 2}}}),
        ({"$push": {"l": 4}}, {"sl": {"a": True, "u3": 4}}),
        ({"$inc": {"l.2.x": 1}}, {"sl": {"a": True, "s2": {"u": {"x": 2}}}}),
        ({"$unset": {"s.a": 1}}, {"ss": {"d": {"a": False}}}),
        ([{"$set": {"l": [1, 2]}}], {"sl": {"a": True, "l": 2}}),
    ]
    for update, _ in diffs:
        c.update_one({}, update)
    c.replace_one({}, {"z": 1})
    c.delete_one({})
    c.create_index("a")
    c.drop_index("a_1")
    logged.form.command("collMod", "c", validator={"a": 1})
    c.rename("d")
    logged.drop_database("form")
    key = {"_id": 1}
    commands = [
        {"createIndexes": "c", "v": 2, "key": {"a": 1}, "name": "a_1"},
        {"dropIndexes": "c", "index": "a_1"},
        {"collMod": "c", "validator": {"a": 1}},
        {"renameCollection": "form.c", "to": "form.d", "stayTemp": False},
        {"drop": "d"},
        {"dropDatabase": 1},
    ]
    create = {"create": "c", "idIndex": {"v": 2, "key": key, "name": "_id_"}}
    entries = [(e["op"], e["ns"], e["o"], e.get("o2")) for e in after(logged, start)]
    for _, _, o, _ in entries:
        if "collMod" in o:  # The defaults that come with a first validator.
            o.pop("validationLevel", None)
            o.pop("validationAction", None)
    assert entries == [
        ("c", "form.$cmd", create, None),
        ("i", "form.c", first, key),
        *[("u", "form.c", {"$v": 2, "diff": diff}, key) for _, diff in diffs],
        ("u", "form.c", {"_id": 1, "z": 1}, key),
        ("d", "form.c", key, None),
        *[("c", "form.$cmd", command, None) for command in commands],
    ]


def test_times_are_unique_and_rising_and_each_is_a_place_to_go_on_from(logged):
    start = newest(logged)

    def write(writer: int) -> None:
        for _ in range(3):
            logged.many[f"c{writer}"].insert_many([{} for _ in range(1200 if writer == 0 else 50)])

    with ThreadPoolExecutor() as threads:
        list(threads.map(write, range(4)))
    entries = list(after(logged, start))
    times = [entry["ts"] for entry in entries]
    assert sum(entry["op"] == "i" for entry in entries) == 4050
    assert times == sorted(set(times))
    assert list(after(logged, start, sort=[("$natural", -1)])) == entries[::-1]
    for n in range(0, len(entries) - 2, 97):
        assert list(after(logged, entries[n], limit=2)) == entries[n + 1 : n + 3]
    oplog = logged.local.oplog.rs
    assert oplog.count_documents({"ns": "many.c1"}) == 150
    assert logged.local.command("count", "oplog.rs", query={"ns": "many.c1"})["n"] == 150
    assert oplog.find_one({"ts": {"$gt": Timestamp(0, 0)}}, {"op": 1}) == {"op": "n"}


def test_a_cursor_tails_the_transactions_of_another_server(logged, logging_server, start_server):
    other = start_server(postgres=logging_server.postgres).client()
    assert other.local.oplog.rs.find_one() is None
    wanted = {"ts": {"$gt": newest(logged)["ts"]}, "ns": {"$regex": r"^tail\.c"}}
    cursor = logged.local.oplog.rs.find(wanted, cursor_type=CursorType.TAILABLE_AWAIT)
    assert next(cursor, None) is None
    for n in (0, 2):
        with other.start_session() as session, session.start_transaction():
            other.tail.c.insert_many([{"_id": n}, {"_id": n + 1}], session=session)
        other.tail.unwanted.insert_one({})
        assert [cursor.next()["o"]["_id"] for _ in range(2)] == [n, n + 1]


def test_it_is_listed_and_read_only(logged):
    oplog = logged.local.oplog.rs
    assert logged.local.list_collection_names() == ["oplog.rs"]
    for write in [
        lambda: oplog.insert_one({}),
        lambda: oplog.delete_many({}),
        lambda: oplog.create_index("ts"),
        lambda: logged.local.command("create", "oplog.rs"),
        oplog.drop,
    ]:
        with fails_with(ILLEGAL_OPERATION, "read-only"):
            write()


def test_a_reader_behind_the_retention_gets_an_error(start_server, new_postgres_database):
    own = start_server("--log-all-changes", postgres=new_postgres_database())
    client = own.client()
    session = client.start_session()
    behind = client.local.command("find", "oplog.rs", tailable=True, session=session)["cursor"]
    assert [entry["op"] for entry in behind["firstBatch"]] == ["n"]
    client.db.c.insert_many([{}, {}, {}])
    last = newest(client)
    start_server("--change-retention-seconds", "1", postgres=own.postgres)
    with psycopg.connect(own.postgres, autocommit=True) as postgres:
        wait_until(lambda: not postgres.execute("TABLE shale.changes").rowcount, "it is trimmed")
    with fails_with(POSITION_LOST, "retention"):
        client.local.command("getMore", behind["id"], collection="oplog.rs", session=session)
    tail = client.local.oplog.rs.find({"ts": {"$gte": last["ts"]}}, cursor_type=CursorType.TAILABLE)
    assert tail.next()["op"] == "n"
    assert [entry["op"] for entry in after(client, last)] == ["n"]


def test_it_needs_find_on_local(start_server, new_postgres_database):
    own = start_server("--log-all-changes", "--auth", postgres=new_postgres_database())
    own.client().admin.command("createUser", "root", pwd="secret", roles=["root"])
    root = own.client(username="root", password="secret")

    def oplog_for(role: str, database: str):
        name = f"{role}-{database}"
        root.admin.command("createUser", name, pwd="secret", roles=[{"role": role, "db": database}])
        return own.client(username=name, password="secret").local.oplog.rs

    for oplog in [root.local.oplog.rs, oplog_for("read", "local"), oplog_for("backup", "admin")]:
        assert oplog.find_one()["op"] == "n"
    for oplog in [oplog_for("read", "shop"), oplog_for("readAnyDatabase", "admin")]:
        with fails_with(UNAUTHORIZED):
            oplog.find_one()
        with fails_with(UNAUTHORIZED):
            oplog.count_documents({})


def put_the_logs_clock_ahead(server) -> None:
    """From here on, each transaction gets the first time that is free."""
    with psycopg.connect(server.postgres, autocommit=True) as postgres:
        postgres.execute("UPDATE shale.change_log SET last_time = ((last_time >> 32) + 3600) << 32")


def assert_no_times_are_reserved(server) -> None:
    client = server.client()
    stream = watch(client)
    put_the_logs_clock_ahead(server)
    client.plain.c.insert_many([{"_id": n} for n in range(5)])
    client.plain.c.insert_one({"_id": 5})
    first, *_, last = [event["clusterTime"] for event in drain(stream)]
    assert last == Timestamp(first.time, first.inc + 1)
    assert ids(watch(client, start_at_operation_time=last)) == [5]


def test_a_stream_of_everything_reserves_no_times(start_server, new_postgres_database):
    assert_no_times_are_reserved(start_server(postgres=new_postgres_database()))


def test_reserving_ends_though_everything_is_still_watched(start_server, new_postgres_database):
    database = new_postgres_database()
    start_server("--log-all-changes", postgres=database).stop()
    with psycopg.connect(database, autocommit=True) as postgres:
        postgres.execute("UPDATE shale.watches SET oplog_expires = '-infinity'")
        sweeper = start_server("--change-retention-seconds", "1", postgres=database)
        unmarked = "SELECT FROM shale.watches WHERE oplog_time IS NULL"
        wait_until(lambda: postgres.execute(unmarked).rowcount == 1, "the mark has expired")
    sweeper.stop()
    assert_no_times_are_reserved(start_server(postgres=database))


def test_events_from_before_the_setting_are_not_in_the_oplog(start_server, new_postgres_database):
    plain = start_server(postgres=new_postgres_database())
    stream = watch(plain.client())
    put_the_logs_clock_ahead(plain)
    plain.client().db.c.insert_many([{} for _ in range(50)])
    early = drain(stream)[0]["clusterTime"]
    client = start_server("--log-all-changes", postgres=plain.postgres).client()
    client.db.c.insert_many([{"_id": 1}, {"_id": 2}])
    entries = list(client.local.oplog.rs.find())
    assert [entry["op"] for entry in entries] == ["n", "i", "i"]
    assert list(after(client, entries[0])) == entries[1:]
    assert ids(watch(client, start_at_operation_time=entries[0]["ts"])) == [1, 2]
    assert list(client.local.oplog.rs.find({"ts": {"$gte": early}})) == entries
    backwards = client.local.oplog.rs.find({"ts": {"$gte": early}}, sort=[("$natural", -1)])
    assert list(backwards) == entries[::-1]


def test_a_stream_from_any_entry_has_its_whole_transaction(logged):
    c = logged.whole.create_collection("c")
    start = newest(logged)
    c.insert_many([{"_id": n} for n in range(3)])
    c.insert_one({"_id": 3})
    times = [entry["ts"] for entry in after(logged, start)]
    times.insert(3, Timestamp(times[2].time, times[2].inc + 1))
    found = [ids(watch(c, start_at_operation_time=time)) for time in times]
    assert found == [[0, 1, 2, 3]] * 3 + [[3]] * 2


@pytest.mark.parametrize("when_matched", ["merge", "replace"])
def test_merge_gives_a_shortened_array_whole(logged, when_matched):
    db = logged[when_matched]
    db.c.insert_one({"_id": 1, "l": [1, 2, 3, 4]})
    merge = {"$merge": {"into": "c", "whenMatched": when_matched}}
    db.aggregate([{"$documents": [{"_id": 1, "l": [1, 2, 3]}]}, merge])
    assert newest(logged)["o"]["diff"] == {"u": {"l": [1, 2, 3]}}
