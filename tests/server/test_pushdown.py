"""Pipelines and `distinct` as SQL give the answers that they give in memory, from few tables."""

import math
import random

import pytest
from bson import CodecOptions, Int64
from bson.codec_options import DatetimeConversion
from bson.datetime_ms import DatetimeMS
from pymongo.errors import OperationFailure

from support.random_pipelines import DATE_PARTS, NUMERIC_PATHS, OTHER_PATHS, Documents, Pipelines

OPTIONS = CodecOptions(datetime_conversion=DatetimeConversion.DATETIME_MS)
SORT = {"$sort": {"_id": -1}}
AVERAGE_BY_TYPE = [
    {"$unwind": "$scores"},
    {"$group": {"_id": "$scores.type", "mean": {"$avg": "$scores.score"}}},
]


def exactly(value):
    """Text that tells types and key orders apart, but not the signs of zero and of NaN."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {exactly(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(exactly, value)) + "]"
    return f"{type(value).__name__} {value + 0.0 if isinstance(value, float) else value!r}"


def answer(collection, pipeline):
    """The documents, in their order if the pipeline ends with one, or else the error's code."""
    try:
        documents = [exactly(document) for document in collection.aggregate(pipeline)]
    except OperationFailure as error:
        return error.code
    names = [next(iter(stage)) for stage in pipeline]
    last = [name for name in names if name in ("$group", "$count", "$sort", "$sortByCount")][-1]
    return documents if last.startswith("$sort") else sorted(documents)


def explain(collection, command="aggregate", verbosity="queryPlanner", **arguments):
    return collection.database.command(
        "explain",
        {command: collection.name, **arguments},
        verbosity=verbosity,
        codec_options=OPTIONS,
    )


def plan(collection, pipeline):
    return explain(collection, pipeline=pipeline, cursor={})["queryPlanner"]["shale"]


def stages_in_memory(collection, pipeline):
    stages = explain(collection, pipeline=pipeline, cursor={}).get("stages", [])
    return [next(iter(stage)) for stage in stages[1:]]


def runs_in_sql(collection, command="aggregate", **arguments):
    explained = explain(collection, command, **arguments)
    return explained["queryPlanner"]["winningPlan"]["stage"] in ("GROUP", "SHORTLIST")


def is_pushed_down(collection, pipeline, verbosity="executionStats"):
    """With executionStats the statement is run, and must not give way to memory."""
    return runs_in_sql(collection, pipeline=pipeline, cursor={}, verbosity=verbosity)


@pytest.fixture
def filled(db, client_without_pushdown):
    """filled(documents) is one collection of them, through both servers."""

    def fill(documents):
        db.c.insert_many({"_id": i, **document} for i, document in enumerate(documents))
        return db.c.with_options(OPTIONS), client_without_pushdown[db.name].c.with_options(OPTIONS)

    return fill


@pytest.mark.parametrize(
    ("seed", "hard_share", "least_pushed"),
    [(1, 0, 0.7), (2, 0, 0.7), (3, 0.004, 0.1)],
    ids=["mixed_types", "more_mixed_types", "values_that_sql_lacks"],
)
def test_random_pipelines_agree(db, filled, seed, hard_share, least_pushed, layout):
    db.create_collection("c", layout=layout)
    documents = Documents(seed, hard_share)
    pushed, in_memory = filled([documents.document() for _ in range(60)])
    generator = Pipelines(seed)
    pipelines = [generator.pipeline() for _ in range(150)]
    for pipeline in pipelines:
        assert answer(pushed, pipeline) == answer(in_memory, pipeline), pipeline
    assert sum(is_pushed_down(pushed, pipeline) for pipeline in pipelines[:50]) > 50 * least_pushed
    assert not any(is_pushed_down(in_memory, pipeline) for pipeline in pipelines[:5])


def test_random_pipelines_agree_on_a_clustered_collection(db, filled):
    db.create_collection("c", clusteredIndex={"key": {"_id": 1}, "unique": True})
    documents, generator = Documents(5, 0), Pipelines(5)
    pushed, in_memory = filled([documents.document() | {"_id": -n} for n in range(40)])
    pipelines = [generator.pipeline() for _ in range(80)]
    for pipeline in pipelines:
        assert answer(pushed, pipeline) == answer(in_memory, pipeline), pipeline
    assert any(is_pushed_down(pushed, pipeline) for pipeline in pipelines)


