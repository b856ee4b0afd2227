"""Listing and dropping a database with many collections."""

import pytest
from pymongo.errors import OperationFailure

from support.process import wait_until

MANY = 64


@pytest.fixture
def crowded(db):
    for n in range(MANY):
        db.create_collection(f"c{n}")
    db.c0.insert_one({"_id": 1, "a": {"b": [1]}})
    db.c0.create_index("a.b")
    db.create_collection("view", viewOn="c0")
    return db


def test_listing_by_name_gives_what_a_filter_on_all_gives(db):
    db.create_collection("c", capped=True, size=1000)
    db.create_collection("view", viewOn="c")
    found = []
    for name in ["c", "C", "view", "absent", "", "c\0"]:
        for rest in [{}, {"type": "view"}]:
            by_name = list(db.list_collections(filter={"name": name, **rest}))
            assert by_name == list(db.list_collections(filter={"$and": [{"name": name}], **rest}))
            found += [entry["name"] for entry in by_name]
    assert found == ["c", "view", "view"]


def size_of(db):
    [entry] = db.client.list_databases(filter={"name": db.name})
    return entry["sizeOnDisk"]


def test_a_remembered_size_is_measured_again_when_a_collection_comes_or_goes(crowded):
    before = size_of(crowded)
    crowded.large.insert_many({"n": n} for n in range(2000))
    after = size_of(crowded)
    assert after > before
    crowded.large.drop()
    assert size_of(crowded) < after


def test_the_name_is_free_at_once_and_the_tables_go_later(crowded, caching_client, sql):
    other = caching_client[crowded.name]
    assert other.c0.find_one({"_id": 1})
    [(tables,)] = sql(
        "SELECT array_agg(oid) FROM pg_class WHERE relnamespace = %s::regnamespace OR oid IN ("
        " SELECT to_regclass('shale_internal.' || part) FROM shale.collections c"
        " LEFT JOIN shale.indexes i ON i.collection_id = c.id,"
        " unnest(ARRAY['dids_' || c.id, 'index_' || i.id]) part WHERE database = %s)",
        crowded.name,
        crowded.name,
    )
    [(last,)] = sql("SELECT last_value + is_called::int FROM shale.dropped_position_seq")
    crowded.client.drop_database(crowded)
    assert sql("SELECT last_value FROM shale.dropped_position_seq")[0][0] > last + MANY
    assert crowded.name not in crowded.client.list_database_names()
    assert sql("SELECT * FROM shale.columns WHERE database = %s", crowded.name) == []
    assert other.c0.find_one({"_id": 1}) is None
    other.c0.insert_one({"_id": 1, "new": True})

    left = "SELECT 1 FROM pg_class WHERE oid = ANY(%s::oid[]) UNION ALL"
    left += " SELECT 1 FROM pg_namespace WHERE nspname ^@ 'shale dropped '"
    wait_until(lambda: sql(left, tables) == [], "the tables are dropped")
    assert list(crowded.c0.find()) == [{"_id": 1, "new": True}]
    assert sql(f'SELECT new_b FROM "{crowded.name}".c0') == [(True,)]


def test_what_sql_has_added_is_kept_or_named(crowded, sql):
    schema = f'"{crowded.name}"'
    sql(f"CREATE VIEW {schema}.report AS SELECT did FROM {schema}.c1")
    with pytest.raises(OperationFailure, match="report"):
        crowded.client.drop_database(crowded)
    sql(f"DROP VIEW {schema}.report")
    sql(f"CREATE TABLE {schema}.notes AS SELECT 1 AS n")
    crowded.client.drop_database(crowded)
    assert crowded.list_collection_names() == []
    assert sql(f"TABLE {schema}.notes") == [(1,)]
    sql(f"DROP TABLE {schema}.notes")


def test_it_waits_for_a_transaction_that_has_written(crowded):
    with crowded.client.start_session() as session, session.start_transaction():
        crowded.c0.insert_one({"_id": 2}, session=session)
        with pytest.raises(OperationFailure) as failure:
            crowded.command("dropDatabase", maxTimeMS=300)
        assert failure.value.code == 50
    assert crowded.c0.count_documents({}) == 2


def test_a_table_that_cannot_be_dropped_yet_holds_up_no_other(crowded, sql):
    sql("CREATE SCHEMA left_over; CREATE TABLE left_over.a (); CREATE TABLE left_over.b ()")
    sql("CREATE VIEW left_over.v AS TABLE left_over.a")
    for name in ["left_over.a", "left_over.b"]:
        sql("INSERT INTO shale.dropped (kind, name) VALUES ('TABLE', %s)", name)
    crowded.client.drop_database(crowded)
    wait_until(lambda: sql("SELECT to_regclass('left_over.b')") == [(None,)], "b is dropped")
    assert sql("SELECT name FROM shale.dropped WHERE name ^@ 'left_over'") == [("left_over.a",)]
    sql("DROP SCHEMA left_over CASCADE")
