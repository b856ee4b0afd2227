"""The folded layout: its tables, and that SQL on them gives the answers of memory."""

import random
import struct

import bson
import pytest
from bson import CodecOptions, Int64
from bson.raw_bson import RawBSONDocument

from support.errors import fails_with
from support.process import wait_until
from support.random_documents import PLAIN, RARE, FoldableGenerator

RAW = CodecOptions(document_class=RawBSONDocument)
BOOK = {
    "_id": 1,
    "author": {"name": "Herbert", "home": {"city": "Tacoma"}},
    "tags": ["desert", None],
    "ratings": [10, 10.5],
    "sales": [{"shop": "north", "copies": 2, "days": [1, 2]}],
}


@pytest.fixture
def c(db):
    return db.create_collection("c", layout="folded")


@pytest.fixture
def columns(db, sql):
    def read():
        rows = sql(
            "SELECT table_name || '.' || column_name, path, bson_type, complete FROM shale.columns"
            " WHERE database = %s",
            db.name,
        )
        return {name: tuple(rest) for name, *rest in rows}

    return read


def plan(c, **command):
    explained = c.database.command("explain", command, verbosity="queryPlanner", codec_options=RAW)
    return explained["queryPlanner"]


def test_subdocuments_and_arrays_of_scalars_are_columns(c, db, sql, columns):
    c.insert_one(BOOK)
    assert sql(f"SELECT author_home_city_s, tags_as, ratings_ad FROM {db.name}.c") == [
        ("Tacoma", ["desert", None], [10, 10.5])
    ]
    assert sql(f"SELECT shop_s, days_ai FROM {db.name}.c_sales") == [("north", [1, 2])]
    listed = columns()
    assert {name.split(".")[0] for name in listed} == {"c", "c_sales"}
    assert listed["c.author_home_city_s"] == ("author.home.city", "string", True)
    assert listed["c_sales.days_ai"] == ("sales.days", "array of int", True)
    assert listed["c.ratings_am"] == ("ratings", "int mask", True)


def test_a_column_is_incomplete_while_a_subdocument_above_it_may_be_in_overflow(c, columns):
    c.insert_one(BOOK)
    repeated = bson.encode({"_id": 2, "author": {}, "authos": {"home": {"city": "x"}}})
    c.insert_one(RawBSONDocument(repeated.replace(b"authos", b"author")))
    listed = columns()
    assert not listed["c.author_home_city_s"][2]
    assert listed["c.tags_as"][2]


def test_a_server_leaves_its_default_layout_out_of_the_options(db, folding_client):
    folding = folding_client[db.name]
    folding.create_collection("c", capped=True, size=4096)
    [there], [here] = folding.list_collections(), db.list_collections()
    assert there["info"]["layout"] == here["info"]["layout"] == "folded"
    assert there["options"] == {"capped": True, "size": 4096}
    assert here["options"] == there["options"] | {"layout": "folded"}


def test_the_layout_is_an_option_of_the_collection(db, folding_client):
    folding = folding_client[db.name]
    db.create_collection("named", layout="folded")
    folding.implicit.insert_one({})
    folding.create_collection("kept", layout="paths")
    folding.create_collection("view", viewOn="named", pipeline=[])
    layouts = {each["name"]: each["options"].get("layout") for each in db.list_collections()}
    assert layouts == {"named": "folded", "implicit": "folded", "kept": None, "view": None}

    db.command("create", "named")
    folding.command("create", "kept")
    with fails_with(48):
        db.command("create", "named", layout="paths")
    with fails_with(2, '"paths" or "folded"'):
        db.command("create", "other", layout="flat")
    with fails_with(72):
        db.command("create", "other", viewOn="named", pipeline=[], layout="folded")


def test_edge_cases_come_back_bit_for_bit(c):
    odd_nan = struct.unpack("<d", struct.pack("<Q", 0x7FF8_0000_0000_0001))[0]
    values = [
        *[[10, 10.5], [10.0, 10], [1, 2], [-0.0, 0], [Int64(1), 2**40, 3], [Int64(1), 1.5]],
        *[[], [None], [None, 1.5, 2] * 9, [odd_nan, 1.0], ["", "a"], ["a\0b"], [[1, 2], [3.5]]],
        *[{}, {"x": {}}, {"y": 1, "x": {"b": 1, "a": 2}}, {"x": {"a": 1, "b": 2}, "y": 2}],
        *[{"x": 1, "2024": 2, "y": 3}, [{"x": 1}], None, 5],
    ]
    documents = [bson.encode({"_id": n, "v": value, "z": n}) for n, value in enumerate(values)]
    for document in documents:
        c.insert_one(RawBSONDocument(document))
    assert [found.raw for found in c.with_options(RAW).find()] == documents
    assert c.database.command("validate", "c")["valid"]


