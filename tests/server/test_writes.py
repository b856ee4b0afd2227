"""What recorded cases cannot show of writes: the rows they touch, large ones, bulkWrite, GridFS."""

import operator
import random
from collections.abc import Callable
from typing import Any

import gridfs
import pytest
from pymongo import DeleteMany, InsertOne, ReplaceOne, UpdateMany, UpdateOne
from pymongo.database import Database
from pymongo.errors import ClientBulkWriteException, OperationFailure

from support.errors import fails_with

Document = dict[str, Any]
Sql = Callable[[str], list[tuple[Any, ...]]]

MEGABYTE = 1024 * 1024


@pytest.mark.parametrize(
    ("update", "written"),
    [
        ({"$set": {"n": 0, "address.city": "Oslo"}}, set()),
        ({"$inc": {"n": 1}}, {"c"}),
        ({"$set": {"address.city": "Bergen"}}, {"c", "c_address 0"}),
        ({"$set": {"tags.1": "x"}}, {"c", "c_tags 1"}),
        ({"$push": {"tags": "x"}}, {"c", "c_tags 3"}),
        ({"$pop": {"tags": 1}}, {"c"}),
    ],
    ids=str,
)
def test_an_update_writes_only_the_root_and_the_rows_it_changed(
    db: Database[Document], sql: Sql, update: Document, written: set[str]
) -> None:
    db.c.insert_one({"_id": 1, "n": 0, "address": {"city": "Oslo"}, "tags": ["a", "b", "c"]})
    # A row's xmin is the transaction that last wrote it.
    versions = f"""
        SELECT 'c', xmin::text FROM {db.name}.c
        UNION ALL SELECT 'c_address ' || rid, xmin::text FROM {db.name}.c_address
        UNION ALL SELECT 'c_tags ' || rid, xmin::text FROM {db.name}.c_tags"""
    before = {tuple(row) for row in sql(versions)}
    assert db.c.update_one({"_id": 1}, update).matched_count == 1
    assert {row[0] for row in sql(versions) if tuple(row) not in before} == written


def test_a_multi_update_changes_each_document_once_though_it_moves_in_the_index(
    db: Database[Document],
) -> None:
    db.c.create_index("n")
    db.c.insert_many({"n": n} for n in range(2500))
    assert db.c.update_many({"n": {"$gte": 0}}, {"$inc": {"n": 2500}}).modified_count == 2500
    assert sorted(db.c.distinct("n")) == list(range(2500, 5000))
    assert db.c.delete_many({"n": {"$gt": 2500}}).deleted_count == 2499


@pytest.mark.parametrize("ordered", [True, False])
def test_a_batch_by_a_unique_key_does_what_its_statements_do_in_turn(db, ordered):
    draw = random.Random(7)

    def statement(serial):
        key, other = draw.sample(range(12), 2)
        changes = [
            {"$inc": {"n": 1}},
            {"$set": {"key": key, "n": serial}},
            {"$set": {"key": other}},
            {"$set": {"key": [key, other]}},
            {"$set": {"second": other}},
            {"$inc": {"key.x": 1}},
            {"$unset": {"key": 1}},
        ]
        change = draw.choices(changes, [20, 10, 3, 1, 3, 1, 1])[0] | {
            "$setOnInsert": {"_id": serial}
        }
        return {"q": {"key": key}, "u": change, "upsert": draw.random() < 0.6}

    def update(name, statements, first=0):
        reply = db.command("update", name, updates=statements, ordered=ordered)
        errors = [(first + each["index"], each["code"]) for each in reply.get("writeErrors", [])]
        return reply["n"], reply["nModified"], errors

    for round_number in range(60):
        together, in_turn = names = [f"{name}{round_number // 4}" for name in "ab"]
        for name in names if round_number % 4 == 0 else []:
            db[name].create_index("key", unique=True)
            db[name].create_index("second", unique=True, sparse=True)
        statements = [statement(round_number * 8 + place) for place in range(8)]
        matched, modified, errors = 0, 0, []
        for place, one in enumerate(statements):
            if not (ordered and errors):
                counts = update(in_turn, [one], place)
                matched, modified, errors = map(operator.add, (matched, modified, errors), counts)
        assert update(together, statements) == (matched, modified, errors), statements
        assert list(db[together].find(sort=[("_id", 1)])) == list(
            db[in_turn].find(sort=[("_id", 1)])
        )


