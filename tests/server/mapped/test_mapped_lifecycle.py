"""Creating and dropping mappings, what they refuse, and what happens when their tables change."""

import pytest
from pymongo.errors import OperationFailure

from support.errors import BAD_VALUE, fails_with
from support.shop import ORDERS, TABLES, orders_mapping

TYPE_MISMATCH = 14
ILLEGAL_OPERATION = 20
NAMESPACE_EXISTS = 48
INVALID_OPTIONS = 72
NOT_ON_VIEW = 166
QUERY_PLAN_KILLED = 175
INVALID_VIEW = 182


def test_it_is_listed_as_a_read_only_view(db, schema, orders):
    [entry] = db.list_collections()
    assert (entry["type"], entry["info"]) == ("view", {"readOnly": True})
    assert entry["options"] == {"mapping": orders_mapping(schema)}
    assert db.command("dbStats")["views"] == 1
    db.command("create", "orders", mapping=orders_mapping(schema))
    with fails_with(NAMESPACE_EXISTS):
        db.command("create", "orders")


def error_of(action):
    with pytest.raises(OperationFailure) as caught:
        action()
    return caught.type, caught.value.code


def test_writes_get_the_errors_of_a_view(db, orders):
    db.create_collection("view", viewOn="orders", pipeline=[])
    db.other.insert_one({"_id": 1})

    def errors(c):
        writes = [
            lambda: c.insert_one({"_id": 9}),
            lambda: c.update_many({}, {"$set": {"note": "x"}}),
            lambda: c.replace_one({"_id": 9}, {}, upsert=True),
            lambda: c.delete_many({}),
            lambda: c.find_one_and_delete({}),
            lambda: c.create_index("note"),
            lambda: c.drop_indexes(),
            lambda: c.rename("moved"),
            lambda: c.watch(),
            lambda: db.other.rename(c.name, dropTarget=True),
            lambda: db.other.aggregate([{"$out": c.name}]),
            lambda: db.other.aggregate([{"$merge": c.name}]),
            lambda: db.command("convertToCapped", c.name, size=4096),
            lambda: db.command("cloneCollectionAsCapped", c.name, toCollection="x", size=4096),
            lambda: db.command("compact", c.name),
            lambda: db.command("validate", c.name),
        ]
        return [error_of(write) for write in writes]

    assert errors(orders) == errors(db.view)
    assert errors(orders)[0][1] == NOT_ON_VIEW
    with fails_with(NOT_ON_VIEW):
        db.command("collMod", "orders", validator={"a": 1})
    assert list(orders.find()) == ORDERS


def test_dropping_leaves_the_tables_alone(client, db, schema, orders, sql):
    orders.drop()
    assert db.list_collection_names() == []
    db.create_collection("orders", mapping=orders_mapping(schema))
    # This one is in the database's own schema.
    sql(f"CREATE TABLE {db.name}.mine AS SELECT 1 AS id")
    db.create_collection(
        "mine", mapping={"schema": db.name, "table": "mine", "key": "id", "fields": {}}
    )
    client.drop_database(db)
    assert sql("SELECT count(*) FROM orders JOIN order_line ON id = order_id") == [(3,)]
    assert sql(f"SELECT id FROM {db.name}.mine") == [(1,)]
    sql(f"DROP TABLE {db.name}.mine")


def test_another_server_sees_a_mapping_come_and_go(db, schema, orders, client_without_pushdown):
    other = client_without_pushdown[db.name].orders
    assert other.find_one(1) == ORDERS[0]
    orders.drop()
    other.insert_one({"_id": "mine"})
    assert orders.find_one() == {"_id": "mine"}
    orders.drop()
    db.create_collection("orders", mapping=orders_mapping(schema))
    with fails_with(NOT_ON_VIEW):
        other.insert_one({})
    assert list(other.find()) == ORDERS


