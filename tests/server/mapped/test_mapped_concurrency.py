"""Drivers and SQL applications that write the same rows at once."""

import random
from collections import Counter
from contextlib import suppress

import psycopg
import pytest

from support.changes import drain, watch
from support.errors import fails_with
from support.monitoring import wait_for_waiter
from support.transactions import begin
from support.writable_shop import TABLES, shop_mapping

WRITE_CONFLICT = 112
SQL_CHANGES = {
    "update": ("UPDATE line SET qty = qty + 10 WHERE id = 2", [2, 13, 4]),
    "delete": ("DELETE FROM line WHERE id = 2", [2, 4]),
    "insert": ("INSERT INTO line VALUES (4, 1, 4, 'cap', 7)", [2, 3, 4, 8]),
    "move away": ("UPDATE line SET order_id = 2 WHERE id = 2", [2, 4]),
}


def quantities(shop):
    return [line["qty"] for line in shop.find_one(1)["lines"]]


@pytest.mark.parametrize(("statement", "expected"), SQL_CHANGES.values(), ids=SQL_CHANGES)
def test_a_write_builds_on_an_open_sql_change_of_a_child(
    shop, sql, other, background, statement, expected
):
    other.execute(statement)
    update = background.submit(shop.update_one, {"_id": 1}, {"$inc": {"lines.$[].qty": 1}})
    wait_for_waiter(sql, other)
    other.commit()
    assert update.result().modified_count == 1
    assert quantities(shop) == expected


def test_a_row_that_comes_between_the_locks_and_the_read_is_seen(shop, sql, other, background):
    sql("ALTER TABLE line DROP CONSTRAINT line_order_id_fkey")
    other.execute("DELETE FROM line WHERE id = 2; INSERT INTO line VALUES (4, 1, 4, 'cap', 7)")
    update = background.submit(shop.update_one, {"_id": 1}, {"$inc": {"lines.$[].qty": 1}})
    wait_for_waiter(sql, other)
    other.commit()
    update.result()
    assert quantities(shop) == [2, 4, 8]


def test_a_deadlock_is_retried(shop, sql, other, background):
    other.execute("SET deadlock_timeout = '1min'; UPDATE line SET qty = 50 WHERE id = 3")
    change = {"$inc": {"visits": 1, "lines.2.qty": 1}}
    update = background.submit(shop.update_one, {"_id": 1}, change)
    wait_for_waiter(sql, other)
    other.execute("UPDATE orders SET visits = visits + 10 WHERE id = 1")
    other.commit()
    update.result()
    assert (shop.find_one(1)["visits"], quantities(shop)) == (11, [1, 2, 51])


@pytest.mark.parametrize("statement", [sql for sql, _ in SQL_CHANGES.values()], ids=SQL_CHANGES)
def test_a_transaction_conflicts_with_a_sql_change_since_its_snapshot(client, shop, sql, statement):
    with begin(client) as session:
        shop.find_one(1, session=session)
        sql(statement)
        with fails_with(WRITE_CONFLICT):
            shop.update_one({"_id": 1}, {"$set": {"note": "three lines"}}, session=session)


