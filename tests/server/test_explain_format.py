"""The setting explain-format. The stages expected of mongodb8 are those that mongod 8.3 shows."""

from collections.abc import Iterator

import pytest
from pymongo import MongoClient
from pymongo.database import Database

from support.plans import stage_names
from support.process import Server

GROUP = {"$group": {"_id": "$kind", "total": {"$sum": "$n"}}}
EXPRESS, FETCHED = ["EXPRESS_IXSCAN"], ["FETCH", "IXSCAN"]


@pytest.fixture(scope="module")
def mongodb8_client(server: Server) -> Iterator[MongoClient]:
    with Server("--explain-format", "mongodb8", postgres=server.postgres) as running:
        yield running.client()


@pytest.fixture
def db8(mongodb8_client: MongoClient, db: Database, layout: str) -> Database:
    db.create_collection("c", layout=layout)
    db.c.insert_many([{"_id": i, "u": i, "p": i, "a": i, "n": i, "kind": i % 3} for i in range(10)])
    db.c.create_index("u", unique=True)
    db.c.create_index("p", unique=True, partialFilterExpression={"p": {"$gte": 0}})
    db.c.create_index([("a", 1), ("n", 1)], unique=True)
    return mongodb8_client[db.name]


def explain(db: Database, command: dict, verbosity: str = "executionStats") -> dict:
    return db.command("explain", command, verbosity=verbosity)


def aggregate(*stages: dict, **options) -> dict:
    return {"aggregate": "c", "pipeline": list(stages), "cursor": {}, **options}


def later_stages(reply: dict) -> list[str]:
    return [next(iter(stage)) for stage in reply.get("stages", [])]


def test_a_lookup_of_one_document_is_express(db8: Database) -> None:
    for find, expected in [
        ({"filter": {"u": 1}}, EXPRESS),
        ({"filter": {"p": {"$eq": 1}}}, EXPRESS),
        ({"filter": {"u": 1}, "limit": 2}, EXPRESS),
        ({"filter": {"u": 1}, "projection": {"n": 1}}, EXPRESS),
        ({"filter": {"_id": 1}, "projection": {"n": 1}, "limit": 1}, EXPRESS),
        ({"filter": {"a": 1}, "limit": 1}, EXPRESS),
        ({"filter": {"a": 1}}, FETCHED),
        ({"filter": {"u": None}}, FETCHED),
        ({"filter": {"u": [1]}}, FETCHED),
        ({"filter": {"u": {"$gt": 8}}}, FETCHED),
        ({"filter": {"u": 1, "kind": 1}}, FETCHED),
        ({"filter": {"u": 1}, "hint": "u_1"}, FETCHED),
    ]:
        reply = explain(db8, {"find": "c", **find})
        assert stage_names(reply["queryPlanner"]["winningPlan"]) == expected, find
        assert reply["explainVersion"] == "1"

    reply = explain(db8, aggregate({"$match": {"u": 1}}, GROUP))
    assert later_stages(reply) == ["$cursor", "$group"]
    assert reply["executionStats"]["executionStages"] == {
        "stage": "EXPRESS_IXSCAN",
        "nReturned": 1,
        "keyPattern": "{ u: 1 }",
        "indexName": "u_1",
        "keysExamined": 1,
        "docsExamined": 1,
    }


def test_a_leading_group_is_in_the_query_plan(db8: Database) -> None:
    scanned, sort = ["GROUP", "COLLSCAN"], {"$sort": {"total": 1}}
    for command, expected, later, groups in [
        (aggregate(GROUP), scanned, [], 3),
        (aggregate(GROUP, hint="_id_"), ["GROUP", *FETCHED], [], 3),
        (aggregate(GROUP, sort, hint="_id_"), ["GROUP", *FETCHED], ["$cursor", "$sort"], 3),
        (aggregate({"$group": {"_id": 1, "n": {"$sum": 1}}}), scanned, [], 1),
        (aggregate({"$match": {"n": 99}}, {"$group": {"_id": 1}}), scanned, [], 0),
    ]:
        for verbosity in ("queryPlanner", "executionStats"):
            reply = explain(db8, command, verbosity)
            assert reply["explainVersion"] == "2"
            assert stage_names(reply["queryPlanner"]["winningPlan"]["queryPlan"]) == expected, (
                command
            )
            assert later_stages(reply) == later
        assert reply["executionStats"]["nReturned"] == groups


def test_what_does_not_group_is_not_nested(db8: Database) -> None:
    for command in (aggregate({"$match": {"n": 1}}), {"count": "c", "query": {"n": 1}}):
        reply = explain(db8, command)
        assert reply["explainVersion"] == "1"
        assert stage_names(reply["queryPlanner"]["winningPlan"])[-1] == "COLLSCAN"


def test_the_default_format_is_the_classic_one(db8: Database, db: Database) -> None:
    reply = explain(db, {"find": "c", "filter": {"u": 1}})
    assert stage_names(reply["queryPlanner"]["winningPlan"]) == FETCHED
    reply = explain(db, aggregate(GROUP, hint="_id_"))
    assert stage_names(reply["queryPlanner"]["winningPlan"]) == FETCHED
    assert (reply["explainVersion"], later_stages(reply)) == ("1", ["$cursor", "$group"])


def test_nothing_counts_the_documents_that_sql_groups(db8: Database, db: Database) -> None:
    for each in (db, db8):
        group = explain(each, aggregate(GROUP))["executionStats"]["executionStages"]
        assert (group["stage"], group["nReturned"]) == ("GROUP", 3)
        assert "nReturned" not in group["inputStage"]