def child(**changes):
    lines = {"table": "order_line", "on": {"order_id": "id"}, "array": True, "fields": {"s": "sku"}}
    return {"fields": {"lines": lines | changes}}


def test_a_wrong_mapping_gets_an_error_that_names_its_fault(db, schema, sql):
    sql(TABLES + "CREATE VIEW v AS SELECT *, '{}'::jsonb AS data FROM orders")
    for change, code, mentioning in [
        ({"table": "ordres"}, INVALID_VIEW, f"{schema}.ordres"),
        ({"table": "orders_pkey"}, INVALID_VIEW, "orders_pkey"),
        ({"table": "(SELECT 1 AS id) x"}, INVALID_VIEW, "does not exist"),
        ({"table": "x" * 64}, BAD_VALUE, "mapping.table"),
        ({"fields": {"n": "upper(note)"}}, INVALID_VIEW, "no column 'upper(note)'"),
        ({"fields": {"n": "xmin"}}, INVALID_VIEW, "no column 'xmin'"),
        ({"fields": {"n": 1}}, TYPE_MISMATCH, "mapping.fields.n"),
        ({"fields": {"_id": "id"}}, BAD_VALUE, "_id"),
        ({"fields": {"a.b": "id"}}, BAD_VALUE, "a.b"),
        ({"where": "true"}, 40415, "mapping.where"),
        ({"key": []}, BAD_VALUE, "mapping.key"),
        ({"key": "note"}, INVALID_VIEW, "the key is NULL"),
        ({"table": "order_line", "key": "sku"}, INVALID_VIEW, "the key (pen) is in more than one"),
        ({"table": "v"}, BAD_VALUE, "no primary key"),
        ({"table": "v", "key": "data"}, TYPE_MISMATCH, "column 'data'"),
        (child(on={"order": "id"}), INVALID_VIEW, "order_line has no column 'order'"),
        (child(on={"sku": "id"}), TYPE_MISMATCH, "cannot join column 'sku'"),
        (child(on={}), BAD_VALUE, "mapping.fields.lines.on"),
        (child(order={"sku": "up"}), BAD_VALUE, "1 or -1"),
        (child(array=False), INVALID_VIEW, "'lines' needs array: true"),
    ]:
        with fails_with(code, mentioning):
            db.command(
                "create", "c", mapping={"schema": schema, "table": "orders", "fields": {}} | change
            )
    with fails_with(INVALID_OPTIONS):
        db.command("create", "c", mapping=orders_mapping(schema), capped=True, size=4096)
    assert db.list_collection_names() == []


def test_shales_and_postgresqls_own_tables_cannot_be_named(db, schema, sql):
    db.secret.insert_one({"pin": 1})
    sql(TABLES + "CREATE VIEW a AS SELECT * FROM shale.accounts; CREATE VIEW b AS SELECT * FROM a")
    for where, table, column in [
        ("shale", "accounts", "name"),
        ("shale_internal", "index_1", "did"),
        ("pg_catalog", "pg_roles", "rolname"),
        ("information_schema", "tables", "table_name"),
        (db.name, "secret", "did"),
        (schema, "b", "name"),
    ]:
        named = {"schema": where, "table": table, "key": column, "fields": {"f": column}}
        below = {"schema": schema, "table": "orders"} | child(**named, on={column: "id"})
        for mapping in (named, below):
            with fails_with(ILLEGAL_OPERATION, f"{where}.{table}"):
                db.command("create", "c", mapping=mapping)
        with fails_with(ILLEGAL_OPERATION, f"{where}.{table}"):
            db.command("proposeMapping", table, schema=where)


def test_a_collection_that_takes_a_mapped_tables_name_is_not_shown(db, sql):
    db.create_collection("first")
    sql(f"CREATE TABLE {db.name}.later (did bigint PRIMARY KEY)")
    db.create_collection("c", mapping={"schema": db.name, "table": "later", "fields": {}})
    assert db.c.find_one(1) is None
    sql(f"DROP TABLE {db.name}.later")
    db.later.insert_one({})
    with fails_with(ILLEGAL_OPERATION, "holds a collection"):
        db.c.find_one(1)


