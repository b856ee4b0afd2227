"""A column gives back the value that was written, or refuses it."""

import uuid
from datetime import datetime

import pytest
from bson import Binary, Decimal128, Int64, ObjectId
from pymongo.errors import WriteError

from support.scripts import WORLD_TEXTS
from support.writable_shop import child

MIDNIGHT = datetime(2024, 2, 29)
MOMENT = datetime(1969, 12, 31, 23, 59, 59, 123000)
TEXTS = [*WORLD_TEXTS, "", "NULL", "{a,\"b\\'}"]
# Each type, with what it holds and what it does not. A pair is a value and how it reads back.
TYPES = {
    "smallint": ([-32768, (2.0, 2)], [32768, 1.5, "1", True]),
    "bigint": ([Int64(2**63 - 1), (1, Int64(1))], [2.0**63]),
    "real": (
        [0.5, float("inf"), (3, 3.0), (9.8, 9.800000190734863)],
        [0.123456789, 1e300, 2**24 + 1],
    ),
    "float8": ([0.1, 5e-324, (Decimal128("0.1"), 0.1)], [Int64(2**53 + 1)]),
    "numeric(4, 2)": ([(4.99, Decimal128("4.99")), (7, Decimal128("7.00"))], [4.999, 100]),
    "numeric": ([Decimal128("1.500"), Decimal128("NaN")], ["1"]),
    "money": ([Decimal128("1.25")], [Decimal128("1.255")]),
    "boolean": ([True, False], [1]),
    "text": (TEXTS, ["a\0", 1, ObjectId()]),
    "varchar(2)": (["李å"], ["abc", "ab "]),
    "char(3)": (["a"], ["a ", "abcd"]),
    "mood": (["glad"], ["sad"]),
    "small": ([1], [10]),
    "date": ([MIDNIGHT], [MOMENT]),
    "timestamp(0)": ([MIDNIGHT], [MOMENT]),
    "timestamptz": ([MOMENT, datetime(1, 1, 2)], ["2024-01-01"]),
    "uuid": ([Binary.from_uuid(uuid.UUID(int=7))], [b"0" * 16]),
    "bytea": ([b"\0\\\xff"], [Binary(b"a", 128)]),
    "interval": (["1 day"], ["1 d", "soon"]),
    "inet": (["10.0.0.1", "10.0.0.0/8"], ["10.0.0.1/32"]),
    "text[]": ([[*TEXTS, None], [], [["a"], ["b"]]], ["a", [1], [["a"], []], [["a"], "b"]]),
    "timestamptz[]": ([[MOMENT, None]], [[1]]),
    "jsonb": (
        [
            {"a": [1, 2.0, None, 0.1], "b": {"$date": TEXTS}},
            None,
            "x",
            Int64(2**60),
            [1e300, -1.5e17],
        ],
        [{"a": MIDNIGHT}, [float("nan")], Decimal128("0.12345678901234567890123"), {"a": "\0"}],
    ),
    "json[]": ([[{"a": 1}, [2], None]], [[ObjectId()]]),
}


def test_each_type_holds_a_value_exactly_or_refuses_it_with_its_path(mapped, sql):
    names = {kind: f"c{number}" for number, kind in enumerate(TYPES)}
    sql("CREATE TYPE mood AS ENUM ('glad'); CREATE DOMAIN small AS integer CHECK (VALUE < 10)")
    definitions = ", ".join(f"{name} {kind}" for kind, name in names.items())
    sql(f"CREATE TABLE t (id integer PRIMARY KEY, {definitions})")
    t = mapped("t", *names.values(), writable=True)
    t.insert_one({"_id": 0})
    for kind, (held, refused) in TYPES.items():
        name = names[kind]
        for case in held:
            given, expected = case if isinstance(case, tuple) else (case, case)
            t.insert_one({"_id": 1, name: given})
            t.update_one({"_id": 0}, {"$set": {name: given}})
            assert [repr(found[name]) for found in t.find()] == [repr(expected)] * 2, kind
            t.delete_one({"_id": 1})
        for given in refused:
            with pytest.raises(WriteError, match=f"'{name}"):
                t.update_one({"_id": 0}, {"$set": {name: given}})


def test_a_computed_value_of_any_type_is_written_after_another_row(mapped, sql):
    """Such a write depends on the column being as it was read."""
    names = [f"c{number}" for number in range(len(TYPES))]
    definitions = ", ".join(f"{name} {kind}" for name, kind in zip(names, TYPES, strict=True))
    sql(f"""CREATE TYPE mood AS ENUM ('glad'); CREATE DOMAIN small AS integer;
            CREATE TABLE o (id integer PRIMARY KEY, n integer);
            CREATE TABLE t (id integer PRIMARY KEY REFERENCES o, {definitions})""")
    part = child("t", {"id": "id"}, *names, array=False)
    o = mapped("o", writable=True, fields={"n": "n", "t": part})
    cases = [held[0] for held, _ in TYPES.values()]
    values = {n: c[0] if isinstance(c, tuple) else c for n, c in zip(names, cases, strict=True)}
    o.insert_one({"_id": 1, "t": {}})
    o.update_one({}, [{"$set": {"n": 1, "t": {"$literal": values}}}])
    assert list(o.find_one()["t"]) == names
    fine, at = (names[list(TYPES).index(kind)] for kind in ("numeric", "timestamptz"))
    sql(f"UPDATE t SET {fine} = 1 / 3::numeric(50, 40), {at} = '2024-01-01 00:00:00.123456Z'")
    o.update_one({}, [{"$set": {"n": 2, "t": {"$literal": {}}}}])
    assert o.find_one() == {"_id": 1, "n": 2, "t": {}}