@pytest.mark.parametrize("hard_share", [0, 0.01])
def test_distinct_agrees(db, filled, hard_share, layout):
    db.create_collection("c", layout=layout)
    documents = Documents(4, hard_share)
    pushed, in_memory = filled([documents.document() for _ in range(80)])
    arrays = ["tags", "loose", "items.s", "items.parts", "items.sub.i", "sub.list.n", "either.n"]
    for path in [*NUMERIC_PATHS, *OTHER_PATHS, *arrays, "sub", "items", "tags.0", "absent.x"]:
        for query in [{}, {"i": {"$gt": 1}}, {"sub.s": "a"}, {"items.n": 1}]:
            expected = exactly(in_memory.distinct(path, query))
            assert exactly(pushed.distinct(path, query)) == expected, (path, query)
    for path in [] if hard_share else [*OTHER_PATHS, *arrays]:
        assert runs_in_sql(pushed, "distinct", key=path), path


@pytest.mark.parametrize(
    ("values", "expression"),
    [
        ([1e308, 1e308], {"$sum": "$v"}),
        ([1e-300], {"$sum": {"$multiply": ["$v", "$v"]}}),
        ([Int64(2**63 - 1), 1], {"$sum": "$v"}),
        ([Int64(2**62)], {"$max": {"$multiply": ["$v", 4]}}),
        ([Int64(2**53 + 1), 2.0**53], {"$max": "$v"}),
        ([float("nan")], {"$max": {"$divide": ["$v", 0]}}),
        ([1, 0], {"$sum": {"$mod": [5, "$v"]}}),
        ([1, 2], {"$sum": {"$switch": {"branches": [{"case": {"$eq": ["$v", 1]}, "then": 1}]}}}),
        ([[1, {}]], {"$max": "$v"}),
    ],
)
def test_memory_takes_over_when_sql_meets_a_value_that_it_lacks(filled, values, expression):
    pushed, in_memory = filled([{"v": value} for value in values])
    pipeline = [{"$unwind": "$v"}, {"$group": {"_id": None, "result": expression}}]
    assert is_pushed_down(pushed, pipeline, "queryPlanner")
    assert not is_pushed_down(pushed, pipeline)
    assert answer(pushed, pipeline) == answer(in_memory, pipeline)


@pytest.mark.parametrize(
    "pipeline",
    [
        [{"$bucket": {"groupBy": "$i", "boundaries": [-7, 1, 3], "default": "other"}}, SORT],
        [
            {"$match": {"i": {"$lt": 3}}},
            {"$bucket": {"groupBy": "$i", "boundaries": [-7, 1, 3]}},
            SORT,
        ],
        [{"$group": {"_id": {"$subtract": ["$t", DatetimeMS(1)]}}}],
        [{"$group": {"_id": {part[1:]: {part: "$t"} for part in DATE_PARTS}}}],
        [{"$set": {"constant": {"$not": "$absent"}}}, {"$sort": {"constant": 1}}, {"$limit": 3}],
        [{"$match": {"s": "a"}}, {"$match": {"$expr": {"$lt": ["$i", "$n"]}}}, {"$count": "n"}],
        [{"$group": {"_id": "$any"}}, {"$group": {"_id": None, "all": {"$push": "$_id"}}}],
    ],
    ids=["bucket", "bucket_without_default", "duration", "date_parts", "constant", "expr", "order"],
)
def test_rarer_forms_run_in_sql(filled, pipeline):
    documents = Documents(6)
    pushed, in_memory = filled([documents.document() for _ in range(60)])
    assert is_pushed_down(pushed, pipeline)
    assert answer(pushed, pipeline) == answer(in_memory, pipeline)


def test_the_mean_of_negative_zero_is_zero(db):
    db.c.insert_one({"v": -0.0})
    group = db.c.aggregate([{"$group": {"_id": None, "mean": {"$avg": "$v"}}}]).next()
    assert math.copysign(1, group["mean"]) == 1


