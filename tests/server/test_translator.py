"""Filters, sorts and projections as SQL give the answers that they give in memory."""

import pytest
from bson import CodecOptions
from bson.raw_bson import RawBSONDocument

from support.random_documents import NUMBERS, PLAIN, RARE, Generator

RAW = CodecOptions(document_class=RawBSONDocument)


def plan(collection, command="find", **arguments):
    explained = collection.database.command(
        "explain",
        {command: collection.name, **arguments},
        verbosity="queryPlanner",
        codec_options=RAW,
    )
    return explained["queryPlanner"]["shale"]


def found(collection, **arguments):
    return [document.raw for document in collection.with_options(RAW).find(**arguments)]


@pytest.fixture
def filled(db, client_without_pushdown):
    """filled(documents) is one collection of them, through both servers."""

    def fill(documents):
        db.c.insert_many({"_id": i, **document} for i, document in enumerate(documents))
        return db.c, client_without_pushdown[db.name].c

    return fill


@pytest.mark.parametrize(
    ("seed", "scalars", "arrays", "least_exact"),
    [(1, PLAIN, True, 0.5), (2, PLAIN, False, 0.5), (3, PLAIN + RARE, True, 0)],
    ids=["arrays", "subdocuments", "overflow"],
)
def test_random_filters_agree(filled, seed, scalars, arrays, least_exact):
    generator = Generator(seed, scalars, arrays)
    pushed, in_memory = filled([generator.document(2) for _ in range(120)])
    filters = [generator.filter() for _ in range(300)]
    for query in filters:
        expected = found(in_memory, filter=query, projection={"_id": 1})
        assert found(pushed, filter=query, projection={"_id": 1}) == expected, query
        assert pushed.database.command("count", "c", query=query)["n"] == len(expected), query
    exact = sum(not plan(pushed, filter=query)["recheck"] for query in filters[:50])
    assert exact > 50 * least_exact


@pytest.mark.parametrize(
    "scalars",
    [
        [1, 2, 0.5, -0.0, 0, float("nan"), float("-inf"), None, "a", "B", True],
        [value for value in PLAIN if not isinstance(value, float | bytes)],
        NUMBERS + RARE,
    ],
    ids=["doubles", "decimals", "in_memory"],
)
def test_random_sorts_slices_and_projections_agree(filled, scalars):
    generator = Generator(4, scalars)

    def flat():
        return {
            key: generator.choice(scalars)
            for key in generator.sample(["x", "y"], generator.randrange(3))
        }

    pushed, in_memory = filled([flat() | {"s": flat()} | generator.document(2) for _ in range(150)])
    for _ in range(60):
        paths = generator.sample(["x", "y", "s.x", "s.y", "absent", "a"], generator.randrange(3))
        arguments = {
            "filter": generator.choice([{}, generator.filter(0)]),
            "sort": [(path, generator.choice([1, -1])) for path in paths],
            "projection": generator.choice([None, {generator.path(): generator.randrange(2)}]),
            "skip": generator.choice([0, 0, 7]),
            "limit": generator.choice([0, 1, 20, 130]),
            "batch_size": generator.choice([0, 9]),
        }
        assert found(pushed, **arguments) == found(in_memory, **arguments), arguments


def test_a_nested_filter_is_sql_on_its_column(db):
    db.shop.insert_many([{"at": {"address": {"state": state}}, "tags": [1]} for state in "ABA"])
    query = {"at.address.state": "A"}
    finding = plan(db.shop, filter=query, projection={"_id": 1})
    assert not finding["recheck"]
    assert "state_s = $1" in finding["sql"][0]
    assert finding["tables"] == ["shop", "shop_at_address"]
    assert plan(db.shop, "count", query=query)["tables"] == ["shop_at_address"]


def test_many_conditions_on_child_tables_are_planned_at_once(db):
    db.c.insert_many([{"_id": 1, "a": list(range(100))}, {"_id": 2, "a": list(range(99))}])
    query = {"a": {"$all": list(range(100))}}
    assert plan(db.c, filter=query)["sql"][0].count(") IS TRUE") == 95
    assert [document["_id"] for document in db.c.find(query)] == [1]


def test_a_projection_reads_only_its_tables(db):
    db.c.insert_one({"a": {"b": {"x": 1}, "c": [1]}, "d": [{"e": 1}]})
    assert plan(db.c, projection={"a.b.x": 1})["tables"] == ["c", "c_a", "c_a_b"]


def test_sort_skip_and_limit_go_to_sql_only_when_exact(db):
    db.c.insert_many([{"n": n, "s": "text"} for n in range(5)])
    arguments = {"sort": {"n": -1}, "skip": 1, "limit": 2}
    exact = plan(db.c, filter={"s": "text"}, **arguments)["sql"][0]
    assert "n_i DESC" in exact
    assert "OFFSET" in exact
    rechecked = plan(db.c, filter={"s": {"$regex": "x"}}, **arguments)
    assert rechecked["recheck"]
    assert "OFFSET" not in rechecked["sql"][0]


def test_only_filters_on_an_overflowed_key_are_rechecked(db):
    db.c.insert_one({"odd": "a\0b", "plain": 1, "12345": 1})
    assert plan(db.c, filter={"odd": "a"})["recheck"]
    assert plan(db.c, filter={"12345": 1})["recheck"]
    assert not plan(db.c, filter={"plain": 1, "unseen": None})["recheck"]
