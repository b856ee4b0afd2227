"""An update that is done without reading the document gives what findAndModify gives, which always
reads it."""

import random

import pytest
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from pymongo.errors import OperationFailure

from support.errors import fails_with
from support.monitoring import wait_for_waiter
from support.postgres import query
from support.traffic import round_trips
from support.writable_shop import child

UNAUTHORIZED = 13
TABLES = """
    CREATE TABLE {0} (id integer PRIMARY KEY, n integer CHECK (n < 9));
    CREATE TABLE {0}_l (o integer REFERENCES {0}, no integer, sku varchar(2), qty integer DEFAULT 1
                        CHECK (qty < 9), PRIMARY KEY (o, no));
    INSERT INTO {0} VALUES (1, 0), (2, 0);
    INSERT INTO {0}_l VALUES (1, 7, 'a'), (1, 3, 'c'), (1, 5, 'b'), (2, 1, 'a')"""


def orders(mapped, sql, name, **order):
    sql(TABLES.format(name))
    lines = child(f"{name}_l", {"o": "id"}, "no", "sku", "qty", **order)
    return mapped(name, writable=True, fields={"n": "n", "l": lines})


def random_update(choose):
    def value(field):
        return choose.choice(
            ["a", "b", "long", None] if field == "sku" else [0, 1, 2, 9, 0.5, None]
        )

    update = {}
    element = choose.randrange(5)
    for field in choose.sample(["n", "qty", "sku", "no"], choose.randint(0, 2)):
        path = field if field == "n" else f"l.{element + (choose.random() < 0.1)}.{field}"
        update.setdefault(choose.choice(["$set", "$set", "$inc"]), {})[path] = value(field)
    if not update or choose.random() < 0.1:
        given = {field: value(field) for field in choose.sample(["sku", "qty", "other"], 1)}
        update["$push"] = {"l": {"no": choose.randrange(12)} | given}
    return update


def code_of(write, *arguments):
    try:
        write(*arguments)
    except OperationFailure as error:
        return error.code
    return None


@pytest.mark.parametrize("order", [{}, {"order": {"sku": -1}}])
def test_random_updates_agree(mapped, sql, order):
    plain, read = orders(mapped, sql, "plain", **order), orders(mapped, sql, "read", **order)
    choose, successes = random.Random(1), 0
    for _ in range(300):
        key, update = {"_id": choose.randint(1, 3)}, random_update(choose)
        code = code_of(plain.update_one, key, update)
        assert code == code_of(read.find_one_and_update, key, update), update
        assert plain.find_one(key) == read.find_one(key), update
        successes += code is None
    assert 100 < successes < 280


def test_a_push_is_one_round_trip(client, mapped, sql):
    plain = orders(mapped, sql, "plain")
    plain.update_one({"_id": 2}, {"$push": {"l": {"no": 2}}})
    push = {"$push": {"l": {"no": 3}}}
    assert round_trips(client, lambda: plain.update_one({"_id": 2}, push)) == 1
    assert sql("SELECT no, qty FROM plain_l WHERE o = 2 ORDER BY no") == [(1, 1), (2, 1), (3, 1)]


def test_an_element_follows_a_migration(mapped, sql):
    plain = orders(mapped, sql, "plain")
    plain.update_one({"_id": 2}, {"$set": {"l.0.sku": "xy"}})
    sql("ALTER TABLE plain_l ALTER sku TYPE varchar(1) USING 'x'")
    assert code_of(plain.update_one, {"_id": 2}, {"$set": {"l.0.sku": "y "}}) == 2
    sql("ALTER TABLE plain_l DROP qty")
    assert code_of(plain.update_one, {"_id": 2}, {"$inc": {"n": 1, "l.0.qty": 1}}) == 182
    assert sql("SELECT n FROM plain WHERE id = 2") == [(0,)]


def skus_with(sql, qty):
    return sql("SELECT o, sku FROM plain_l WHERE qty = %s", qty)


def test_a_position_is_counted_before_the_roots_triggers_run(client, mapped, sql, schema):
    plain = orders(mapped, sql, "plain")
    sql(f"""CREATE FUNCTION add_line() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
              INSERT INTO {schema}.plain_l VALUES (new.id, -new.n, 'z'); RETURN new; END $$;
            CREATE TRIGGER added AFTER UPDATE ON plain FOR EACH ROW EXECUTE FUNCTION add_line()""")
    plain.update_one({"_id": 1}, {"$set": {"n": 1, "l.1.qty": 8}})
    assert skus_with(sql, 8) == [(1, "b")]
    update = {"$set": {"n": 2, "l.3.qty": 7}}
    assert round_trips(client, lambda: plain.update_one({"_id": 1}, update)) == 1
    assert skus_with(sql, 7) == [(1, "a")]