def test_a_batch_finds_a_key_that_an_earlier_statement_put_in_an_array(db):
    db.c.create_index("key", unique=True)
    db.c.insert_one({"_id": 0, "key": 1})
    first = UpdateOne({"key": 1}, {"$set": {"key": [1, 2]}})
    db.c.bulk_write([first, UpdateOne({"key": 2}, {"$set": {"found": True}})])
    assert db.c.find_one() == {"_id": 0, "key": [1, 2], "found": True}


def test_a_long_batch_reports_errors_by_their_own_positions(db: Database[Document]) -> None:
    updates = [{"q": {"_id": i}, "u": {"$set": {"n": i}}, "upsert": True} for i in range(1200)]
    updates[999]["u"] = updates[1100]["u"] = {"$unknown": {}}
    reply = db.command("update", "c", updates=updates, ordered=False)
    assert [error["index"] for error in reply["writeErrors"]] == [999, 1100]
    assert reply["upserted"] == [
        {"index": i, "_id": i} for i in range(1200) if i not in (999, 1100)
    ]


@pytest.mark.parametrize(
    ("update", "code"),
    [
        ({"$set": {"a.$[]": "x" * MEGABYTE}}, 10334),
        ({"$set": {"b": "x" * 15 * MEGABYTE}}, 10334),
        ({"$set": {".".join("d" * 190): 1}}, 15),
        ({"$set": {".".join("d" * 100_000): 1}}, 15),
    ],
    ids=["multiplied", "added", "deep", "endless"],
)
def test_an_update_past_a_limit_changes_nothing(
    db: Database[Document], update: Document, code: int
) -> None:
    document = {"_id": 1, "a": [0] * 500, "text": "x" * MEGABYTE}
    db.c.insert_one(document)
    with fails_with(code):
        db.c.update_one({}, update)
    assert list(db.c.find()) == [document]


@pytest.mark.parametrize(
    "write", [{"update": {"$inc": {"n": 1}}}, {"remove": True}], ids=["update", "remove"]
)
def test_find_and_modify_changes_nothing_if_its_projection_fails(
    db: Database[Document], write: Document
) -> None:
    db.c.insert_one({"_id": 1, "n": 0})
    with pytest.raises(OperationFailure, match="divide"):
        db.command("findAndModify", "c", fields={"x": {"$divide": [1, "$n"]}}, **write)
    assert list(db.c.find()) == [{"_id": 1, "n": 0}]


def test_explain_counts_what_a_write_would_do_and_does_none_of_it(db: Database[Document]) -> None:
    documents = [{"_id": i, "n": i % 2} for i in range(5)]
    db.c.insert_many(documents)

    def stage(**command: Any) -> Any:
        return db.command("explain", command)["executionStats"]["executionStages"]

    update = stage(update="c", updates=[{"q": {}, "u": {"$set": {"n": 2}}, "multi": True}])
    assert (update["stage"], update["nMatched"], update["nWouldModify"]) == ("UPDATE", 5, 5)
    assert stage(findAndModify="c", query={"n": 7}, update={}, upsert=True)["nWouldUpsert"] == 1
    assert stage(delete="c", deletes=[{"q": {"n": 1}, "limit": 0}])["nWouldDelete"] == 2
    assert list(db.c.find()) == documents


