"""What indexes promise: uniqueness, use by queries, builds under load, expiry and B-trees."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from bson import Decimal128, Int64
from pymongo.errors import DuplicateKeyError, OperationFailure

from support.errors import BAD_VALUE, fails_with
from support.plans import stages
from support.process import wait_until

CANNOT_INDEX_PARALLEL_ARRAYS = 171
NOT_IMPLEMENTED = 238
CANNOT_CONVERT_INDEX_TO_UNIQUE = 359
DUPLICATE_KEY = 11000

LONG_TEXT = "x" * 100_000


def ids(cursor):
    return [document["_id"] for document in cursor]


def test_a_unique_index_has_mongodbs_idea_of_the_same_key(db):
    db.c.create_index("a", unique=True)
    db.c.insert_many([{"a": 1}, {}, {"a": [5, 5, 6]}, {"a": LONG_TEXT + "1"}, {"a": {"b": 2}}])

    for value in [1.0, Int64(1), Decimal128("1.00"), None, 6, [7, 5], LONG_TEXT + "1", {"b": 2.0}]:
        with fails_with(DUPLICATE_KEY):
            db.c.insert_one({"a": value})
    db.c.insert_many({"a": value} for value in ["1", True, [], [[5]], LONG_TEXT + "2", 7])
    assert db.c.count_documents({}) == 11


def test_a_duplicate_is_reported_with_its_pattern_and_value(db):
    db.c.create_index([("tags", 1), ("at.city", -1)], unique=True)
    db.c.insert_many([{"_id": 1, "tags": ["a", "b"]}, {"_id": 2, "tags": "c"}])

    with pytest.raises(DuplicateKeyError) as caught:
        db.c.update_one({"_id": 2}, {"$set": {"tags": ["z", "b"]}})
    assert caught.value.details
    assert caught.value.details["keyPattern"] == {"tags": 1, "at.city": -1}
    assert caught.value.details["keyValue"] == {"tags": "b", "at.city": None}
    assert db.c.find_one({"_id": 2}) == {"_id": 2, "tags": "c"}


@pytest.mark.parametrize(
    ("options", "allowed", "refused"),
    [
        ({"sparse": True}, [{}, {}, {"a": None}], {"a": None}),
        (
            {"partialFilterExpression": {"live": True}},
            [{"a": 1}, {"a": 1}, {"a": 1, "live": True}],
            {"a": 1, "live": True},
        ),
        ({"collation": {"locale": "en", "strength": 2}}, [{"a": "e"}, {"a": "é"}], {"a": "E"}),
    ],
    ids=["sparse", "partial", "collation"],
)
def test_an_indexs_options_decide_what_is_a_duplicate(db, options, allowed, refused):
    db.c.create_index("a", unique=True, **options)
    db.c.insert_many(allowed)
    with fails_with(DUPLICATE_KEY):
        db.c.insert_one(refused)


def test_long_keys_are_found_and_sorted_by_their_ends(db):
    db.c.create_index("a")
    db.c.insert_many({"_id": n, "a": f"{LONG_TEXT}{n}"} for n in [3, 1, 4, 0, 2])

    assert ids(db.c.find({"a": f"{LONG_TEXT}4"})) == [4]
    assert ids(db.c.find().sort("a", -1).limit(3)) == [4, 3, 2]
    assert ids(db.c.find({"a": {"$gt": f"{LONG_TEXT}2"}}).sort("a")) == [3, 4]
    assert db.c.count_documents({"a": {"$lte": f"{LONG_TEXT}1"}}) == 2


def test_queries_read_only_the_keys_they_need_and_explain_says_so(db):
    db.c.insert_many({"_id": n, "a": n % 100, "b": n} for n in range(1000))
    db.c.create_index([("a", 1), ("b", -1)])
    db.c.create_index("b")

    for cursor, indexes, returned in [
        (db.c.find({"a": 7}), ["a_1_b_-1"], 10),
        (db.c.find({"a": {"$in": [1, 2]}, "b": {"$lt": 200}}), ["a_1_b_-1"], 4),
        (db.c.find({"$or": [{"a": 7}, {"b": {"$gt": 997}}]}), ["a_1_b_-1", "b_1"], 12),
        (db.c.find().sort("b", -1).limit(5), ["b_1"], 5),
        (db.c.find({"a": 7}).sort("b").limit(5), ["a_1_b_-1"], 5),
    ]:
        explained = cursor.explain()
        plan = stages(explained["queryPlanner"]["winningPlan"])
        assert [stage["indexName"] for stage in plan if stage["stage"] == "IXSCAN"] == indexes
        assert not {"SORT", "COLLSCAN"} & {stage["stage"] for stage in plan}
        assert explained["executionStats"]["nReturned"] == returned
        assert explained["executionStats"]["totalDocsExamined"] == returned

    scan = stages(db.c.find({"a": 7, "b": {"$lt": 9}}).explain()["queryPlanner"]["winningPlan"])[-1]
    assert scan["indexBounds"] == {"a": ["[7, 7]"], "b": ["(9, -inf]"]}


def test_a_hinted_wildcard_index_finds_arrays_by_type(db):
    db.c.create_index("$**")
    db.c.insert_many([{"_id": 1, "a": [[1]]}, {"_id": 2, "a": 1}, {"_id": 3, "a": [{"b": 1}]}])
    assert sorted(ids(db.c.find({"a": {"$type": "array"}}, hint="$**_1"))) == [1, 3]


def test_an_index_that_meets_its_first_array_is_read_anew_by_other_servers(db, start_server):
    other = start_server().client()[db.name]
    db.c.create_index("a")
    db.c.insert_one({"_id": 1, "a": 5})
    between = {"a": {"$gt": 4, "$lt": 6}}
    assert ids(other.c.find(between)) == [1]

    db.c.insert_one({"_id": 2, "a": [1, 9]})
    assert ids(other.c.find(between)) == [1, 2]
    assert other.c.count_documents({"a": {"$gt": 0}}) == 2


def test_a_build_under_concurrent_writers_misses_no_write(db):
    documents = 5000
    db.c.insert_many({"_id": n, "a": n} for n in range(documents))
    built = threading.Event()
    writing = threading.Barrier(4)

    def write(seed):
        chance = random.Random(seed)
        writing.wait()
        while not built.is_set():
            db.c.insert_one({"a": chance.randrange(documents)})
            db.c.update_one({"_id": chance.randrange(documents)}, {"$set": {"a": [-1, seed]}})
            db.c.delete_one({"_id": chance.randrange(documents)})

    with ThreadPoolExecutor(3) as pool:
        writers = [pool.submit(write, seed) for seed in range(3)]
        writing.wait()
        try:
            db.c.create_index("a")
        finally:
            built.set()
        for writer in writers:
            writer.result()

    assert db.command("validate", "c")["errors"] == []
    changed = db.c.count_documents({"a": -1}, hint={"$natural": 1})
    assert db.c.count_documents({"a": -1}, hint="a_1") == changed > 0


@pytest.mark.parametrize(
    ("bad", "code"),
    [
        ({"key": {"a": 1}, "unique": True}, DUPLICATE_KEY),
        ({"key": {"b": 1, "c": 1}}, CANNOT_INDEX_PARALLEL_ARRAYS),
        ({"key": {"a": "text"}, "prepareUnique": True}, NOT_IMPLEMENTED),
    ],
)
def test_a_failed_build_leaves_no_index(db, bad, code):
    db.c.insert_many([{"a": 1, "b": [1], "c": [2]}, {"a": 1.0}])
    good = {"key": {"b": 1}, "name": "good"}
    with fails_with(code):
        db.command("createIndexes", "c", indexes=[good, {"name": "bad", **bad}])
    assert list(db.c.index_information()) == ["_id_"]


def test_an_index_is_made_unique_in_two_steps(db):
    db.c.insert_many([{"_id": 1, "a": 1}, {"_id": 2, "a": 1}])
    db.c.create_index("a")
    db.command("collMod", "c", index={"name": "a_1", "prepareUnique": True})
    with fails_with(DUPLICATE_KEY):
        db.c.insert_one({"a": 1})

    with pytest.raises(OperationFailure) as caught:
        db.command("collMod", "c", index={"name": "a_1", "unique": True})
    assert caught.value.code == CANNOT_CONVERT_INDEX_TO_UNIQUE
    assert caught.value.details
    assert caught.value.details["violations"] == [{"ids": [1, 2]}]

    db.c.delete_one({"_id": 2})
    db.command("collMod", "c", index={"name": "a_1", "unique": True})
    assert db.c.index_information()["a_1"] == {"v": 2, "key": [("a", 1)], "unique": True}
    with fails_with(DUPLICATE_KEY):
        db.c.insert_one({"a": 1})

    db.command("collMod", "c", index={"name": "a_1", "forceNonUnique": True})
    db.c.insert_one({"a": 1})


def test_expired_documents_are_deleted(db, start_server):
    now = datetime.now(UTC)
    old = now - timedelta(hours=2)
    db.c.create_index("at", expireAfterSeconds=3600, partialFilterExpression={"keep": False})
    times = {"old": old, "new": now, "both": [now, old], "text": str(old)}
    db.c.insert_many({"_id": name, "at": at, "keep": False} for name, at in times.items())
    db.c.insert_one({"_id": "kept", "at": old, "keep": True})

    start_server("--ttl-period-seconds", "1")
    wait_until(lambda: db.c.count_documents({}) < 5, "documents expire")
    assert ids(db.c.find()) == ["new", "text", "kept"]


@pytest.mark.parametrize("period", [0, 3600])
def test_the_period_of_expiry_changes_at_run_time(db, start_server, period):
    db.c.create_index("at", expireAfterSeconds=0)
    db.c.insert_one({"at": datetime(2000, 1, 1)})
    admin = start_server("--ttl-period-seconds", str(period)).client().admin
    with fails_with(BAD_VALUE):
        admin.command("setParameter", ttlMonitorSleepSecs=0)
    assert admin.command("setParameter", ttlMonitorSleepSecs=1)["was"] == period
    assert admin.command("getParameter", ttlMonitorSleepSecs=1)["ttlMonitorSleepSecs"] == 1
    wait_until(lambda: db.c.count_documents({}) == 0, "the document expires")


def test_sql_index_keeps_a_btree_on_each_of_the_fields_columns(db, sql):
    def indexed_columns():
        statement = """SELECT tablename, substring(indexdef FROM '\\((.*)\\)') FROM pg_indexes
                       WHERE schemaname = %s AND indexdef NOT LIKE '%%UNIQUE%%' ORDER BY 1, 2"""
        return sql(statement, db.name)

    db.book.insert_one({"author": {"name": "Herbert"}, "year": 1965})
    db.book.create_index("year")
    db.book.create_index("author.name", sqlIndex=True)
    assert indexed_columns() == [("book_author", "name_s")]

    db.book.insert_one({"author": {"name": 7}})
    wait_until(lambda: ("book_author", "name_i") in indexed_columns(), "the new column has one")
    db.book.drop_index("author.name_1")
    assert indexed_columns() == []