@pytest.mark.parametrize(
    ("order", "migration"),
    [
        ({}, "ALTER no TYPE numeric; UPDATE plain_l SET no = 2.6 WHERE sku = 'b'"),
        ({}, "ALTER no TYPE text; UPDATE plain_l SET no = '10' WHERE sku = 'b'"),
        (
            {"order": {"sku": 1}},
            """ALTER sku TYPE varchar(2) COLLATE "und-x-icu";
               UPDATE plain_l SET sku = 'C' WHERE sku = 'c'""",
        ),
    ],
)
def test_positions_follow_a_migration_of_the_order(mapped, sql, order, migration):
    plain = orders(mapped, sql, "plain", **order)
    plain.update_one({"_id": 2}, {"$set": {"l.0.qty": 2}})
    sql(f"ALTER TABLE plain_l {migration}")
    plain.update_one({"_id": 1}, {"$set": {"l.0.qty": 8}})
    assert [line["qty"] for line in plain.find_one(1)["l"]] == [8, 1, 1]


@pytest.mark.parametrize("root_edit", [{}, {"n": 1}])
@pytest.mark.parametrize("move", ["o = 2", "sku = 'x'"])
def test_an_element_that_sql_moves_meanwhile_is_left_alone(
    mapped, sql, other, background, move, root_edit
):
    sql("""CREATE TABLE plain (id integer PRIMARY KEY, n integer);
           CREATE TABLE plain_l (id serial PRIMARY KEY, o integer, sku text, qty integer);
           INSERT INTO plain VALUES (1), (2);
           INSERT INTO plain_l (o, sku) VALUES (1, 'a'), (1, 'b'), (1, 'c')""")
    lines = child("plain_l", {"o": "id"}, "id", "sku", "qty", order={"sku": 1})
    plain = mapped("plain", writable=True, fields={"n": "n", "l": lines})
    other.execute(f"UPDATE plain_l SET {move}, qty = 5 WHERE sku = 'b'")
    update = background.submit(plain.update_one, {"_id": 1}, {"$set": {"l.1.qty": 8} | root_edit})
    wait_for_waiter(sql, other)
    other.commit()
    assert update.result().modified_count == 1
    assert (skus_with(sql, 8), len(skus_with(sql, 5))) == ([(1, "c")], 1)


def test_a_large_value_cannot_make_a_document_too_large(mapped, sql):
    sql("CREATE TABLE plain (id integer PRIMARY KEY, a text, b text); INSERT INTO plain VALUES (1)")
    plain = mapped("plain", "a", "b", writable=True)
    plain.update_one({"_id": 1}, {"$set": {"a": "x" * 9_000_000}})
    with pytest.raises(OperationFailure):
        plain.update_one({"_id": 1}, {"$set": {"b": "x" * 9_000_000}})
    assert list(plain.find_one(1)) == ["_id", "a"]


def test_row_security_applies_as_to_any_update(start_server, new_postgres_database, db):
    database = new_postgres_database()
    query(database, f"CREATE ROLE {db.name} LOGIN PASSWORD 'x'; {TABLES.format('plain')}")
    query(
        database,
        f"""GRANT CREATE ON DATABASE {conninfo_to_dict(database)["dbname"]} TO {db.name};
            GRANT ALL ON plain, plain_l TO {db.name};
            ALTER TABLE plain ENABLE ROW LEVEL SECURITY;
            CREATE POLICY reading ON plain FOR SELECT USING (true);
            CREATE POLICY writing ON plain FOR UPDATE USING (id <> 1);
            ALTER TABLE plain_l ENABLE ROW LEVEL SECURITY;
            CREATE POLICY reading ON plain_l FOR SELECT USING (sku <> 'h');
            CREATE POLICY writing ON plain_l FOR UPDATE USING (true);
            CREATE POLICY adding ON plain_l FOR INSERT WITH CHECK (true)""",
    )
    client = start_server(postgres=make_conninfo(database, user=db.name, password="x")).client()
    fields = {"l": child("plain_l", {"o": "id"}, "no", "sku", "qty")}
    mapping = {"schema": "public", "table": "plain", "writable": True, "fields": fields}
    plain = client.shop.create_collection("plain", mapping=mapping)
    assert plain.update_one({"_id": 2}, {"$set": {"l.0.qty": 2}}).modified_count == 1
    with fails_with(UNAUTHORIZED):
        plain.update_one({"_id": 1}, {"$set": {"l.0.qty": 2}})
    with fails_with(UNAUTHORIZED):
        plain.update_one({"_id": 2}, {"$push": {"l": {"no": 9, "sku": "h"}}})
