"""Which row an element stands for when its key is the hidden number."""

import random

import pytest

from support.errors import BAD_VALUE, fails_with
from support.writable_shop import child

COSTS = "SELECT cost FROM l ORDER BY no"


@pytest.fixture
def invoice(mapped, sql):
    """invoice("a1", "b2") has these lines, whose unmapped costs are 1, 2 and so on."""
    sql("""CREATE TABLE o (id integer PRIMARY KEY); INSERT INTO o VALUES (1);
           CREATE TABLE l (o integer REFERENCES o, no integer, sku text, qty integer, cost integer,
                           PRIMARY KEY (o, no))""")
    lines = child("l", {"o": "id"}, "sku", "qty", order={"no": 1})
    collection = mapped("o", writable=True, fields={"l": lines})

    def fill(*texts):
        rows = [f"(1, {n}, '{text[0]}', {text[1]}, {n})" for n, text in enumerate(texts, 1)]
        sql(f"DELETE FROM l; INSERT INTO l VALUES {', '.join(rows)}")
        return collection

    return fill


def lines(*texts):
    return [{"sku": sku, "qty": int(qty)} for sku, qty in texts]


def test_operators_and_contents_tell_the_rows(invoice, sql):
    for before, update, costs in [
        ("a1 a2", {"$inc": {"l.$[].qty": 1}}, [1, 2]),
        ("a1 b1 c1", {"$set": {"l.0.qty": 9, "l.2.sku": "a"}}, [1, 2, 3]),
        ("a1 b1 c1", {"$set": {"l.0.sku": "b", "l.1.qty": 5}}, [1, 2, 3]),
        ("a1 a1", {"$pop": {"l": -1}}, [2]),
        ("b1 a1 a1", {"$pull": {"l": {"sku": "b"}}}, [2, 3]),
        (
            "a1 b1",
            {"$push": {"l": {"$each": lines("c1"), "$sort": {"sku": -1}, "$slice": 2}}},
            [None, 2],
        ),
        ("a1 b1 c1", {"$set": {"l": lines("a2", "b1", "x1")}}, [1, 2, 3]),
        ("a1 b1 c1", {"$set": {"l": lines("c1", "a1")}}, [3, 1]),
    ]:
        invoice(*before.split()).update_one({}, update)
        assert [cost for (cost,) in sql(COSTS)] == costs, update


def test_a_guess_is_refused_if_it_could_lose_something(invoice, sql):
    guesses = [("a1 b1 c1", "b2 c1"), ("a1 a2", "a2 a3"), ("a1 a1", "a1"), ("a1", "a2 b1")]
    for before, after in guesses:
        with fails_with(BAD_VALUE, "'l': no field tells which row"):
            invoice(*before.split()).replace_one({}, {"l": lines(*after.split())})
    collection = invoice("a1", "b1", "c1")
    sql("ALTER TABLE l DROP cost")
    collection.replace_one({}, {"l": lines("b2", "c1")})
    assert collection.find_one()["l"] == lines("b2", "c1")
    sql("CREATE TABLE sent (o integer, no integer, FOREIGN KEY (o, no) REFERENCES l)")
    with fails_with(BAD_VALUE, "no field tells which row"):
        collection.replace_one({}, {"l": lines("c2")})


def test_random_pushes_among_equal_elements_keep_their_rows(db, invoice, sql):
    generator = random.Random(1)
    for _ in range(30):
        before = generator.choices(["a1", "b1"], k=generator.randint(1, 4))
        push = {"$each": lines(*generator.choices(["a1", "b1"], k=generator.randint(0, 2)))}
        push |= {
            name: generator.randint(-5, 5)
            for name in ("$position", "$slice")
            if generator.random() < 0.7
        }
        update = {"$push": {"l": push}}
        # An ordinary collection can show the costs.
        costed = [line | {"cost": n} for n, line in enumerate(lines(*before), 1)]
        db.plain.replace_one({}, {"l": costed}, upsert=True)
        db.plain.update_one({}, update)
        if invoice(*before).update_one({}, update).modified_count:
            assert sql(COSTS) == [(line.get("cost"),) for line in db.plain.find_one()["l"]], update
