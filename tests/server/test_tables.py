"""Documents as tables: what SQL users see, and that every byte comes back."""

import struct
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from decimal import Decimal
from uuid import UUID

import bson
import psycopg
import pytest
from bson import Binary, Code, CodecOptions, Decimal128, Int64, ObjectId, Regex
from bson.raw_bson import RawBSONDocument

from support.errors import fails_with
from support.process import wait_until
from support.random_documents import PLAIN, RARE, Generator

RAW = CodecOptions(document_class=RawBSONDocument)
ILLEGAL_OPERATION = 20


def stored(collection):
    return [document.raw for document in collection.with_options(RAW).find()]


def framed(elements):
    return struct.pack("<i", len(elements) + 5) + elements + b"\0"


def raw(number, elements):
    return RawBSONDocument(framed(b"\x10_id\0" + struct.pack("<i", number) + elements))


def tables(sql, db):
    rows = sql("SELECT tablename FROM pg_tables WHERE schemaname = %s ORDER BY 1", db.name)
    return [name for (name,) in rows]


def test_a_document_is_rows_of_typed_columns(db, sql):
    db.book.insert_one(
        {"_id": 5370, "name": "Dune", "author": {"name": "F. Herbert", "books": [5370.0, 5371.0]}}
    )
    assert sql(f"SELECT did, _id_i, name_s, author_e, keyorder, overflow FROM {db.name}.book") == [
        (1, 5370, "Dune", False, None, None)
    ]
    assert sql(f"SELECT did, rid, pid, seq, name_s, books_e FROM {db.name}.book_author") == [
        (1, 0, 0, None, "F. Herbert", True)
    ]
    assert sql(f"SELECT did, rid, pid, seq, v_d FROM {db.name}.book_author_books") == [
        (1, 0, 0, 0, 5370),
        (1, 1, 0, 1, 5371),
    ]


def test_columns_hold_their_natural_sql_values(db, sql):
    moment = datetime(2001, 2, 3, 4, 5, 6, 7000, UTC)
    uuid = UUID(int=7)
    db.c.insert_many(
        [
            {"price": Decimal128(text), "createdAt": moment, "u": Binary.from_uuid(uuid)}
            | {"l": Int64(2**40), "r": b"\0\1", "n": None, "x": ObjectId(b"abcdefghijkl")}
            for text in ["-12345.67890", "1.0E+3"]
        ]
    )
    row = (moment, uuid, 2**40, b"\0\1", True, b"abcdefghijkl")
    assert sql(f"SELECT created_at_t, u_u, l_l, r_r, n_n, x_x FROM {db.name}.c") == [row, row]
    assert sql(f"SELECT sum(price_q) FROM {db.name}.c") == [(Decimal("-11345.67890"),)]
    assert [str(found["price"]) for found in db.c.find()] == ["-12345.67890", "1.0E+3"]


def test_every_byte_comes_back_after_a_restart(db, start_server):
    generator = Generator(5, [*PLAIN, *RARE, Regex("a", "i"), Code("f", {"x": 1})])
    documents = [
        RawBSONDocument(bson.encode({"_id": n} | generator.document())) for n in range(300)
    ]
    documents += [
        raw(-1, b"\x10a\0\1\0\0\0" + b"\x10a\0\2\0\0\0"),  # a repeated key
        raw(-2, b"\x01a\0" + struct.pack("<Q", 0x7FF8000000000012)),  # a NaN's payload
        raw(-3, b"\x04a\0" + framed(b"\x10x\0\1\0\0\0")),  # an array with a wrong key
        raw(-4, b"\x02\xff\0\2\0\0\0\xc0\0"),  # not UTF-8
        raw(-5, b"\x06a\0" + b"\x0eb\0\2\0\0\0s\0"),  # undefined and a symbol
    ]
    own = start_server()
    collection = own.client()[db.name].c
    collection.insert_many(documents[:200])
    for document in documents[200:]:
        collection.insert_one(document)
    own.restart()
    assert stored(own.client()[db.name].c) == [document.raw for document in documents]
    assert db.command("validate", "c")["valid"]


@pytest.mark.parametrize(
    "fields",
    [
        {f"key_{n}": n for n in range(100_000)},
        {f"key_{n}": {"n": [n]} for n in range(300)},
        {f"key_{n}": "x" * 20 + str(n) for n in range(600)},
        {"long": list(range(50_000))},
    ],
    ids=["keys", "subdocuments", "texts", "elements"],
)
def test_a_document_past_the_budgets_comes_back_and_is_found(db, sql, fields):
    document = {"_id": 1} | fields
    db.c.insert_one(document)
    assert stored(db.c) == [bson.encode(document)]
    assert db.c.count_documents(dict([fields.popitem()])) == 1
    assert len(tables(sql, db)) <= 128


def test_a_row_that_would_not_fit_a_page_overflows(db, start_server):
    collection = start_server("--columns-per-table", "1000").client()[db.name].c
    document = {"_id": 1} | {f"key_{n}": f"{n:020}" for n in range(900)}
    collection.insert_one(document)
    assert stored(collection) == [bson.encode(document)]


