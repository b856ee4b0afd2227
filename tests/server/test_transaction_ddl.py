"""Collections and indexes that a transaction creates."""

import pytest

from support.errors import fails_with
from support.process import wait_until

NAMESPACE_EXISTS = 48
WRITE_CONFLICT = 112
VALIDATION_FAILED = 121
NOT_IN_TRANSACTION = 263
DUPLICATE_KEY = 11000


@pytest.fixture
def session(client):
    with client.start_session() as started:
        started.start_transaction()
        yield started


def define(db, session):
    db.create_collection("c", validator={"n": {"$gt": 0}}, session=session)
    db.c.create_index("n", unique=True, session=session)
    db.c.insert_one({"n": 1, "more": {"tags": [1]}}, session=session)


def test_options_and_indexes_bind_every_server_after_the_commit(
    db, session, client_without_pushdown
):
    other = client_without_pushdown[db.name]
    define(db, session)
    assert db.c.find_one({"n": 1}, {"_id": 0, "n": 1}, hint="n_1", session=session) == {"n": 1}
    assert other.c.find_one() is None
    assert other.list_collection_names() == []
    session.commit_transaction()

    with fails_with(DUPLICATE_KEY):
        other.c.insert_one({"n": 1})
    with fails_with(VALIDATION_FAILED):
        other.c.insert_one({"n": 0})
    assert other.command("validate", "c")["keysPerIndex"] == {"_id_": 1, "n_1": 1}


@pytest.mark.parametrize(("n", "code"), [(0, VALIDATION_FAILED), (1, DUPLICATE_KEY)])
def test_they_bind_the_transaction_itself(db, session, n, code):
    define(db, session)
    with fails_with(code):
        db.c.insert_one({"n": n}, session=session)


@pytest.mark.parametrize("commits", [False, True])
def test_another_writer_waits_and_obeys_them_only_if_they_commit(
    db, session, background, sql, commits
):
    define(db, session)
    insert = background.submit(db.c.insert_one, {"n": 0})
    waiting = "SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
    wait_until(lambda: sql(waiting), "the insert waits")
    if commits:
        session.commit_transaction()
        with fails_with(VALIDATION_FAILED):
            insert.result()
    else:
        session.abort_transaction()
        insert.result()
        assert db.c.options() == {}
        assert list(db.c.index_information()) == ["_id_"]
    assert db.c.distinct("n") == [1 if commits else 0]


def test_another_transaction_conflicts_and_can_follow_an_abort(client, db, session):
    define(db, session)
    with client.start_session() as second:
        second.start_transaction()
        with fails_with(WRITE_CONFLICT):
            db.c.insert_one({}, session=second)
        second.abort_transaction()
        session.abort_transaction()
        with second.start_transaction():
            db.c.create_index("other", session=second)
    assert list(db.c.index_information()) == ["_id_", "other_1"]


def test_only_indexes_that_exist_can_be_asked_for_once_there_are_documents(db, session):
    define(db, session)
    db.c.create_index("n", unique=True, session=session)
    with fails_with(NOT_IN_TRANSACTION):
        db.c.create_index("more", session=session)


def test_create_fails_after_an_insert_of_its_transaction_made_the_collection(db, session):
    db.c.insert_one({"_id": 1}, session=session)
    with fails_with(NAMESPACE_EXISTS):
        db.command("create", "c", session=session)


@pytest.mark.long
def test_the_background_drops_what_an_old_abort_left(db, session, sql):
    def tables():
        return sql("SELECT FROM pg_tables WHERE schemaname = %s", db.name)

    db.create_collection("view", viewOn="c")
    define(db, session)
    session.abort_transaction()
    assert tables()
    sql("UPDATE shale.collections SET binding = 1 WHERE database = %s RETURNING id", db.name)
    wait_until(lambda: not tables(), "the tables are dropped", seconds=90)
    assert db.list_collection_names() == ["view"]


@pytest.mark.parametrize("by_the_transaction", [False, True])
def test_creating_a_collection_that_exists_fails(db, client, by_the_transaction):
    with client.start_session() as session:
        session.start_transaction()
        db.command("create", "c", session=session if by_the_transaction else None)
        with fails_with(NAMESPACE_EXISTS):
            db.command("create", "c", session=session)