def test_what_reads_back_rounded_is_not_rewritten_unless_it_is_changed(mapped, sql):
    sql("""
        CREATE TABLE t (id integer PRIMARY KEY, note text, at timestamptz, n numeric, c char(4),
                        j jsonb, times timestamp[], never date);
        INSERT INTO t VALUES (1, NULL, '2024-01-01 00:00:00.123456Z',
          1 / 3::numeric(50, 40),
          'a', '{"fine": [0.10000000000000000001, 1.50], "k": 1}',
          '{2024-01-01 00:00:00.000001, 2024-01-02 00:00:00.000002, infinity}', 'infinity')""")
    t = mapped("t", "note", "at", "n", "c", "j", "times", "never", writable=True)
    exact = "SELECT at::text, n::text, c, j::text, times::text, never::text FROM t"
    before = sql(exact)
    document = t.find_one()
    t.replace_one({}, document | {"note": "x"})
    assert t.update_one({"_id": 1}, {"$set": {"at": document["at"]}}).modified_count == 0
    assert t.update_one({"_id": 1}, {"$set": {"n": document["n"]}}).modified_count == 0
    assert sql(exact) == before
    t.update_one({"_id": 1}, {"$inc": {"j.k": 1}, "$pop": {"times": -1}})
    assert sql("SELECT j::text, times::text FROM t") == [
        (
            '{"k": 2, "fine": [0.10000000000000000001, 1.50]}',
            '{"2024-01-02 00:00:00.000002",infinity}',
        )
    ]


def test_a_moved_number_keeps_its_digits_and_an_array_its_bounds(mapped, sql):
    fine, large = "0.12345678901234567890123", "1234567890" * 4
    sql(f"""CREATE TABLE t (id integer PRIMARY KEY, j jsonb, a integer[]);
            INSERT INTO t VALUES (1, '{{"p": {fine}, "i": {large}}}', '[0:1]={{1,2}}')""")
    t = mapped("t", "j", "a", writable=True)
    t.update_one({}, {"$rename": {"j.p": "j.q", "j.i": "j.k"}, "$push": {"a": 3}})
    t.update_one({}, {"$set": {"j.b": float(fine)}})
    assert sql("SELECT j ->> 'q', j ->> 'k', j ->> 'b', a::text FROM t") == [
        (fine, large, repr(float(fine)), "[0:2]={1,2,3}")
    ]


def test_a_renamed_column_keeps_what_reads_back_rounded(mapped, sql):
    sql("""CREATE TABLE t (id integer PRIMARY KEY, a timestamp, b timestamp, j jsonb, k jsonb);
           INSERT INTO t VALUES (1, '2024-01-01 00:00:00.123456', NULL,
                                 '0.10000000000000000001')""")
    mapped("t", *"abjk", writable=True).update_one({}, {"$rename": {"a": "b", "j": "k"}})
    assert sql("SELECT a, b::text, j, k::text FROM t") == [
        (None, "2024-01-01 00:00:00.123456", None, "0.10000000000000000001")
    ]


def test_a_refused_value_is_told_why(mapped, sql):
    sql("""CREATE TYPE mood AS ENUM ('glad', 'sad');
           CREATE TABLE t (id integer PRIMARY KEY, m mood, n numeric(4, 2), v varchar(2),
                           d date)""")
    t = mapped("t", "m", "n", "v", "d", writable=True)
    for fields, reason in [
        ({"m": "x"}, 'labels: "glad" "sad"'),
        ({"n": 100}, "out of range"),
        ({"n": 1.234}, "round in a pipeline"),
        ({"v": "abc"}, "too long"),
        ({"d": MOMENT}, "1969-12-31 23:59:59.123.*midnight in UTC"),
    ]:
        with pytest.raises(WriteError, match=reason):
            t.insert_one({"_id": 1} | fields)


def test_keys_with_microseconds_name_their_rows(mapped, sql):
    sql("""
        CREATE TABLE run (at timestamptz PRIMARY KEY, n integer);
        CREATE TABLE lap (run timestamptz REFERENCES run, at timestamp, n integer,
                          PRIMARY KEY (run, at));
        INSERT INTO run VALUES ('2024-01-01 00:00:00.000700Z', 0);
        INSERT INTO lap SELECT at, timestamp '2024-01-01' + i * interval '1 us', i
        FROM run, generate_series(1, 3) i""")
    laps = child("lap", {"run": "at"}, "at", "n")
    runs = mapped("run", writable=True, fields={"n": "n", "laps": laps})
    runs.update_one({"_id": datetime(2024, 1, 1)}, {"$inc": {"n": 1}})
    runs.update_many({}, {"$pull": {"laps": {"n": 2}}})
    runs.update_many({}, {"$inc": {"laps.1.n": 10}})
    assert sql("SELECT extract(microseconds FROM at)::int, n FROM lap ORDER BY at") == [
        (1, 1),
        (3, 13),
    ]
    assert runs.find_one()["n"] == 1
