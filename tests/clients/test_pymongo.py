"""What applications do through PyMongo, with the inputs that have broken similar servers."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from bson import Int64
from pymongo import MongoClient, WriteConcern
from pymongo.database import Database
from pymongo.errors import DuplicateKeyError
from pymongo.server_api import ServerApi

from support.process import Server


@pytest.mark.parametrize("compressor", ["zlib", "zstd", "snappy"])
def test_compression(server: Server, db: Database, compressor: str) -> None:
    compressing = server.client(compressors=compressor)
    hello = compressing.admin.command("hello", compression=["lzma", compressor])
    assert hello["compression"] == [compressor]
    document = {"_id": 1, "text": "shale " * 100_000}
    compressing[db.name].c.insert_one(document)
    assert compressing[db.name].c.find_one() == document


def test_strict_stable_api(server: Server, db: Database) -> None:
    strict = server.client(server_api=ServerApi("1", strict=True))[db.name]
    strict.c.insert_many({"_id": number} for number in range(5))
    assert len(list(strict.c.find(batch_size=2))) == 5


def test_unacknowledged_write_is_applied(server: Server, db: Database) -> None:
    one_connection = server.client(maxPoolSize=1)[db.name]
    one_connection.c.with_options(write_concern=WriteConcern(w=0)).insert_one({"_id": 1})
    assert one_connection.c.find_one() == {"_id": 1}


def test_duplicate_key_names_the_key(db: Database) -> None:
    db.c.insert_one({"_id": 1})
    with pytest.raises(DuplicateKeyError) as caught:
        db.c.insert_one({"_id": 1.0})
    assert caught.value.details
    assert caught.value.details["keyValue"] == {"_id": 1}


@pytest.mark.parametrize(
    "fields", [{"s": "a\0b"}, {"hosts": {"db.example.org": True}}], ids=["NUL", "dotted key"]
)
def test_awkward_document_returns_and_is_found(db: Database, fields: dict) -> None:
    db.c.insert_many([{"_id": 1, **fields}, {"_id": 2, "s": "a"}])
    assert list(db.c.find(fields)) == [{"_id": 1, **fields}]


def test_nested_arrays_are_set(db: Database) -> None:
    db.c.insert_one({"_id": 1})
    db.c.update_one({}, {"$set": {"grid": [[1, 2], [], [[3]]]}})
    assert db.c.find_one() == {"_id": 1, "grid": [[1, 2], [], [[3]]]}


def test_find_and_modify_with_empty_fields_returns_the_whole(db: Database) -> None:
    db.c.insert_one({"_id": 1, "a": 1})
    reply = db.command("findAndModify", "c", remove=True, fields={})
    assert reply["value"] == {"_id": 1, "a": 1}


def test_database_sizes_are_int64(client: MongoClient, db: Database) -> None:
    db.c.insert_one({})
    reply = client.admin.command("listDatabases", filter={"name": db.name})
    assert type(reply["totalSize"]) is type(reply["databases"][0]["sizeOnDisk"]) is Int64


def test_clients_add_keys_to_a_new_collection_at_once(db: Database) -> None:
    documents = [{"_id": number, f"key{number}": number} for number in range(16)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(db.c.insert_one, documents))
    assert list(db.c.find(sort=[("_id", 1)])) == documents


def test_count_documents_is_one_sql_count(db: Database) -> None:
    db.c.insert_many({"n": number} for number in range(10))
    assert db.c.count_documents({}) == 10
    pipeline = [{"$match": {}}, {"$group": {"_id": 1, "n": {"$sum": 1}}}]
    plan = db.command("explain", {"aggregate": "c", "pipeline": pipeline, "cursor": {}})
    [statement] = plan["queryPlanner"]["shale"]["sql"]
    assert "count(*)" in statement
