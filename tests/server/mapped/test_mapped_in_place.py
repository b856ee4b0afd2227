"""An update that is done without reading the document gives what findAndModify gives, which always
reads it."""

import random

import pytest
from pymongo.errors import OperationFailure

from support.traffic import round_trips
from support.writable_shop import child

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