class Writer:
    """Makes changes that commute, and keeps count of those that were acknowledged. Lines 1 to 3 are
    never deleted, but move between the orders. Any other is deleted only by whoever made it."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.added = Counter()
        self.own_lines = set()
        self.next_line = 1000 * (seed + 1)

    def run(self, steps):
        for _ in range(steps):
            self.next_line += 1
            self.step(self.random.randint(1, 2), self.random.randint(1, 3), self.random.random())
        return self


class DriverWriter(Writer):
    def __init__(self, seed, shop):
        super().__init__(seed)
        self.shop = shop

    def step(self, order, line, draw):
        shop = self.shop
        if draw < 0.15:
            self.added["visits"] += shop.update_one(
                {"_id": order}, {"$inc": {"visits": 1}}
            ).modified_count
        elif draw < 0.45:
            change = {"$inc": {"lines.$.qty": 1}}
            self.added[line] += shop.update_one({"lines.id": line}, change).modified_count
        elif draw < 0.6:
            shop.update_one({"_id": order}, [{"$set": {"lines": {"$reverseArray": "$lines"}}}])
        elif draw < 0.75:
            new = {"$each": [{"id": self.next_line, "sku": "new"}], "$position": line - 1}
            shop.update_one({"_id": order}, {"$push": {"lines": new}})
            self.own_lines.add(self.next_line)
        elif draw < 0.85 and self.own_lines:
            gone = min(self.own_lines)
            shop.update_one({"lines.id": gone}, {"$pull": {"lines": {"id": gone}}})
            self.own_lines.remove(gone)
        else:
            with shop.database.client.start_session() as session:
                self.added.update(session.with_transaction(lambda _: self.replace(order, session)))

    def replace(self, order, session):
        document = self.shop.find_one(order, session=session)
        fixed = [line for line in document["lines"] if line["id"] <= 3]
        for line in fixed:
            line["qty"] += 1
        document["visits"] += 1
        self.shop.replace_one({"_id": order}, document, session=session)
        return ["visits", *(line["id"] for line in fixed)]


class SqlWriter(Writer):
    def __init__(self, seed, connection):
        super().__init__(seed)
        self.connection = connection

    def step(self, order, line, draw):
        run = self.connection.execute
        last = "(SELECT coalesce(max(place), 0) + 1 FROM line WHERE order_id = %(order)s)"
        values = {"order": order, "line": line, "new": self.next_line}
        # What PostgreSQL refuses has not happened.
        with suppress(psycopg.errors.DeadlockDetected, psycopg.errors.UniqueViolation):
            if draw < 0.4:
                run("UPDATE line SET qty = qty + 1 WHERE id = %(line)s", values)
                self.added[line] += 1
            elif draw < 0.5:
                run("UPDATE orders SET visits = visits + 1 WHERE id = %(order)s", values)
                self.added["visits"] += 1
            elif draw < 0.7:
                run(
                    f"UPDATE line SET order_id = %(order)s, place = {last} WHERE id = %(line)s",
                    values,
                )
            elif draw < 0.9 or not self.own_lines:
                run(f"INSERT INTO line VALUES (%(new)s, %(order)s, {last}, 'sql')", values)
                self.own_lines.add(self.next_line)
            else:
                run("DELETE FROM line WHERE id = %s", [min(self.own_lines)])
                self.own_lines.remove(min(self.own_lines))


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.long) for n in range(1, 6))]
)
def test_no_update_of_drivers_or_sql_is_lost(server, member, db, schema, sql, background, seed):
    sql(TABLES)
    shop = db.create_collection("shop", mapping=shop_mapping(schema, watchable=True))
    options = {"autocommit": True, "options": f"-c search_path={schema}"}
    with (
        psycopg.connect(server.postgres, **options) as first,
        psycopg.connect(server.postgres, **options) as second,
        watch(shop) as stream,
    ):
        drivers = [DriverWriter(4 * seed, shop), DriverWriter(4 * seed + 1, member[db.name].shop)]
        applications = [SqlWriter(4 * seed + 2, first), SqlWriter(4 * seed + 3, second)]
        driving = [background.submit(writer.run, 40) for writer in drivers]

        def keep_writing(writer):
            while not all(work.done() for work in driving) and writer.next_line % 1000 < 150:
                writer.run(1)

        for work in [*driving, *(background.submit(keep_writing, w) for w in applications)]:
            work.result()
        latest = {event["documentKey"]["_id"]: event["fullDocument"] for event in drain(stream)}

    writers = drivers + applications
    added = sum((writer.added for writer in writers), Counter())
    expected = {line: line + added[line] for line in (1, 2, 3)}
    expected |= {line: 1 for writer in writers for line in writer.own_lines}
    assert dict(sql("SELECT id, qty FROM line")) == expected
    assert sql("SELECT sum(visits) FROM orders") == [(added["visits"],)]
    assert sql("SELECT memo FROM line WHERE id <= 3 ORDER BY id") == [
        ("first",),
        ("second",),
        ("third",),
    ]
    assert latest == {document["_id"]: document for document in shop.find()}
