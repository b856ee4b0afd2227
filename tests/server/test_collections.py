"""Whole collections: validators, caps, pins, renaming, statistics and checks."""

import hashlib
import os
import shutil
from datetime import UTC, datetime
from functools import partial

import bson
import pytest
from pymongo import CursorType
from pymongo.errors import WriteError

from support.errors import BAD_VALUE, fails_with
from support.process import wait_until

INDEX_NOT_FOUND = 27
NAMESPACE_EXISTS = 48
INVALID_OPTIONS = 72
VALIDATION_FAILED = 121
CAPPED_POSITION_LOST = 136
NOT_IMPLEMENTED = 238
DUPLICATE_KEY = 11000


def test_a_validator_refuses_writes_and_says_why(db):
    db.create_collection("c", validator={"n": {"$gte": 0}})
    db.c.insert_one({"_id": 1, "n": 0})

    with pytest.raises(WriteError) as caught:
        db.c.update_one({"_id": 1}, {"$inc": {"n": -1}})
    assert caught.value.code == VALIDATION_FAILED
    assert caught.value.details
    assert caught.value.details["errInfo"]["failingDocumentId"] == 1
    db.c.insert_one({"_id": 2, "n": -1}, bypass_document_validation=True)
    assert list(db.c.find()) == [{"_id": 1, "n": 0}, {"_id": 2, "n": -1}]
    assert db.command("validate", "c")["nNonCompliantDocuments"] == 1


def test_a_validator_sees_the_time_of_each_write(db):
    db.create_collection("c", validator={"$expr": {"$lte": ["$at", "$$NOW"]}})
    db.c.insert_one({"at": datetime(2000, 1, 1)})
    db.c.insert_one({"at": datetime.now(UTC)})
    with fails_with(VALIDATION_FAILED):
        db.c.insert_one({"at": datetime(9999, 1, 1)})


def test_a_changed_validator_binds_other_servers_at_once(db, start_server):
    other = start_server().client()[db.name]
    other.c.insert_one({"_id": 1})

    db.command("collMod", "c", validator={"n": {"$exists": True}}, validationLevel="moderate")
    with fails_with(VALIDATION_FAILED):
        other.c.insert_one({"_id": 2})
    other.c.update_one({"_id": 1}, {"$set": {"still": "without n"}})

    db.command("collMod", "c", validationAction="warn")
    other.c.insert_one({"_id": 2})
    db.command("collMod", "c", validator={})
    assert db.c.options() == {"validationLevel": "moderate", "validationAction": "warn"}


def test_a_refused_coll_mod_changes_nothing(db):
    db.c.create_index("a")
    with fails_with(BAD_VALUE):
        db.command("collMod", "c", index={"name": "a_1", "hidden": True}, validator={"$no": 1})
    with fails_with(INDEX_NOT_FOUND):
        db.command("collMod", "c", index={"name": "b_1", "hidden": True}, validator={"a": 1})
    assert db.c.options() == {}
    assert "hidden" not in db.c.index_information()["a_1"]


def test_queryable_encryption_is_refused(db):
    with fails_with(NOT_IMPLEMENTED, "encryption"):
        db.command("create", "c", encryptedFields={"fields": []})
    assert db.list_collection_names() == []


def test_a_tailable_cursor_follows_a_capped_collection_until_it_is_overtaken(db):
    db.create_collection("c", capped=True, size=100_000, max=3)
    db.c.insert_many({"_id": n} for n in [9, 8, 7, 6])
    session = db.client.start_session()
    tail = db.c.find(cursor_type=CursorType.TAILABLE, session=session)
    assert [document["_id"] for document in tail] == [8, 7, 6]

    db.c.insert_many({"_id": n} for n in [5, 4])
    assert [document["_id"] for document in tail] == [5, 4]
    assert tail.alive

    db.c.insert_many({"_id": n} for n in [3, 2, 1, 0])
    with fails_with(CAPPED_POSITION_LOST):
        db.command("getMore", bson.Int64(tail.cursor_id), collection="c", session=session)


def test_a_pin_moves_documents_between_columns_and_overflow(db, sql):
    def has_rows_with_a_colour(count):
        return sql(f"SELECT count(colour_s) FROM {db.name}.c_attrs") == [(count,)]

    documents = [{"_id": n, "attrs": {"colour": "red", "n": n}} for n in range(20)]
    db.c.insert_many(documents)
    assert has_rows_with_a_colour(20)

    for storage, rows in [("whole", 0), ("columns", 20)]:
        pin = {"path": "attrs", "storage": storage}
        db.command("collMod", "c", pin=pin)
        assert db.c.options() == {"pins": [pin]}
        wait_until(partial(has_rows_with_a_colour, rows), "the documents have moved")
        assert list(db.c.find({"attrs.colour": "red"})) == documents

    db.command("collMod", "c", pin={"path": "attrs", "storage": "auto"})
    assert db.c.options() == {}


