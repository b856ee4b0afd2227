"""A small store with most kinds of stored data, and a description of what a store shows.

It has no sharded collection or HNSW index, which need extensions, and no SQL role that is
unrestricted or has a schema. unfinished_work.py adds a kept count, and what a killed server leaves.
"""

import datetime
import uuid
from typing import Any

import bson
from bson import Binary, Code, Decimal128, Int64, MaxKey, MinKey, ObjectId, Regex, Timestamp
from bson.raw_bson import RawBSONDocument
from pymongo import MongoClient
from pymongo.database import Database

from support.access import PASSWORD, privilege
from support.changes import drain, watch
from support.postgres import query
from support.process import HAS_S2, Server

# The change log of a dump must still be there many years later.
FLAGS = ("--change-retention-seconds", "2000000000", "--protect-tables")
# It belongs to the cluster, so populate() needs one without it, and a restore one with it.
SQL_ROLE = "shale_sample_reader"
TIME_LIMIT = {"readOperations": 600_000}
RAW = bson.CodecOptions(document_class=RawBSONDocument)
DAY = datetime.datetime(2024, 2, 29, 12, 30)

EVERY_TYPE = {
    "_id": ObjectId("65e0789c0000000000000001"),
    "string": "Dün€",
    "int": 1,
    "long": Int64(2**53 + 1),
    "double": -0.0,
    "decimal": Decimal128("1.0E+3"),
    "bool": True,
    "date": DAY,
    "uuid": Binary.from_uuid(uuid.UUID(int=7)),
    "binary": b"\0\xff",
    "null": None,
    "rare": [Regex("^a", "i"), Code("f()"), Timestamp(1, 2), MinKey(), MaxKey(), "a\0b"],
    "nested": {"empty": {}, "list": [[1, [2]], {"v": 1}, []]},
    "map": {"1234567": {"a": 1}},
}
INDEXES: list[tuple[Any, dict[str, Any]]] = [
    ("name", {"sqlIndex": True}),
    ([("year", -1), ("tags", 1)], {}),
    ("isbn", {"unique": True, "sparse": True}),
    ("price", {"partialFilterExpression": {"price": {"$gt": 5}}}),
    ("author.name", {"collation": {"locale": "de", "strength": 1}}),
    ("added", {"expireAfterSeconds": 2_000_000_000}),
    ([("shelf", "hashed")], {}),
    ("author.$**", {}),
    ("blurb", {}),
    ("stock", {"hidden": True}),
]
# More keys than the catalog lists for one table.
WIDTH = 600
SQL_TABLES = """
    CREATE TABLE public.invoice (id integer PRIMARY KEY, customer text);
    CREATE TABLE public.line (invoice int, no int, price numeric, PRIMARY KEY (invoice, no));
    INSERT INTO public.invoice VALUES (1, 'Ann');
    INSERT INTO public.line VALUES (1, 1, 4.50), (1, 2, 12)"""
LINES = {"table": "line", "on": {"invoice": "id"}, "array": True, "fields": {"price": "price"}}
MAPPING = {"table": "invoice", "fields": {"customer": "customer", "lines": LINES}}


def book(number: int) -> dict[str, Any]:
    return {
        "_id": number,
        "name": f"Book {number}",
        "year": 1960 + number if number % 2 else str(1960 + number),
        "tags": ["a", f"tag {number}"],
        "isbn": f"isbn-{number}",
        "price": number * 2.5,
        "author": {"name": ["Ärger", "arger", "Zorn"][number % 3]},
        "added": DAY,
        "shelf": number,
        "blurb": "long " * 600 if number == 1 else "short",
    }


def populate_searches(shop: Database) -> None:
    shop.notes.insert_one({"_id": 1, "text": "Baking loaves", "at": [3, 4]})
    shop.notes.create_index({"text": "text"})
    shop.notes.create_index({"at": "2d"})
    shop.embeddings.insert_many(
        [{"_id": 1, "v": [1, 0], "kind": "a", "text": "Baking loaves"}, {"_id": 2, "v": [3, 4]}]
    )
    vector = {"type": "vector", "path": "v", "numDimensions": 2, "similarity": "cosine"}
    definition = {"fields": [vector, {"type": "filter", "path": "kind"}]}
    shop.embeddings.create_search_index(
        {"name": "vectors", "type": "vectorSearch", "definition": definition}
    )
    shop.embeddings.create_search_index({"definition": {"mappings": {"dynamic": True}}})
    if HAS_S2:
        road = {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}
        shop.places.insert_many([{"_id": 1, "at": road}, {"_id": 2, "at": [0.5, 0.6]}])
        shop.places.create_index({"at": "2dsphere"})


