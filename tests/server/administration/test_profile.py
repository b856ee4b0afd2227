"""The profiler, and system.profile."""

import pytest

from support.errors import BAD_VALUE, fails_with

NAMESPACE_EXISTS = 48


@pytest.fixture
def db(near):
    yield near.profiled
    near.profiled.command("profile", 0, slowms=100, sampleRate=1)
    near.drop_database("profiled")


def entries(db):
    return list(db.system.profile.find({"ns": f"{db.name}.c"}))


def test_level_2_records_every_command_with_its_outcome(db, near):
    assert db.command("profile", 2)["was"] == 0
    db.c.insert_many([{"a": 1}, {"a": 2}])
    assert len(list(db.c.find({"a": {"$gt": 1}}))) == 1
    db.c.update_many({}, {"$inc": {"a": 1}})
    with fails_with(BAD_VALUE):
        db.c.find_one({"$bad": 1})
    near.unprofiled.c.find_one()
    assert db.command("profile", 0)["was"] == 2
    db.c.find_one()

    insert, find, update, failure = entries(db)
    assert (insert["op"], insert["ninserted"]) == ("insert", 2)
    assert (find["command"]["filter"], find["nreturned"]) == ({"a": {"$gt": 1}}, 1)
    assert any("profiled.c" in statement for statement in find["shale"]["sql"])
    assert (update["nModified"], update["command"]["updates"][0]["u"]) == (2, {"$inc": {"a": 1}})
    assert failure["errCode"] == BAD_VALUE
    assert db.system.profile.options()["capped"]
    assert near.unprofiled.list_collection_names() == []


def test_level_1_goes_by_time_and_rate_or_else_by_the_filter(db):
    for comment, settings in [
        ("quick", {"slowms": 1_000_000}),
        ("slow", {"slowms": 0}),
        ("not sampled", {"sampleRate": 0}),
        ("chosen", {"filter": {"command.comment": "chosen"}}),
        ("not chosen", {"sampleRate": 1}),
    ]:
        db.command("profile", 1, **settings)
        db.c.find_one(comment=comment)
    assert [entry["command"]["comment"] for entry in entries(db)] == ["slow", "chosen"]


def test_a_profile_outlives_an_aborted_transaction_and_hides_passwords(db, near):
    db.c.insert_one({})
    db.command("profile", 2)
    with near.start_session() as session:
        session.start_transaction()
        db.c.insert_one({}, session=session)
        session.abort_transaction()
    db.command("createUser", "u", pwd="a secret", roles=[])
    db.command("dropUser", "u")
    assert [entry["op"] for entry in entries(db)] == ["insert"]
    assert "secret" not in str(db.system.profile.find_one({"command.createUser": "u"})["command"])


def test_dropping_the_database_ends_its_profiling(db, near):
    db.command("profile", 2)
    near.drop_database(db)
    assert db.command("profile", -1)["was"] == 0
    assert db.name not in near.list_database_names()


def test_a_profile_that_would_grow_for_ever_is_refused(db):
    db.create_collection("system.profile")
    with fails_with(NAMESPACE_EXISTS):
        db.command("profile", 2)
    assert db.command("profile", -1)["was"] == 0
