"""Change streams on mapped tables."""

import psycopg
import pytest

from support.changes import HISTORY_LOST, drain, operations, watch
from support.errors import fails_with
from support.writable_shop import TABLES, shop_mapping

IS_A_VIEW = 166
UNFIT = 182
TRIGGERS = """SELECT FROM pg_trigger JOIN pg_class c ON c.oid = tgrelid
              WHERE relnamespace = current_schema::regnamespace AND NOT tgisinternal"""


@pytest.fixture
def watched(db, schema, sql):
    sql(TABLES)
    return db.create_collection("watched", mapping=shop_mapping(schema, watchable=True))


def changes(stream):
    return [
        (event["operationType"], event["documentKey"]["_id"], event.get("fullDocument"))
        for event in drain(stream)
    ]


def test_each_commit_of_either_side_is_an_event_of_a_whole_document(watched, sql):
    writes = [
        ("insert", lambda: watched.insert_one({"_id": 3, "lines": [{"sku": "a"}, {"sku": "b"}]})),
        ("replace", lambda: sql("UPDATE line SET qty = 5 WHERE order_id = 3")),
        ("replace", lambda: watched.update_one({"_id": 3}, {"$set": {"customer": {"id": 2}}})),
        ("replace", lambda: sql("UPDATE customer SET name = 'Li' WHERE id = 2")),
        ("delete", lambda: watched.delete_one({"_id": 3})),
        ("insert", lambda: sql("INSERT INTO orders (id) VALUES (3)")),
        ("replace", lambda: watched.update_one({"_id": 3}, {"$inc": {"visits": 1}})),
        ("delete", lambda: sql("DELETE FROM orders WHERE id = 3")),
    ]
    with watch(watched) as stream:
        expected = []
        for operation, write in writes:
            write()
            expected.append((operation, 3, watched.find_one(3)))
        sql("UPDATE orders SET memo = 'not mapped'; UPDATE line SET qty = qty")
        assert changes(stream) == expected


def test_moves_new_keys_and_truncation_reach_every_document(watched, sql):
    with watch(watched) as stream:
        for statement, expected in [
            ("UPDATE line SET order_id = 2 WHERE id = 1", [("replace", 1), ("replace", 2)]),
            ("TRUNCATE line", [("replace", 1), ("replace", 2)]),
            ("UPDATE orders SET id = 7 WHERE id = 2", [("delete", 2), ("insert", 7)]),
            ("TRUNCATE orders, line", [("delete", 1), ("delete", 7)]),
        ]:
            sql(statement)
            seen = sorted(changes(stream), key=lambda change: change[1])
            assert seen == [(kind, key, watched.find_one(key)) for kind, key in expected]


def test_a_role_with_no_right_to_shale_is_recorded_whatever_its_settings(
    mapped, schema, sql, other
):
    sql("CREATE TABLE day (at timestamptz, name text, n integer, PRIMARY KEY (at, name))")
    days = mapped("day", "n", watchable=True)
    sql(f"""CREATE ROLE {schema}; GRANT USAGE ON SCHEMA {schema} TO {schema};
            GRANT INSERT, DELETE ON day TO {schema}""")
    try:
        with watch(days) as stream:
            other.execute(
                f"SET ROLE {schema}; SET datestyle = 'SQL, DMY'; SET timezone = 'Asia/Tokyo'"
            )
            other.execute("SET client_encoding = 'LATIN1'")
            other.execute("INSERT INTO day VALUES ('2024-02-01 12:00Z', 'Åse, \"x\"', 1)")
            other.commit()
            document = days.find_one()
            other.execute("DELETE FROM day")
            other.commit()
            key = document["_id"]
            assert changes(stream) == [("insert", key, document), ("delete", key, None)]
    finally:
        other.rollback()
        sql(f"DROP OWNED BY {schema}; DROP ROLE {schema}")


def test_the_last_event_has_the_changes_of_transactions_that_missed_each_other(watched, sql, other):
    with watch(watched) as stream:
        other.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        other.execute(
            "UPDATE customer SET name = 'Li' WHERE id = 2; UPDATE line SET qty = 9 WHERE id = 1"
        )
        sql("UPDATE orders SET customer_id = 2 WHERE id = 2; UPDATE line SET qty = 8 WHERE id = 2")
        assert len(drain(stream)) == 2
        other.commit()
        latest = {key: document for _, key, document in changes(stream)}
        assert latest == {document["_id"]: document for document in watched.find()}


def test_more_changes_than_a_page_and_a_resume(watched, sql):
    with watch(watched) as stream:
        token = stream.resume_token
    sql("INSERT INTO orders (id) SELECT generate_series(10, 259)")
    with watch(watched, resume_after=token) as stream:
        assert [key for _, key, _ in changes(stream)] == list(range(10, 260))


