"""Index filters, and the counts of index uses that show their effect."""

import pytest

from support.errors import BAD_VALUE, fails_with


@pytest.fixture
def c(db):
    db.c.insert_many([{"_id": n, "a": n, "b": n, "c": n} for n in range(10)])
    db.c.create_index(["a", "b"], name="ab")
    db.c.create_index(["a", "c"], name="ac")
    return db.c


def uses(c):
    """By each index, and by scans."""
    counts = {row["name"]: row["accesses"]["ops"] for row in c.aggregate([{"$indexStats": {}}])}
    (stats,) = c.aggregate([{"$collStats": {"queryExecStats": {}}}])
    return counts | {"scan": stats["queryExecStats"]["collectionScans"]["total"]}


def used_by(c, action):
    before = uses(c)
    action()
    return {name: count - before[name] for name, count in uses(c).items() if count != before[name]}


ACTIONS = {
    "find": lambda c: list(c.find({"a": 3})),
    "hinted": lambda c: list(c.find({"a": 3}).hint("_id_")),
    "count": lambda c: c.database.command("count", "c", query={"a": 3}),
    "distinct": lambda c: c.distinct("b", {"a": 3}),
    "group": lambda c: list(c.aggregate([{"$match": {"a": 3}}, {"$group": {"_id": "$b"}}])),
    "update": lambda c: c.update_many({"a": 3}, {"$inc": {"c": 1}}),
}


def test_a_filter_steers_every_kind_of_query_on_every_server(c, client_without_pushdown):
    elsewhere = client_without_pushdown[c.database.name].c
    for allowed, expected in [("ac", "ac"), ({"a": 1, "b": 1}, "ab"), ("gone", "scan")]:
        c.database.command("planCacheSetFilter", "c", query={"a": 1}, indexes=[allowed])
        for name, action in ACTIONS.items():
            assert used_by(c, lambda: action(c)) == {expected: 1}, name  # noqa: B023
        assert used_by(elsewhere, lambda: ACTIONS["find"](elsewhere)) == {expected: 1}
        assert [found["_id"] for found in ACTIONS["find"](c)] == [3]


def test_a_filter_applies_to_its_shape_alone_until_it_is_cleared(c):
    db = c.database

    def is_filtered(query, **options):
        return c.find(query, **options).explain()["queryPlanner"]["indexFilterSet"]

    db.command("planCacheSetFilter", "c", query={"a": 1, "b": {"$gt": 1}}, indexes=["ac"])
    db.command("planCacheSetFilter", "c", query={"a": 1}, sort={"b": 1}, indexes=["ab"])
    assert is_filtered({"b": {"$gt": "x"}, "a": 7})
    assert not is_filtered({"b": {"$lt": 1}, "a": 7})
    assert not is_filtered({"a": 1, "b": {"$gt": 1}}, collation={"locale": "fr"})
    assert is_filtered({"a": 2}, sort=[("b", 1)])
    assert not is_filtered({"a": 2}, sort=[("b", -1)])

    db.command("planCacheClearFilters", "c", query={"a": 9}, sort={"b": 1})
    assert [row["indexes"] for row in db.command("planCacheListFilters", "c")["filters"]] == [
        ["ac"]
    ]
    with fails_with(BAD_VALUE):
        db.command("planCacheSetFilter", "c", query={"$bad": 1}, indexes=["ab"])
    db.command("planCacheClearFilters", "c")
    assert not is_filtered({"a": 1, "b": {"$gt": 1}})


def test_filters_and_counts_end_with_their_collection(c):
    c.database.command("planCacheSetFilter", "c", query={"a": 1}, indexes=["ab"])
    c.find_one(1)
    c.update_one({"_id": 1}, {"$set": {"new": 1}})
    c.delete_one({"_id": 2})
    assert uses(c) == {"_id_": 3, "ab": 0, "ac": 0, "scan": 0}
    c.drop()
    c.insert_one({})
    assert c.database.command("planCacheListFilters", "c")["filters"] == []
    assert uses(c) == {"_id_": 0, "scan": 0}