@pytest.mark.parametrize(
    ("change", "undo", "mentioning"),
    [
        ("ALTER TABLE address RENAME TO a", "ALTER TABLE a RENAME TO address", ".address: it does"),
        (
            "ALTER TABLE order_line DROP sku",
            "ALTER TABLE order_line ADD sku text",
            "order_line has no column 'sku'",
        ),
    ],
)
def test_what_was_dropped_is_named_until_it_is_back(orders, sql, change, undo, mentioning):
    for read in (
        lambda: orders.find_one(1),
        lambda: list(orders.find()),
        lambda: orders.count_documents({}),
    ):
        assert read()
        sql(change)
        with fails_with(INVALID_VIEW, mentioning):
            read()
        sql(undo)
    sql(change)
    orders.drop()
    assert orders.database.list_collection_names() == []


def test_a_column_is_read_as_the_type_that_it_has_now(mapped, sql):
    sql("CREATE TABLE t (id integer PRIMARY KEY, v integer); INSERT INTO t VALUES (1, 7)")
    collection = mapped("t", "v")
    assert collection.find_one(1) == {"_id": 1, "v": 7}
    sql("ALTER TABLE t ALTER v TYPE text")
    assert collection.find_one(1) == {"_id": 1, "v": "7"}
    sql("ALTER TABLE t ALTER v TYPE integer[] USING ARRAY[v::integer]")
    assert list(collection.find({"v": 7})) == [{"_id": 1, "v": [7]}]
    sql("ALTER TABLE t ALTER v TYPE bigint USING v[1]")
    assert collection.find_one(1) == {"_id": 1, "v": 7}


def test_an_enum_is_matched_by_the_labels_that_it_has_now(mapped, sql):
    sql("CREATE TYPE state AS ENUM ('new'); CREATE TABLE t (id integer PRIMARY KEY, v state)")
    collection = mapped("t", "v")
    assert collection.count_documents({"v": "paid"}) == 0
    sql("ALTER TYPE state ADD VALUE 'paid'")
    sql("INSERT INTO t VALUES (1, 'paid')")
    assert collection.count_documents({"v": "paid"}) == 1
    sql("ALTER TYPE state RENAME VALUE 'paid' TO 'sold'")
    assert collection.find_one({"v": "paid"}) is None
    sql("ALTER TYPE state RENAME TO status")
    assert collection.find_one({"v": "sold"}) == {"_id": 1, "v": "sold"}


def test_a_cursor_outlives_a_new_column_but_not_a_new_key_type(mapped, sql):
    sql("CREATE TABLE t (id integer PRIMARY KEY); INSERT INTO t SELECT generate_series(1, 500)")
    collection = mapped("t")
    first, second = collection.find(batch_size=2), collection.find(batch_size=2)
    assert next(first) == next(second) == {"_id": 1}
    sql("ALTER TABLE t ADD v text")
    assert len(list(first)) == 499
    sql("ALTER TABLE t ALTER id TYPE text")
    with fails_with(QUERY_PLAN_KILLED):
        list(second)


def test_rows_that_stop_being_unique_are_an_error_and_not_lost(orders, sql):
    sql("ALTER TABLE address DROP CONSTRAINT address_pkey CASCADE")
    sql("INSERT INTO address VALUES (2, 'Twin')")
    for query in ({}, {"_id": 2}):
        with fails_with(INVALID_VIEW, "the subdocument 'billTo'"):
            list(orders.find(query))
    sql("ALTER TABLE orders DROP CONSTRAINT orders_pkey CASCADE")
    sql("INSERT INTO orders VALUES (2, now())")
    # The first batch would end between the two.
    with fails_with(INVALID_VIEW, "the key (2)"):
        list(orders.find({}, {"note": 1}, batch_size=2))
