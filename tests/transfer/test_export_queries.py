"""`shale export --queries`: one result that holds what some query needs."""

import json

import bson
import pytest
from bson import json_util

from support.files import raw
from support.random_documents import KEYS, PLAIN, Generator

CUSTOMERS = [
    {"_id": 1, "name": "Ada", "vip": True, "orders": [{"n": 1, "sum": 5}, {"n": 2, "sum": 500}]},
    {"_id": 2, "name": "Bob", "orders": [{"n": 3, "sum": 900}], "address": {"city": "Oslo"}},
    {"_id": 3, "name": "Cy", "address": {"city": "Rome"}, "log": [{"at": 1}]},
]


@pytest.fixture
def export(files):
    files.db.c.insert_many(CUSTOMERS)

    def run(*queries, flags=(), status=0):
        name = files.write("queries.json", json.dumps(queries))
        return files.export("c", "--queries", name, *flags, status=status)

    return run


def documents(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_a_condition_prunes_the_branches_that_only_its_query_reads(export):
    result = export(
        {"filter": {"vip": True}, "fields": ["name", "orders.n"]},
        {"filter": {"address.city": "Oslo"}, "fields": {"name": 1, "address": 1, "_id": 0}},
    )
    assert documents(result) == [
        {"_id": 1, "name": "Ada", "orders": [{"n": 1}, {"n": 2}]},
        {"name": "Bob", "address": {"city": "Oslo"}},
    ]


def test_an_element_stays_if_some_query_needs_it(export):
    result = export(
        {"fields": ["orders.n"], "elements": {"orders": {"sum": {"$gt": 100}}}},
        {"filter": {"vip": True}, "fields": ["orders.sum"]},
    )
    assert documents(result) == [
        {"_id": 1, "orders": [{"sum": 5}, {"n": 2, "sum": 500}]},
        {"_id": 2, "orders": [{"n": 3}]},
        {"_id": 3},
    ]


def test_tables_that_no_query_needs_are_not_read(export, files, postgres):
    queries = [{"fields": ["name"]}, {"filter": {"address.city": "Oslo"}, "fields": ["orders"]}]
    tables = export(*queries, flags=["--explain"]).stdout.splitlines()[1:]
    assert sorted(name.strip().split(".")[-1] for name in tables) == ["c", "c_address", "c_orders"]
    with postgres.transaction():
        postgres.execute(f"LOCK TABLE {files.db.name}.c_log")
        assert len(documents(export(*queries))) == 3


def test_conditions_compare_under_the_collections_collation(files):
    files.db.create_collection("c", collation={"locale": "en", "strength": 2})
    files.db.c.insert_one({"_id": 1, "name": "ADA", "a": 1})
    name = files.write("q.json", "{filter: {name: 'ada'}, fields: ['a']}\n{fields: ['_id']}")
    assert documents(files.export("c", "--queries", name)) == [{"_id": 1, "a": 1}]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"filters": {}}, "query 2: a query has the form"),
        ({"fields": {"log": 0}}, "lists the paths to keep"),
        ({"filter": {"a": {"$nope": 1}}}, "$nope"),
        ({"fields": ["name"], "elements": {"orders": {}}}, "an array among the fields"),
    ],
)
def test_a_wrong_query_is_refused(export, query, message):
    assert message in export({}, query, status=1).stderr


@pytest.mark.parametrize("seed", range(2))
def test_each_document_is_the_projection_of_the_queries_that_find_it(files, seed):
    generator = Generator(seed, PLAIN)
    collection = files.db.c
    collection.insert_many({"_id": n} | generator.document(2) for n in range(40))
    paths = KEYS + [f"{a}.{b}" for a in KEYS for b in KEYS]
    for _ in range(12):
        queries = [
            {"filter": generator.filter(1), "fields": generator.sample(paths, 2)} for _ in range(3)
        ]
        text = json_util.dumps(queries, json_options=json_util.CANONICAL_JSON_OPTIONS)
        files.export("c", "--queries", files.write("q.json", text), "--out", "out.bson")

        needed = {}
        for query in queries:
            for found in collection.find(query["filter"], {"_id": 1}):
                needed.setdefault(found["_id"], set()).update(query["fields"])
        expected = []
        for key, fields in sorted(needed.items()):
            outermost = [f for f in fields if "." not in f or f.split(".")[0] not in fields]
            expected += raw(collection, filter={"_id": key}, projection=outermost)
        options = bson.CodecOptions(bson.raw_bson.RawBSONDocument)
        written = bson.decode_all((files.folder / "out.bson").read_bytes(), options)
        assert [bytes(document.raw) for document in written] == expected, text
