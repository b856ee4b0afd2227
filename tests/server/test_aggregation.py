"""What the recorded pipeline cases cannot show: plans, spilling, limits and interruption."""

import pytest
from pymongo.database import Database
from pymongo.errors import DuplicateKeyError

from support.errors import fails_with


def numbers(count: int) -> list[dict]:
    """Stages that turn each document into `count` documents {n: 0}, {n: 1}..."""
    return [{"$project": {"_id": 0, "n": {"$range": [0, count]}}}, {"$unwind": "$n"}]


def test_a_pipeline_reads_only_the_tables_that_it_depends_on(db: Database) -> None:
    db.book.insert_one({"year": 1965, "author": {"name": "Herbert"}, "tags": ["sand"]})
    pipeline = [{"$match": {"year": 1965}}, {"$group": {"_id": 0, "all": {"$push": "$author"}}}]
    plan = db.command("aggregate", "book", pipeline=pipeline, explain=True)
    tables = " ".join(plan["queryPlanner"]["shale"]["tables"])
    assert "book_author" in tables
    assert "book_tags" not in tables


def test_explaining_a_writing_pipeline_writes_nothing(db: Database) -> None:
    db.c.insert_one({})
    command = {"aggregate": "c", "pipeline": [{"$out": "copy"}], "cursor": {}}
    plan = db.command("explain", command, verbosity="executionStats")
    assert plan["stages"][-1] == {"$out": "copy"}
    assert db.list_collection_names() == ["c"]


def test_groups_and_sorts_spill_unless_told_not_to(start_server, db: Database) -> None:
    db = start_server("--spill-memory-mb", "1").client()[db.name]
    db.c.insert_one({})
    padded = [*numbers(3000), {"$set": {"padding": "x" * 1000}}]
    for stage in (
        {"$sort": {"n": -1}},
        {"$group": {"_id": "$n", "n": {"$first": "$n"}, "padding": {"$last": "$padding"}}},
    ):
        pipeline = [*padded, stage, {"$project": {"_id": 0, "n": 1}}]
        assert sorted(result["n"] for result in db.c.aggregate(pipeline)) == list(range(3000))
        with fails_with(292):
            db.c.aggregate(pipeline, allowDiskUse=False)


def test_an_out_that_runs_out_of_time_leaves_no_trace(db: Database) -> None:
    db.c.insert_one({})
    db.target.insert_one({"_id": "old"})
    with fails_with(50):
        db.c.aggregate([*numbers(10_000), *numbers(10_000), {"$out": "target"}], maxTimeMS=200)
    assert list(db.target.find()) == [{"_id": "old"}]
    assert sorted(db.list_collection_names()) == ["c", "target"]


def test_only_the_final_result_must_fit_a_document(db: Database) -> None:
    db.c.insert_one({"text": "x" * 1_000_000})
    grown = {"$project": {"_id": 0, "copies": ["$text"] * 17}}
    counted = {"$project": {"n": {"$size": "$copies"}}}
    assert list(db.c.aggregate([grown, counted])) == [{"n": 17}]
    with fails_with(10334):
        db.c.aggregate([grown])


def test_stages_cannot_nest_a_document_without_bound(db: Database) -> None:
    db.c.insert_one({"a": 1})
    deepen = {"$project": {".".join("a" * 150): "$$ROOT"}}
    with fails_with(15):
        db.c.aggregate([*[deepen] * 900, {"$group": {"_id": "$a"}}, {"$count": "n"}])


@pytest.mark.parametrize(
    "stage", [{"$searchBeta": {}}, {"$queryStats": {}}, {"$listSampledQueries": {}}]
)
def test_what_shale_lacks_is_refused(db: Database, stage: dict) -> None:
    with fails_with(115):
        db.c.aggregate([stage])


@pytest.mark.parametrize(
    ("on", "pattern", "value"),
    [("_id", {"_id": 1}, {"_id": 1}), (["k", "j.x"], {"j.x": 1, "k": -1}, {"j.x": 2, "k": 5})],
)
def test_a_merge_that_fails_on_a_match_names_the_key(db, on, pattern, value):
    db.c.insert_one({"_id": 1, "k": 5, "j": {"x": 2}})
    db.target.create_index([("j.x", 1), ("k", -1)], unique=True)
    merge = [] if on == "_id" else [{"$unset": "_id"}]
    merge.append({"$merge": {"into": "target", "on": on, "whenMatched": "fail"}})
    db.c.aggregate(merge)
    with pytest.raises(DuplicateKeyError) as caught:
        db.c.aggregate(merge)
    assert list(caught.value.details["keyPattern"].items()) == list(pattern.items())
    assert list(caught.value.details["keyValue"].items()) == list(value.items())


def test_a_guard_keeps_a_variable_from_an_operator_that_needs_an_array(db: Database) -> None:
    db.c.insert_many([{"_id": 1, "tags": None}, {"_id": 2, "tags": ["a"]}, {"_id": 3, "tags": 5}])
    for test in (
        {"$setIsSubset": ["$tags", "$$outer"]},
        {"$gte": [{"$indexOfArray": ["$$outer", {"$first": "$tags"}]}, 0]},
    ):
        guarded = {"$and": [{"$isArray": "$tags"}, {"$isArray": "$$outer"}, test]}
        lookup = {"from": "c", "let": {"outer": "$tags"}, "as": "found"}
        lookup["pipeline"] = [{"$match": {"$expr": guarded}}]
        assert [len(each["found"]) for each in db.c.aggregate([{"$lookup": lookup}])] == [0, 1, 0]