def test_pins_given_to_create_hold_from_the_first_document(db, sql):
    pins = [{"path": "blob", "storage": "whole"}, {"path": "year.2024", "storage": "columns"}]
    db.command("create", "c", pin=pins)
    db.c.insert_one({"_id": 1, "blob": {"a": 1}, "year": {"2024": 5}})
    paths = sql("SELECT path FROM shale.columns WHERE database = %s ORDER BY 1", db.name)
    assert paths == [("_id",), ("year",), ("year.2024",)]

    with fails_with(INVALID_OPTIONS):
        db.command("collMod", "c", pin={"path": "blob.a", "storage": "columns"})
    with fails_with(BAD_VALUE):
        db.command("collMod", "c", pin={"path": "blob", "storage": "elsewhere"})
    db.command("create", "restored", **db.c.options())
    assert db.restored.options() == {"pins": pins}


def test_a_renamed_collection_keeps_its_indexes_and_its_tables_follow(db, sql):
    db.old.insert_one({"_id": 1, "a": {"b": 2}})
    db.old.create_index("a.b", unique=True)
    db.new.insert_one({"_id": "in the way"})

    with fails_with(NAMESPACE_EXISTS):
        db.old.rename("new")
    db.old.rename("new", dropTarget=True)
    assert db.list_collection_names() == ["new"]
    assert sql(f"SELECT b_i FROM {db.name}.new_a") == [(2,)]
    with fails_with(DUPLICATE_KEY):
        db.new.insert_one({"a": {"b": 2}})


def test_sizes_and_hashes_are_those_of_the_documents_bytes(db):
    documents = [{"_id": n, "text": "x" * n} for n in range(10)]
    encoded = [bson.encode(document) for document in documents]
    db.c.insert_many(reversed(documents))
    db.command("create", "v", viewOn="c")
    size = sum(map(len, encoded))

    stats = db.command("collStats", "c")
    assert (stats["count"], stats["size"], list(stats["indexSizes"])) == (10, size, ["_id_"])
    stats = db.command("dbStats", scale=2)
    assert (stats["collections"], stats["views"], stats["dataSize"]) == (1, 1, size / 2)
    part = db.command("dataSize", db.c.full_name, min={"_id": 2}, max={"_id": 5})
    assert (part["numObjects"], part["size"]) == (3, sum(map(len, encoded[2:5])))
    assert db.command("dbHash")["collections"] == {"c": hashlib.md5(b"".join(encoded)).hexdigest()}


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        ("DELETE FROM {}.c_tags WHERE seq = 0", "array positions"),
        ("UPDATE {}.c SET tags_e = NULL", "no parent row"),
        ("UPDATE {}.c SET _id_i = 2", "index _id_"),
        ("UPDATE {}.c SET n_i = 6", "index n_1"),
    ],
)
def test_validate_finds_rows_damaged_through_sql(db, sql, damage, complaint):
    db.c.insert_one({"_id": 1, "n": 5, "tags": ["a", "b"]})
    db.c.create_index("n")
    assert db.command("validate", "c")["valid"]

    sql(damage.format(db.name))
    report = db.command("validate", "c")
    assert not report["valid"]
    assert complaint in " ".join(report["errors"])


@pytest.mark.parametrize("command", [{"reIndex": "c"}, {"validate": "c", "repair": True}])
def test_index_keys_can_be_made_anew(db, sql, command):
    db.c.insert_one({"_id": 1, "n": 5})
    db.c.create_index("n")
    sql(f"UPDATE {db.name}.c SET n_i = 6")
    assert db.c.find_one({"n": 6}) is None

    db.command(command)
    assert db.c.find_one({"n": 6}) == {"_id": 1, "n": 6}
    assert db.command("validate", "c")["valid"]


def test_compact_gives_back_the_space_of_deleted_documents(db):
    db.c.insert_many({"_id": n, "text": "x" * 500} for n in range(200))
    db.c.delete_many({"_id": {"$gt": 0}})
    before = db.command("collStats", "c")["storageSize"]

    # Another session's snapshot can keep the rows for a moment.
    wait_until(lambda: db.command("compact", "c")["bytesFreed"], "space is freed")
    assert db.command("collStats", "c")["storageSize"] < before
    assert db.c.count_documents({}) == 1


def test_only_a_private_cluster_reports_its_disk(db, tmp_path, client_without_pushdown):
    assert "fsTotalSize" not in client_without_pushdown[db.name].command("dbStats")
    if "SHALE_TEST_POSTGRES" not in os.environ:
        stats = db.command("dbStats", scale=1024)
        assert stats["fsTotalSize"] == shutil.disk_usage(tmp_path).total / 1024
        assert 0 < stats["fsUsedSize"] < stats["fsTotalSize"]
