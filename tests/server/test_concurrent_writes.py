"""Writers that race lose nothing, hand nothing out twice, and see no error."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import Any, TypeVar

import pytest
from pymongo import UpdateOne
from pymongo.database import Database

Document = dict[str, Any]
T = TypeVar("T")

WRITERS = 6


def race(work: Callable[[int], T]) -> list[T]:
    """Runs work(0), work(1)... at once, and raises what any of them raised."""
    start = threading.Barrier(WRITERS)

    def run(writer: int) -> T:
        start.wait()
        return work(writer)

    with ThreadPoolExecutor(WRITERS) as pool:
        return list(pool.map(run, range(WRITERS)))


def test_concurrent_updates_of_one_document_all_count(db: Database[Document]) -> None:
    db.c.insert_one({"_id": 1, "n": 0, "inner": {"n": 0}, "log": []})

    def work(writer: int) -> None:
        for _ in range(15):
            change = {"$inc": {"n": 1, "inner.n": 1}, "$push": {"log": writer}}
            after = db.c.find_one_and_update({"_id": 1}, change, return_document=True)
            # The three parts are in three tables, and must never be seen apart.
            assert after is not None
            assert after["n"] == after["inner"]["n"] == len(after["log"])

    race(work)
    [document] = db.c.find()
    assert document["n"] == document["inner"]["n"] == WRITERS * 15
    assert sorted(document["log"]) == sorted([*range(WRITERS)] * 15)


@pytest.mark.parametrize("key", ["_id", "email"])
def test_racing_upserts_on_a_unique_key_insert_once(db: Database[Document], key: str) -> None:
    if key != "_id":
        db.c.create_index(key, unique=True)

    def work(_: int) -> int:
        results = [db.c.update_one({key: k}, {"$inc": {"n": 1}}, upsert=True) for k in range(12)]
        return sum(result.upserted_id is not None for result in results)

    assert sum(race(work)) == 12
    assert sorted((each[key], each["n"]) for each in db.c.find()) == [
        (k, WRITERS) for k in range(12)
    ]


@pytest.mark.parametrize("indexed", [False, True], ids=["scan", "index"])
@pytest.mark.parametrize(
    "claim", [{"update": {"$set": {"job.state": "taken"}}}, {"remove": True}], ids=["mark", "take"]
)
def test_a_queue_hands_out_each_job_once_and_in_order(
    db: Database[Document], claim: Document, indexed: bool
) -> None:
    db.c.insert_many({"priority": i * 7 % 60, "job": {"state": "new"}} for i in range(60))
    if indexed:
        db.c.create_index([("job.state", 1), ("priority", -1)])
    command = {"findAndModify": "c", "query": {"job.state": "new"}, "sort": {"priority": -1}}

    def work(_: int) -> list[int]:
        taken = []
        while job := db.command(command | claim)["value"]:
            taken.append(job["priority"])
        # Losing a race for one job is no reason to report an empty queue.
        assert db.c.count_documents({"job.state": "new"}) == 0
        return taken

    shares = race(work)
    assert sorted(priority for share in shares for priority in share) == list(range(60))
    assert all(share == sorted(share, reverse=True) for share in shares)


def test_batches_that_lock_in_opposite_orders_all_succeed(db: Database[Document]) -> None:
    db.c.insert_many({"_id": i, "k": i, "n": 0} for i in range(20))

    def work(writer: int) -> None:
        keys = range(20) if writer % 2 else range(19, -1, -1)
        for field in ("_id", "k"):
            batch = [UpdateOne({field: key}, {"$inc": {"n": 1}}) for key in keys]
            assert db.c.bulk_write(batch).modified_count == 20
        assert db.c.update_many({}, {"$inc": {"n": 1}}).modified_count == 20

    race(work)
    assert [document["n"] for document in db.c.find()] == [WRITERS * 3] * 20


def test_batches_that_insert_the_same_keys_in_opposite_orders_insert_each_once(
    db: Database[Document],
) -> None:
    db.c.create_index("k", unique=True)

    def work(writer: int) -> int:
        keys = range(100) if writer % 2 else range(99, -1, -1)
        reply = db.command("insert", "c", documents=[{"k": key} for key in keys], ordered=False)
        assert [error["code"] for error in reply.get("writeErrors", [])] == [11000] * (
            100 - reply["n"]
        )
        return int(reply["n"])

    assert sum(race(work)) == 100
    assert sorted(document["k"] for document in db.c.find()) == list(range(100))


def test_concurrent_edits_in_place_all_count(db):
    db.c.insert_one({"_id": 1, "n": 0, "log": [-1]})

    def work(writer):
        for _ in range(30):
            db.c.update_one({"_id": 1}, {"$inc": {"n": 1}, "$push": {"log": writer}})

    race(work)
    stored = db.c.find_one()
    assert stored["n"] == 30 * WRITERS
    assert sorted(stored["log"]) == sorted([-1, *range(WRITERS)] + [*range(WRITERS)] * 29)
    assert db.command("validate", "c")["valid"]


def test_inserts_that_share_a_commit_each_get_their_own_answer(db):
    db.create_collection("c", validator={"valid": True})

    def work(writer):
        stored = []
        for number in range(60):
            document = {"_id": number, "by": {"writer": writer}, "valid": number % 7 != writer}
            errors = db.command("insert", "c", documents=[document]).get("writeErrors")
            if errors:
                assert errors[0]["code"] == (11000 if document["valid"] else 121)
            else:
                stored.append(document)
        return stored

    acknowledged = sorted(chain(*race(work)), key=lambda document: document["_id"])
    assert len(acknowledged) == 60
    assert list(db.c.find().sort("_id")) == acknowledged