def test_bulk_write_reports_each_operation_across_collections(db: Database[Document]) -> None:
    a, b = db.a.full_name, db.b.full_name
    result = db.client.bulk_write(
        [
            InsertOne({"_id": 1, "n": 1}, namespace=a),
            InsertOne({"_id": 2, "n": 2}, namespace=a),
            UpdateOne({"_id": 7}, {"$set": {"n": 7}}, upsert=True, namespace=b),
            UpdateMany({}, {"$max": {"n": 2}}, namespace=a),
            ReplaceOne({}, {"last": True}, sort={"_id": -1}, namespace=a),
            DeleteMany({"n": 2}, namespace=a),
        ],
        verbose_results=True,
    )
    assert (result.inserted_count, result.upserted_count, result.deleted_count) == (2, 1, 1)
    assert (result.matched_count, result.modified_count) == (3, 2)
    assert result.update_results[2].upserted_id == 7
    assert result.delete_results[5].deleted_count == 1
    assert [*db.a.find(), *db.b.find()] == [{"_id": 2, "last": True}, {"_id": 7, "n": 7}]


@pytest.mark.parametrize(("ordered", "errors", "kept"), [(True, [1], [1]), (False, [1, 3], [1, 2])])
def test_bulk_write_stops_at_an_error_only_if_ordered(
    db: Database[Document], ordered: bool, errors: list[int], kept: list[int]
) -> None:
    name = db.c.full_name
    inserts = [InsertOne({"_id": key}, namespace=name) for key in (1, 1, 2)]
    with pytest.raises(ClientBulkWriteException) as failure:
        db.client.bulk_write(
            [*inserts, UpdateOne({}, {"$inc": {"_id": 1}}, namespace=name)], ordered=ordered
        )
    assert [error["idx"] for error in failure.value.details["writeErrors"]] == errors
    assert db.c.distinct("_id") == kept


def test_gridfs_stores_seeks_and_deletes_files(db: Database[Document]) -> None:
    bucket = gridfs.GridFSBucket(db)
    content = random.Random(1).randbytes(MEGABYTE)
    first = bucket.upload_from_stream("report", content, metadata={"version": 1})
    second = bucket.upload_from_stream("report", b"")
    assert bucket.open_download_stream(first).read() == content
    stream = bucket.open_download_stream(first)
    stream.seek(700_000)
    assert stream.read(100_000) == content[700_000:800_000]
    bucket.rename(second, "empty")
    bucket.delete(first)
    assert [(file.filename, file.read()) for file in bucket.find()] == [("empty", b"")]
    assert db.fs.chunks.count_documents({}) == 0


def test_an_update_that_makes_many_documents_large_is_written_in_parts(
    db: Database[Document], sql: Sql
) -> None:
    db.c.insert_many([{"_id": n, "text": ""} for n in range(20)])
    assert db.c.update_many({}, {"$set": {"text": "x" * 1_000_000}}).modified_count == 20
    parts = sql(f"SELECT min(length(text_s)) FROM {db.name}.c GROUP BY xmin::text")
    assert len(parts) > 1
    assert set(parts) == {(1_000_000,)}


def test_only_unjournalled_writes_commit_without_the_disk(db, sql):
    """The setting belongs to the connection, so no failure may leave it off for the next write."""
    db.c.insert_one({"_id": 0})
    sql(f"""
        CREATE TABLE {db.name}.seen (id integer, setting text);
        CREATE FUNCTION {db.name}.note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          INSERT INTO {db.name}.seen VALUES (NEW._id_i, current_setting('synchronous_commit'));
          RETURN NULL; END $$;
        CREATE CONSTRAINT TRIGGER note AFTER INSERT ON {db.name}.c INITIALLY DEFERRED
          FOR EACH ROW EXECUTE FUNCTION {db.name}.note()""")
    steps = [(1, False), (2, True), (3, False), (3, True), (4, True), (4, False), (5, False)]
    for number, journal in steps:
        db.command("insert", "c", documents=[{"_id": number}], writeConcern={"j": journal})
    seen = sql(f"SELECT setting FROM {db.name}.seen ORDER BY id")
    sql(f"DROP TABLE {db.name}.seen; DROP FUNCTION {db.name}.note CASCADE")
    assert seen == [("off",), ("on",), ("off",), ("on",), ("off",)]