def populate_special_cases(special: Database) -> None:
    special.large.insert_many([{"_id": 1, "text": "long " * 2000}, {"_id": 2}])
    special.wide.insert_one({"_id": 1} | {f"k{number}": number for number in range(WIDTH)})
    special.create_collection("pinned", pin={"path": "payload", "storage": "whole"})
    special.pinned.insert_one({"_id": 1, "payload": {"a": 1}})


def populate(server: Server) -> dict[str, Any]:
    """Returns a resume token from before the changes to shop.orders."""
    client = server.client()
    shop = client.shop
    shop.types.insert_many([EVERY_TYPE, {"int": "other", "_id": {"a": 1}, "string": 2}])
    shop.book.insert_many(book(number) for number in range(1, 5))
    for keys, options in INDEXES:
        shop.book.create_index(keys, **options)
    shop.create_collection("checked", validator={"$jsonSchema": {"required": ["n"]}})
    shop.create_collection("words", collation={"locale": "en", "strength": 2})
    shop.words.insert_one({"_id": "Word"})
    shop.create_collection("log", capped=True, size=10_000, max=2)
    shop.log.insert_many({"_id": number} for number in range(3))
    shop.create_collection("cheap", viewOn="book", pipeline=[{"$match": {"price": {"$lt": 5}}}])
    populate_searches(shop)
    series = {"timeField": "at", "metaField": "sensor"}
    shop.create_collection("readings", timeseries=series)
    shop.readings.insert_many({"at": DAY, "sensor": sensor, "value": 1.5} for sensor in "ab")
    shop.create_collection("clustered", clusteredIndex={"key": {"_id": 1}, "unique": True})
    shop.clustered.insert_many([{"_id": 2}, {"_id": 1}])
    folded = shop.create_collection("folded", layout="folded")
    folded.insert_many([EVERY_TYPE, book(2), {"_id": 3, "tags": [1, 2.5, None], "author": [{}]}])
    folded.create_index("tags")
    query(server.postgres, SQL_TABLES)
    shop.create_collection("mapped", mapping=MAPPING)
    shop.create_collection("shared", mapping=MAPPING | {"writable": True, "watchable": True})
    with client.start_session() as session, session.start_transaction():
        client["Other-DB"]["made in a transaction"].insert_one({"_id": 1}, session=session)

    shop.command("createSqlViews", sqlCollation="default")  # which every PostgreSQL has
    restrictions = {"hide": {"book": ["isbn"]}, "filter": {"book": {"shelf": {"$lte": 2}}}}
    shop.command("createSqlRole", SQL_ROLE, pwd=PASSWORD, **restrictions)
    populate_special_cases(client.special)
    client.admin.command("setClusterParameter", {"defaultMaxTimeMS": TIME_LIMIT})

    shop.command("createRole", "clerk", privileges=[privilege("shop", "book", "find")], roles=[])
    shop.command("createUser", "ann", pwd=PASSWORD, roles=["clerk"], customData={"desk": 4})

    shop.create_collection("orders", changeStreamPreAndPostImages={"enabled": True})
    with watch(shop.orders) as stream:
        token = dict(stream.resume_token)
        shop.orders.insert_many([{"_id": 1, "n": 1}, {"_id": 2}])
        shop.orders.update_one({"_id": 1}, {"$inc": {"n": 1}})
        shop.orders.delete_one({"_id": 2})
        assert len(drain(stream)) == 4
    return token


def describe(client: MongoClient, token: dict[str, Any]) -> dict[str, Any]:
    """Documents are given as their bytes."""
    collections = {}
    for database in client.list_databases():
        for entry in client[database["name"]].list_collections():
            collection = client[database["name"]].get_collection(entry["name"], RAW)
            is_view = entry["type"] != "collection"
            collections[collection.full_name] = {
                "entry": entry,
                "indexes": [] if is_view else [i.to_dict() for i in collection.list_indexes()],
                "documents": [bytes(document.raw) for document in collection.find()],
            }
    images = {"full_document": "whenAvailable", "full_document_before_change": "whenAvailable"}
    with watch(client.shop.orders, resume_after=token, **images) as stream:
        events = drain(stream)
    return {
        "collections": collections,
        "users": client.shop.command("usersInfo", 1)["users"],
        "roles": client.shop.command("rolesInfo", 1, showPrivileges=True)["roles"],
        "events": events,
    }
