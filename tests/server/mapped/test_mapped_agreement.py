"""A mapped collection answers as an ordinary one with the same documents does in memory."""

import uuid

import psycopg
import pytest
from bson import Binary, CodecOptions, Int64
from bson.raw_bson import RawBSONDocument

from support.random_tables import BRANCHES, COLUMNS, SUBDOCUMENTS, THING_FIELDS, Rows

RAW = CodecOptions(document_class=RawBSONDocument)
# Or the ordinary collection would answer some filters in the order of its index.
NATURAL = {"$natural": 1}

# A table, its key, and the _id that a row's values of it make.
KEYS = {
    "bigint": ("thing", ["id"], Int64),
    "text": ("thing", ["code"], str),
    "uuid": ("thing", ["token"], Binary.from_uuid),
    "composite": ("thing", ["shelf", "slot"], lambda shelf, slot: {"shelf": shelf, "slot": slot}),
    "view": ("thing_view", ["code"], str),
}


@pytest.fixture(scope="module")
def things(server, client):
    name = f"t{uuid.uuid4().hex[:12]}"
    with psycopg.connect(server.postgres, autocommit=True) as postgres:
        postgres.execute(f"CREATE SCHEMA {name}_sql; SET search_path = {name}_sql".encode())
        postgres.execute("SET timezone = 'UTC'")
        rows = Rows(1)
        with postgres.transaction():
            documents = rows.fill(postgres, 60)
        postgres.execute("ANALYZE place, thing, part, remark")
        yield name, postgres, rows, documents
        client.drop_database(name)
        postgres.execute(f"DROP SCHEMA {name}_sql CASCADE".encode())


@pytest.fixture(scope="module", params=KEYS)
def pair(request, things, client, client_without_pushdown):
    """The mapped collection, the ordinary one, and what makes up queries."""
    name, postgres, rows, documents = things
    table, key, make_id = KEYS[request.param]
    mapping = {"schema": f"{name}_sql", "table": table, "key": key, "fields": THING_FIELDS}
    mapped = client[name].create_collection(request.param, mapping=mapping, codec_options=RAW)
    columns = ", ".join(key)
    keys = postgres.execute(f"SELECT id, {columns} FROM thing ORDER BY {columns}".encode())
    whole = [{"_id": make_id(*values), **documents[number]} for number, *values in keys]
    # Kept whole, they need no tables of their own.
    pins = [{"path": path, "storage": "whole"} for path in ("place", "parts", "data")]
    ordinary = client_without_pushdown[name].create_collection(
        f"{request.param}_copy", pins=pins, codec_options=RAW
    )
    ordinary.insert_many(whole)
    rows.ids = [document["_id"] for document in whole]
    rows.seed(f"{request.param}")
    return mapped, ordinary, rows


def found(collection, **arguments):
    return [document.raw for document in collection.find(**arguments)]


def plan(collection, command, **arguments):
    explained = {command: collection.name, **arguments}
    reply = collection.database.command(
        "explain", explained, verbosity="queryPlanner", codec_options=RAW
    )
    return reply["queryPlanner"]


def test_documents_are_the_same_bytes_however_they_are_read(pair, client_without_pushdown):
    mapped, ordinary, rows = pair
    expected = found(ordinary)
    assert len(expected) == 60
    assert found(mapped, batch_size=2) == expected
    assert found(mapped, filter={"absent": None}, batch_size=2) == expected
    assert found(mapped, sort=[("$natural", -1)], batch_size=7) == expected[::-1]
    assert [mapped.find_one({"_id": key}).raw for key in rows.ids[::5]] == expected[::5]
    in_memory = client_without_pushdown[mapped.database.name].get_collection(mapped.name, RAW)
    assert found(in_memory, skip=3) == expected[3:]


def test_random_filters_agree(pair):
    mapped, ordinary, rows = pair
    filters = [rows.filter() for _ in range(120)]
    selective = 0
    for query in filters:
        expected = found(ordinary, filter=query, projection={"_id": 1}, hint=NATURAL)
        assert found(mapped, filter=query, projection={"_id": 1}) == expected, query
        counted = mapped.database.command("count", mapped.name, query=query)["n"]
        assert counted == len(expected), query
        selective += 0 < len(expected) < 60
    assert selective > len(filters) / 4
    assert sum(not plan(mapped, "find", filter=q)["shale"]["recheck"] for q in filters[:30]) > 10


def scalar_path(rows, branches):
    return ".".join(filter(None, [rows.choice([*branches, "", ""]), rows.choice(list(COLUMNS))]))


def test_random_sorts_slices_and_projections_agree(pair):
    mapped, ordinary, rows = pair
    for _ in range(25):
        paths = {scalar_path(rows, SUBDOCUMENTS) for _ in range(rows.randrange(3))}
        projected = rows.choice([scalar_path(rows, BRANCHES), rows.choice(BRANCHES)])
        arguments = {
            "filter": rows.choice([{}, rows.filter(0)]),
            "sort": [(path, rows.choice([1, -1])) for path in sorted(paths)],
            "projection": {projected: rows.randrange(2)},
            "skip": rows.choice([0, 0, 7]),
            "limit": rows.choice([0, 1, 20]),
            "batch_size": rows.choice([0, 9]),
        }
        assert found(mapped, **arguments) == found(ordinary, **arguments, hint=NATURAL), arguments


def test_random_conditions_on_unwound_arrays_agree(pair):
    mapped, ordinary, rows = pair
    for _ in range(15):
        conditions = [{f"parts.{path}": test} for path, test in rows.filter(0).items()]
        pipeline = [
            rows.choice([{"$match": {}}, {"$match": rows.filter(0)}, {"$skip": 20}]),
            {"$unwind": "$parts"},
            {"$match": {"$and": conditions}},
            {"$project": {"parts.small": 1}},
        ]
        expected = [part.raw for part in ordinary.aggregate(pipeline, hint=NATURAL)]
        assert [part.raw for part in mapped.aggregate(pipeline, batchSize=5)] == expected, pipeline


def test_random_groups_and_distinct_values_agree(pair):
    mapped, ordinary, rows = pair
    in_sql = 0
    for _ in range(25):
        unwound = rows.choice([[], ["place"], ["parts"], ["parts", "parts.remarks"]])
        branches = SUBDOCUMENTS + unwound
        keep = rows.choice([True, False])
        pipeline = [
            {"$match": rows.choice([{}, {}, rows.filter(0)])},
            *({"$unwind": {"path": f"${p}", "preserveNullAndEmptyArrays": keep}} for p in unwound),
            {
                "$group": {
                    "_id": "$" + scalar_path(rows, branches),
                    "n": {"$sum": 1},
                    "total": {"$sum": f"${rows.choice(branches)}.small"},
                    "most": {rows.choice(["$min", "$max"]): "$" + scalar_path(rows, branches)},
                }
            },
            {"$sort": {"n": -1}},
        ]
        expected = [group.raw for group in ordinary.aggregate(pipeline, hint=NATURAL)]
        assert [group.raw for group in mapped.aggregate(pipeline)] == expected, pipeline
        planned = plan(mapped, "aggregate", pipeline=pipeline, cursor={})
        in_sql += planned["winningPlan"]["stage"] == "GROUP"

        path = scalar_path(rows, BRANCHES)
        values = [
            c.database.command("distinct", c.name, key=path, codec_options=RAW)["values"]
            for c in (mapped, ordinary)
        ]
        assert repr(values[0]) == repr(values[1]), path
    assert in_sql > 4
