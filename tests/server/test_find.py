"""The options of find whose answers cannot be recorded from mongod, and explain."""

import pytest
from pymongo import CursorType

from support.errors import fails_with
from support.plans import stage_names

NOT_IMPLEMENTED = 238


@pytest.fixture
def books(db):
    db.books.insert_many({"_id": n, "year": 1990 + n % 5, "tags": ["a", n]} for n in range(20))
    return db.books


def explain(collection, verbosity="executionStats", command="find", **options):
    return collection.database.command(
        "explain", {command: collection.name, **options}, verbosity=verbosity
    )


def test_explain_shows_the_stages_and_the_sql(books):
    reply = explain(
        books, filter={"year": 1991}, sort={"year": 1}, skip=1, limit=2, projection={"year": 1}
    )
    planner = reply["queryPlanner"]
    assert stage_names(planner["winningPlan"]) == [
        "PROJECTION_SIMPLE",
        "LIMIT",
        "SKIP",
        "SORT",
        "COLLSCAN",
    ]
    assert planner["shale"]["tables"] == ["books"]
    assert "year_i" in planner["shale"]["sql"][0]
    assert planner["shale"]["recheck"] is False
    assert reply["executionStats"]["nReturned"] == 2


def test_explain_shows_the_index_and_how_much_of_it_was_read(books):
    books.create_index("year")
    reply = explain(books, filter={"year": {"$gt": 1993}})
    scan = reply["queryPlanner"]["winningPlan"]["inputStage"]
    assert (scan["stage"], scan["indexName"]) == ("IXSCAN", "year_1")
    assert scan["indexBounds"] == {"year": ["(1993, inf]"]}
    assert reply["executionStats"]["totalKeysExamined"] == 4


def test_explain_calls_the_id_index_unique(books):
    books.create_index("year")
    for name, is_unique in [("_id_", True), ("year_1", False)]:
        plan = explain(books, hint=name)["queryPlanner"]["winningPlan"]
        assert plan["inputStage"]["isUnique"] is is_unique


def test_only_the_higher_verbosities_run_the_query(books):
    failing = {"$expr": {"$divide": [1, "$_id"]}}
    assert "executionStats" not in explain(books, "queryPlanner", filter=failing)
    with fails_with(2):
        explain(books, filter=failing)


def test_explain_of_count_reports_the_count(books):
    top = explain(books, command="count", query={"year": 1990})["executionStats"]["executionStages"]
    assert (top["stage"], top["nCounted"]) == ("COUNT", 4)


def test_queries_that_differ_in_constants_have_one_shape(books):
    def shape(query):
        reply = explain(books, "queryPlanner", filter=query)
        return reply["queryShapeHash"], reply["queryPlanner"]["planCacheShapeHash"]

    assert shape({"year": 1}) == shape({"year": {"$eq": 2.5}})
    assert not set(shape({"year": 1})) & set(shape({"year": {"$gt": 1}}))


def test_record_ids_follow_natural_order(books):
    shown = list(books.find({}, {"year": 1}, show_record_id=True))
    assert list(shown[0]) == ["_id", "year", "$recordId"]
    ids = [book["$recordId"] for book in shown]
    assert ids == sorted(set(ids))
    projected = books.find({}, {"_id": 0, "tags": 0, "year": {"$meta": "recordId"}})
    assert list(projected) == [{"year": record_id} for record_id in ids]


def test_return_key_gives_the_key_of_the_index_that_is_used(books):
    books.create_index([("year", 1), ("absent", -1)])
    keys = books.find({"year": 1990}, return_key=True, limit=1)
    assert list(keys) == [{"year": 1990, "absent": None}]
    books.create_index("tags")
    with fails_with(NOT_IMPLEMENTED):
        list(books.find({"tags": 3}, return_key=True))


def test_a_tailable_cursor_needs_a_document_to_start_from(db):
    log = db.create_collection("log", capped=True, size=4096)
    dead = log.find(cursor_type=CursorType.TAILABLE)
    assert list(dead) == []
    assert not dead.alive

    log.insert_one({"_id": 1})
    tail = log.find({}, {"_id": 1}, cursor_type=CursorType.TAILABLE)
    assert list(tail) == [{"_id": 1}]
    log.insert_one({"_id": 2, "text": "later"})
    assert list(tail) == [{"_id": 2}]


def test_server_side_javascript_is_refused(db):
    with fails_with(NOT_IMPLEMENTED):
        db.books.find_one({"$where": "true"})


@pytest.mark.parametrize("hint", ["_id_", {"$natural": 1}])
def test_a_huge_batch_size_returns_everything(db, hint):
    # Large enough to be read in several batches.
    db.c.insert_many([{"_id": n, "text": "x" * 700_000} for n in range(5)])
    reply = db.command("find", "c", hint=hint, batchSize=2**62, maxTimeMS=5000)
    assert [document["_id"] for document in reply["cursor"]["firstBatch"]] == [*range(5)]