@pytest.mark.parametrize("seed", range(3))
def test_random_queries_agree_with_memory(c, client_without_pushdown, seed):
    generator = FoldableGenerator(seed, PLAIN + RARE if seed == 2 else PLAIN)
    documents = [{"_id": n, **generator.document(2)} for n in range(100)]
    # The first documents decide the placements, and later ones add others beside them.
    for document in documents[:25]:
        c.insert_one(document)
    c.insert_many(documents[25:])
    pushed = c.with_options(RAW)
    in_memory = client_without_pushdown[c.database.name].c.with_options(RAW)

    def raw(cursor):
        return [found.raw for found in cursor]

    assert raw(pushed.find()) == [bson.encode(document) for document in documents]
    paths = c.database.create_collection("paths", layout="paths").with_options(RAW)
    paths.insert_many(documents)
    for _ in range(200):
        query, shown = generator.filter(), {generator.path(): 1}
        assert raw(pushed.find(query, {"_id": 1})) == raw(in_memory.find(query, {"_id": 1})), query
        if random.Random(str(shown)).random() < 0.2:
            assert raw(pushed.find({}, shown)) == raw(paths.find({}, shown)), shown


@pytest.mark.parametrize("seed", range(12))
def test_unwinding_a_path_with_several_placements_agrees_with_memory(
    c, client_without_pushdown, seed
):
    scalars = [[1, 2], [2, 2.5], ["a", None], [], 3, "a", None, [1, "a"]]
    objects = [{"x": 1}, {}, {"x": [1, 2]}, [{"x": 2}], [{"x": [2, 3]}, {"x": 1}], [], None]
    chance = random.Random(seed)
    for n, value in enumerate(chance.sample(objects if seed % 2 else scalars, 5) * 2):
        c.insert_one({"_id": n, "v": value})
    in_memory = client_without_pushdown[c.database.name].c
    for keeps in [False, True]:
        paths = ["$v", "$v.x"] if seed % 2 else ["$v"]
        pipeline = [
            *({"$unwind": {"path": path, "preserveNullAndEmptyArrays": keeps}} for path in paths),
            {"$group": {"_id": paths[-1], "n": {"$sum": 1}, "last": {"$max": "$_id"}}},
            {"$sort": {"_id": 1}},
        ]
        assert repr(list(c.aggregate(pipeline))) == repr(list(in_memory.aggregate(pipeline)))
        assert (
            plan(c, aggregate="c", pipeline=pipeline, cursor={})["winningPlan"]["stage"] == "GROUP"
        )
    key = paths[-1][1:]
    assert sorted(map(repr, c.distinct(key))) == sorted(map(repr, in_memory.distinct(key)))


def test_filters_and_sorts_on_folded_paths_read_one_table(c):
    c.insert_one(BOOK)
    query = {"author.home.city": "Tacoma", "tags": "desert", "ratings": {"$gt": 10}}
    shown = plan(c, find="c", filter=query, sort={"author.name": 1}, projection={"author": 1})
    assert (shown["shale"]["tables"], shown["shale"]["recheck"]) == (["c"], False)
    assert c.count_documents(query) == 1


def test_a_push_keeps_the_elements_types(c):
    c.insert_many([{"_id": 1, "a": [1.5]}, {"_id": 2, "a": [1, 1.5]}, {"_id": 3, "a": []}])
    expected = {1: [1.5], 2: [1, 1.5], 3: []}
    for value in [2.5, 2, None, "a", 3.5]:
        for key, array in expected.items():
            c.update_one({"_id": key}, {"$push": {"a": value}})
            array.append(value)
        assert repr({found["_id"]: found["a"] for found in c.find()}) == repr(expected)
    assert c.database.command("validate", "c")["valid"]


def test_a_pin_moves_an_inline_subdocument_to_overflow_and_back(c, db, sql):
    c.insert_one(BOOK)
    for storage, stored in [("whole", None), ("auto", "Tacoma")]:
        db.command("collMod", "c", pin={"path": "author.home", "storage": storage})
        wait_until(
            lambda stored=stored: sql(f"SELECT author_home_city_s FROM {db.name}.c") == [(stored,)],
            "the document has moved",
        )
        assert c.find_one({"author.home.city": "Tacoma"}) == BOOK


def test_validate_finds_columns_without_their_marker(c, db, sql):
    c.insert_one(BOOK)
    sql(f"UPDATE {db.name}.c SET author_e = NULL, tags_e = NULL")
    errors = " ".join(db.command("validate", "c")["errors"])
    assert "subdocument has no marker" in errors
    assert "array column has no marker" in errors


def test_a_key_that_has_a_table_still_gets_a_column_for_arrays_of_scalars(c, db, sql):
    c.insert_one({"_id": 1, "v": [None]})
    c.insert_one({"_id": 2, "v": [0.5, 1.5]})
    wait_until(
        lambda: sql(f"SELECT FROM {db.name}.c c WHERE c::text LIKE '%{{0.5,1.5}}%'"),
        "it is a column",
    )
    assert sql(f"SELECT count(*) FROM {db.name}.c_v") == [(1,)]
    assert [found["v"] for found in c.find()] == [[None], [0.5, 1.5]]


def test_an_inline_subdocument_that_spends_its_budget_leaves_other_fields_complete(c, columns):
    c.insert_one({"m": {"x": 1}})
    c.insert_one({"m": {f"k{n}": n for n in range(300)}})
    c.insert_one({"price": 1})
    assert columns()["c.price_i"][2]
    assert "GROUP BY" in str(
        c.database.command(
            "explain", {"aggregate": "c", "pipeline": [{"$group": {"_id": "$price"}}], "cursor": {}}
        )
    )
    assert c.count_documents({"m.k299": 299}) == 1