def test_results_have_mongodbs_types(db):
    pairs = [(1, 2**31 - 1), (1.0, 1), (2.0, Int64(1)), (2, 1), ("a", 1), ("a", 0.5), (None, "x")]
    db.c.insert_many([*({"k": key, "v": value} for key, value in pairs), {"v": 3}])
    pipeline = [{"$group": {"_id": {"k": "$k"}, "sum": {"$sum": "$v"}}}]
    expected = [
        {"_id": {"k": 1}, "sum": Int64(2**31)},
        {"_id": {"k": 2.0}, "sum": Int64(2)},
        {"_id": {"k": "a"}, "sum": 1.5},
        {"_id": {"k": None}, "sum": 3},
    ]
    assert is_pushed_down(db.c, pipeline)
    assert answer(db.c, pipeline) == sorted(map(exactly, expected))


def test_an_average_over_an_array_reads_only_its_table(db):
    generator = random.Random(5)
    scores = [
        [{"type": kind, "score": generator.uniform(0, 100)} for kind in ["exam", "quiz", "quiz"]]
        for _ in range(50)
    ]
    db.grades.insert_many({"student_id": i, "scores": each} for i, each in enumerate(scores))
    planned = plan(db.grades, AVERAGE_BY_TYPE)
    assert (len(planned["sql"]), planned["tables"]) == (1, ["grades_scores"])
    assert not planned["recheck"]
    assert stages_in_memory(db.grades, AVERAGE_BY_TYPE) == []
    means = {group["_id"]: group["mean"] for group in db.grades.aggregate(AVERAGE_BY_TYPE)}
    assert means["exam"] == pytest.approx(math.fsum(s[0]["score"] for s in scores) / 50, rel=1e-12)


@pytest.mark.parametrize(
    ("stages", "key", "tables", "joins"),
    [
        ([], "$x", ["c"], 0),
        ([], "$a.x", ["c_a"], 0),
        ([], "$a.b.x", ["c_a_b"], 0),
        ([{"$match": {"a.b.x": 1}}], "$a.b.x", ["c_a_b"], 0),
        ([], {"p": "$x", "q": "$a.b.x"}, ["c", "c_a_b"], 1),
        ([{"$unwind": "$l"}, {"$match": {"l.x": 1}}], "$l.x", ["c_l"], 0),
        ([{"$unwind": "$l"}, {"$unwind": "$l.m"}], "$l.m", ["c_l_m"], 0),
        ([{"$unwind": "$l"}], {"p": "$l.x", "q": "$a.x"}, ["c_a", "c_l"], 1),
    ],
)
def test_a_statement_joins_only_the_tables_that_it_names(db, stages, key, tables, joins):
    db.c.insert_one({"x": 1, "a": {"x": 1, "b": {"x": 1}}, "l": [{"x": 1, "m": [1]}], "z": [1]})
    planned = plan(db.c, [*stages, {"$group": {"_id": key, "n": {"$sum": 1}}}])
    assert sorted(planned["tables"]) == tables
    assert planned["sql"][0].count("JOIN") == joins


def test_only_what_follows_the_exact_prefix_stays_in_memory(db):
    db.c.insert_many([{"k": "a", "v": 1}, {"k": "b", "v": 2}])
    prefix = [
        {"$group": {"_id": "$k", "v": {"$sum": "$v"}}},
        {"$match": {"v": {"$gt": 1}}},
        {"$sort": {"v": -1}},
        {"$limit": 5},
    ]
    pipeline = [*prefix, {"$group": {"_id": None, "all": {"$push": "$_id"}}}]
    assert stages_in_memory(db.c, pipeline) == ["$group"]
    assert list(db.c.aggregate(pipeline)) == [{"_id": None, "all": ["b"]}]


def test_the_top_few_elements_are_found_in_sql(db):
    db.c.insert_many({"_id": i, "l": [{"v": i}, {"v": 2 * i}]} for i in range(50))
    pipeline = [{"$unwind": "$l"}, {"$sort": {"l.v": -1}}, {"$skip": 1}, {"$limit": 2}]
    explained = explain(db.c, verbosity="executionStats", pipeline=pipeline, cursor={})
    assert explained["executionStats"]["nReturned"] == 3
    expected = [{"_id": 48, "l": {"v": 96}}, {"_id": 47, "l": {"v": 94}}]
    assert list(db.c.aggregate(pipeline)) == expected