def test_a_map_keyed_by_ids_makes_no_tables(db, sql):
    ids = [f"{n:032x}" for n in range(50)]
    db.c.insert_many([{"tiers": {key: {"level": 1}}} for key in ids])
    assert tables(sql, db) == ["c", "c_tiers"]
    assert db.c.count_documents({f"tiers.{ids[7]}.level": 1}) == 1


def test_the_columns_view_tells_paths_and_completeness(db, sql):
    db.c.insert_many([{"_id": 1, "aB": [{"x": "y"}, 1]}, {"_id": 2, "aB": [{"x": "\0"}]}])
    assert sql(
        "SELECT path, table_name, column_name, complete FROM shale.columns"
        ' WHERE database = %s ORDER BY column_name COLLATE "C"',
        db.name,
    ) == [
        ("_id", "c", "_id_i", True),
        ("aB", "c", "a_b_e", True),
        ("aB.$[]", "c_a_b", "v_i", True),
        ("aB.x", "c_a_b", "x_s", False),
    ]


def test_clients_of_two_servers_add_keys_to_a_new_collection_at_once(db, start_server):
    clients = [db.client, start_server().client()]

    def documents_of(writer):
        return [
            {"_id": f"{writer} {n}", f"w{writer}_{n}": n, f"shared{n}": {"writers": [writer]}}
            for n in range(8)
        ]

    def write(writer):
        for document in documents_of(writer):
            clients[writer % 2][db.name].c.insert_one(document)

    with ThreadPoolExecutor(16) as pool:
        list(pool.map(write, range(16)))
    expected = [bson.encode(document) for writer in range(16) for document in documents_of(writer)]
    for client in clients:
        collection = client[db.name].c
        assert sorted(stored(collection)) == sorted(expected)
        assert all(collection.count_documents({f"w{writer}_7": 7}) == 1 for writer in range(16))


def test_a_new_key_waits_in_overflow_while_sql_holds_the_table(db, server, sql):
    db.c.insert_one({"_id": 1})
    with psycopg.connect(server.postgres) as analyst:
        analyst.execute(f"SELECT * FROM {db.name}.c".encode())
        db.c.insert_one({"_id": 2, "fresh": "yes", "below": {"n": 1}})
        assert db.c.find_one({"fresh": "yes", "below.n": 1})["_id"] == 2
        assert db.c.count_documents({"fresh": {"$ne": "yes"}}) == 1
        assert sql(f"SELECT _id_i FROM {db.name}.c WHERE overflow IS NOT NULL") == [(2,)]

    complete = "SELECT complete FROM shale.columns WHERE database = %s AND path = 'fresh'"
    wait_until(lambda: sql(complete, db.name) == [(True,)], "the key has moved to its column")
    assert sql(f"SELECT fresh_s, overflow FROM {db.name}.c WHERE _id_i = 2") == [("yes", None)]
    assert sql(f"SELECT n_i FROM {db.name}.c_below") == [(1,)]


def test_a_server_notices_what_another_has_added_even_if_nothing_matched(db, start_server):
    other = start_server().client()[db.name].c
    db.c.insert_one({"a": "x"})
    for added in [{"b": 1}, {"a": "x\0"}, {"a": ["y"]}]:
        assert other.find_one(added) is None
        db.c.insert_one(dict(added))
        assert other.find_one(added, {"_id": 0}) == added
    db.c.drop()
    db.c.insert_one({"z": 1})
    assert other.count_documents({"z": 1}) == 1


def test_an_idle_cursor_holds_nothing_in_postgresql(db, sql):
    db.c.insert_many([{"_id": n, "n": -n} for n in range(300)])
    cursors = [db.c.find(batch_size=20), db.c.find({"n": {"$lt": 1}}, batch_size=20, sort={"n": 1})]
    assert [next(cursor)["_id"] for cursor in cursors] == [0, 299]
    sql(f"BEGIN; SET LOCAL lock_timeout = '5s'; LOCK {db.name}.c; COMMIT")
    assert [len(list(cursor)) for cursor in cursors] == [299, 299]


def test_names_never_take_what_is_not_shales(client, db, sql):
    theirs = f"{db.name}_theirs"
    sql(f"CREATE SCHEMA {theirs}; CREATE TABLE {theirs}.c (n integer)")
    hostile = 'x"; DROP TABLE c; --'
    for name in [theirs, "public", "pg_x", "shale", "select"]:
        client[name][hostile].insert_one({"_id": 1, hostile: hostile})
        assert client[name][hostile].find_one({hostile: hostile})["_id"] == 1
        [(schema,)] = sql("SELECT schema_name FROM shale.databases WHERE name = %s", name)
        assert (schema == name) == (name == "select")
        client.drop_database(name)
    assert sql(f"SELECT count(*) FROM {theirs}.c") == [(0,)]
    sql(f"DROP SCHEMA {theirs} CASCADE")


def test_a_drop_that_would_destroy_a_view_is_refused(db, sql):
    db.a.insert_one({})
    db.c.insert_one({"n": 1})
    sql(f"CREATE VIEW {db.name}.report AS SELECT n_i FROM {db.name}.c")
    for drop in [db.c.drop, lambda: db.client.drop_database(db)]:
        with fails_with(ILLEGAL_OPERATION, "report"):
            drop()
    assert sorted(db.list_collection_names()) == ["a", "c"]
    sql(f"DROP VIEW {db.name}.report")