def test_a_migration_never_fails_a_sql_writer_nor_loses_events_in_silence(db, watched, sql):
    with watch(watched) as stream, watch(db.plain) as bystander:
        sql("UPDATE line SET qty = 4 WHERE id = 1")
        sql("ALTER TABLE line ALTER qty TYPE bigint, ALTER order_id TYPE bigint")
        sql("UPDATE line SET qty = 5000000000 WHERE id = 1")
        assert changes(stream)[-1] == ("replace", 1, watched.find_one(1))
        sql("ALTER TABLE line DROP sku")
        sql("UPDATE line SET qty = 6 WHERE id = 1")
        db.plain.insert_one({})
        assert operations(bystander) == ["insert"]
        with fails_with(HISTORY_LOST, "could not be logged"):
            drain(stream)


@pytest.mark.parametrize(
    "statement",
    [
        "ALTER TABLE line DISABLE TRIGGER USER",
        "ALTER TABLE line RENAME TO old; CREATE TABLE line (LIKE old INCLUDING ALL)",
        "CREATE TABLE new (LIKE line); DROP TABLE line; ALTER TABLE new RENAME TO line",
    ],
)
def test_a_table_that_loses_its_trigger_fails_open_streams_and_new_ones(watched, sql, statement):
    with watch(watched) as stream:
        sql(statement)
        with fails_with(HISTORY_LOST, "line has lost the trigger"):
            drain(stream)
    with fails_with(UNFIT, "has lost the trigger"):
        watched.watch()


def test_immediate_constraints_show_no_state_that_never_committed(watched, other):
    with watch(watched) as stream:
        other.execute("""
            SET CONSTRAINTS ALL IMMEDIATE;
            INSERT INTO orders (id) VALUES (3), (4);
            UPDATE orders SET visits = 1 WHERE id = 1;
            DO 'BEGIN FOR i IN 1..250 LOOP UPDATE line SET qty = i WHERE id = 1; END LOOP; END';
            UPDATE orders SET visits = 2 WHERE id = 3;
            DELETE FROM orders WHERE id = 4""")
        other.commit()
        expected = [("replace", 1, watched.find_one(1)), ("insert", 3, watched.find_one(3))]
        assert changes(stream) == expected


def test_serializable_writers_take_no_predicate_lock_for_the_triggers(watched, sql, other):
    """With such locks, transactions on different documents would fail one another."""
    locks = """SELECT DISTINCT relation::regclass::text FROM pg_locks
               WHERE mode = 'SIReadLock' AND pid = pg_backend_pid()"""
    sql("ALTER TABLE line DROP CONSTRAINT line_order_id_fkey")
    with watch(watched) as stream:
        for statement, expected in [
            ("INSERT INTO orders (id) VALUES (3)", ("insert", 3)),
            ("INSERT INTO line VALUES (4, 2, 1, 'cap')", ("replace", 2)),
        ]:
            other.execute("SET TRANSACTION ISOLATION LEVEL SERIALIZABLE")
            other.execute(f"{statement}; SET CONSTRAINTS ALL IMMEDIATE")
            assert other.execute(locks).fetchall() == []
            other.commit()
            assert changes(stream) == [(*expected, watched.find_one(expected[1]))]


def test_serializable_writers_of_different_documents_all_commit(
    server, schema, watched, sql, background
):
    def count(key):
        with psycopg.connect(server.postgres, options=f"-c search_path={schema}") as connection:
            connection.isolation_level = psycopg.IsolationLevel.SERIALIZABLE
            for _ in range(20):
                # A scan of the whole table would conflict without any trigger.
                connection.execute("SET LOCAL enable_seqscan = off")
                connection.execute("UPDATE orders SET visits = visits + 1 WHERE id = %s", [key])
                connection.commit()

    sql("INSERT INTO orders (id) VALUES (3)")
    with watch(watched) as stream:
        for work in [background.submit(count, key) for key in (1, 2, 3)]:
            work.result()
        latest = {key: document["visits"] for _, key, document in changes(stream)}
        assert latest == {1: 20, 2: 20, 3: 20}


def test_triggers_come_with_the_option_and_go_with_the_mapping(db, schema, shop, sql):
    with fails_with(IS_A_VIEW, "watchable: true"):
        shop.watch()
    assert sql(TRIGGERS) == []
    watched = db.create_collection("watched", mapping=shop_mapping(schema, watchable=True))
    with watch(watched) as stream:
        sql("DELETE FROM orders WHERE id = 2")
        watched.drop()
        assert operations(stream) == ["delete", "drop", "invalidate"]
    assert sql(TRIGGERS) == []


def test_no_other_table_can_use_the_trigger_that_captures_documents(sql):
    sql("""CREATE TABLE own (collection_id integer, handle text);
           CREATE TRIGGER t AFTER INSERT ON own FOR EACH ROW
           EXECUTE FUNCTION shale.capture_mapped_image()""")
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        sql("INSERT INTO own VALUES (1, '1')")