def test_count_documents_is_one_count(db):
    db.c.insert_many([{"v": 1, "a": {"x": 1}}, {"v": 2}])
    pipeline = [{"$match": {"v": 2}}, {"$group": {"_id": 1, "n": {"$sum": 1}}}]
    (statement,) = plan(db.c, pipeline)["sql"]
    assert statement.startswith("SELECT count(*) FROM")
    assert db.c.count_documents({"v": 2}) == 1


def test_an_index_is_preferred_only_when_it_is_selective(db):
    db.c.insert_many({"v": v} for v in range(1500))
    db.c.create_index("v")
    group = {"$group": {"_id": None, "total": {"$sum": "$v"}}}
    for below, pushed in [(10, False), (1400, True)]:
        pipeline = [{"$match": {"v": {"$lt": below}}}, group]
        assert is_pushed_down(db.c, pipeline) == pushed
        assert db.c.aggregate(pipeline).next()["total"] == sum(range(below))


def test_strings_under_a_collation_are_grouped_in_memory(db):
    db.c.insert_many([{"s": "a"}, {"s": "A"}])
    groups = db.c.aggregate([{"$sortByCount": "$s"}], collation={"locale": "en", "strength": 1})
    assert list(groups) == [{"_id": "a", "count": 2}]


def test_a_transaction_sees_its_writes_and_survives_an_overflow(db, client):
    db.c.insert_one({"v": 1e308})
    pipeline = [{"$group": {"_id": None, "total": {"$sum": "$v"}}}]
    with client.start_session() as session, session.start_transaction():
        assert db.c.aggregate(pipeline, session=session).next()["total"] == 1e308
        db.c.insert_one({"v": 1e308}, session=session)
        assert db.c.aggregate(pipeline, session=session).next()["total"] == math.inf
        db.c.insert_one({"v": -math.inf}, session=session)
    assert db.c.count_documents({}) == 3


def test_a_stale_catalog_is_noticed(db, start_server):
    db.c.insert_one({"k": {"x": 1}})
    pipeline = [{"$group": {"_id": "$k.x"}}]
    assert answer(db.c, pipeline) == [exactly({"_id": 1})]
    start_server().client()[db.name].c.insert_one({"k": [{"x": 2}]})
    assert answer(db.c, pipeline) == sorted([exactly({"_id": 1}), exactly({"_id": [2]})])


def test_an_idle_cursor_over_groups_holds_no_transaction(db, sql):
    db.c.insert_many({"k": k} for k in range(300))
    cursor = db.c.aggregate([{"$group": {"_id": "$k"}}], batchSize=2)
    first = cursor.next()
    assert (
        sql(
            "SELECT 1 FROM pg_locks WHERE relation = %s::regclass AND mode = 'AccessShareLock'",
            f"{db.name}.c",
        )
        == []
    )
    assert sorted(group["_id"] for group in [first, *cursor]) == list(range(300))


def test_a_group_reads_the_root_only_once_some_document_lacks_the_subdocument(db):
    def groups(path):
        pipeline = [{"$group": {"_id": path, "n": {"$sum": 1}}}, {"$sort": {"_id": 1}}]
        found = [(group["_id"], group["n"]) for group in db.c.aggregate(pipeline)]
        return found, plan(db.c, pipeline)["tables"]

    db.c.insert_many([{"user": {"lang": "en"}} for _ in range(2)])
    assert groups("$user.lang") == ([("en", 2)], ["c_user"])
    db.c.insert_one({"user": {"lang": "en"}, "later": {"kind": 1}})
    assert groups("$later.kind") == ([(None, 2), (1, 1)], ["c", "c_later"])
    db.c.update_one({}, {"$set": {"user": "gone"}})
    assert groups("$user.lang") == ([(None, 1), ("en", 2)], ["c", "c_user"])
    assert db.command("validate", "c")["valid"]
