#!/usr/bin/env python3
"""An update by _id through a mapping, against the same change in hand-written SQL.

Two copies of the same tables take turns, change by change, and must end up equal. The SQL is one
prepared statement in autocommit, straight through libpq. Shale's commands are encoded beforehand
and go over a plain socket. So no driver's time hides the difference.
"""

import argparse
import random
import socket
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import psycopg
from protection import seconds_of
from scaling import serve

Document = dict[str, Any]
TABLES = """
    CREATE SCHEMA {schema}; SET search_path = {schema};
    CREATE TABLE customer (id integer PRIMARY KEY, name text);
    CREATE TABLE orders (id integer PRIMARY KEY, note text, visits integer NOT NULL,
                         placed_at timestamptz, customer_id integer REFERENCES customer);
    CREATE TABLE line (order_id integer REFERENCES orders, no integer, sku text, qty integer,
                       PRIMARY KEY (order_id, no));
    INSERT INTO customer SELECT n, 'Customer ' || n FROM generate_series(0, 99) n;
    INSERT INTO orders SELECT n, 'new', 0, '2024-01-01', n % 100
        FROM generate_series(1, {orders}) n;
    INSERT INTO line SELECT id, n, 'sku ' || n, 1 FROM orders, generate_series(1, 5) n;
    ANALYZE customer, orders, line
"""
CUSTOMER = {
    "table": "customer",
    "on": {"id": "customer_id"},
    "fields": {"id": "id", "name": "name"},
}
LINES = {"table": "line", "on": {"order_id": "id"}, "array": True, "writable": True}
MAPPING = {
    "schema": "mapped",
    "table": "orders",
    "writable": True,
    "fields": {
        "note": "note",
        "visits": "visits",
        "placedAt": "placed_at",
        "customer": CUSTOMER,
        "lines": LINES | {"fields": {"no": "no", "sku": "sku", "qty": "qty"}},
    },
}
# Each is given a number that no other change has. In SQL, $1 is the order and $2 that number.
CHANGES: dict[str, tuple[Callable[[int], Document], str]] = {
    "`$set` of a field": (
        lambda n: {"$set": {"note": str(n)}},
        "UPDATE orders SET note = $2 WHERE id = $1",
    ),
    "`$inc` of a field": (
        lambda n: {"$inc": {"visits": n}},
        "UPDATE orders SET visits = visits + $2 WHERE id = $1",
    ),
    "`$set` in an element": (
        lambda n: {"$set": {"lines.2.qty": n}},
        "UPDATE line SET qty = $2 WHERE order_id = $1 AND no = 3",
    ),
    "`$push` of an element": (
        lambda n: {"$push": {"lines": {"no": n, "sku": "new", "qty": 1}}},
        "INSERT INTO line VALUES ($1, $2, 'new', 1)",
    ),
    "`$max` in an element": (
        lambda n: {"$max": {"lines.2.qty": n}},
        "UPDATE line SET qty = greatest(qty, $2) WHERE order_id = $1 AND no = 3",
    ),
    "`$set` of a field and in an element": (
        lambda n: {"$set": {"visits": n, "lines.2.qty": n}},
        "WITH root AS (UPDATE orders SET visits = $2 WHERE id = $1)"
        " UPDATE line SET qty = $2 WHERE order_id = $1 AND no = 3",
    ),
}


def through_shale(connection: socket.socket, order: int, change: Document, durable: bool) -> float:
    command = {"update": "orders", "updates": [{"q": {"_id": order}, "u": change}]}
    return seconds_of(connection, command | {"writeConcern": {"j": durable}})


def by_hand(sql: psycopg.Connection, statement: bytes, order: int, number: int) -> float:
    parameters = [b"%d" % order, b"%d" % number]
    start = time.perf_counter()
    result = sql.pgconn.exec_prepared(statement, parameters)
    seconds = time.perf_counter() - start
    assert result.command_tuples == 1, result.error_message
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("build/release/shale"))
    parser.add_argument("--orders", type=int, default=20_000)
    parser.add_argument("--updates", type=int, default=1000)
    arguments = parser.parse_args()

    generator = random.Random(1)
    numbers = iter(range(100, 2**31))
    with (
        tempfile.TemporaryDirectory() as data,
        serve(arguments.binary, "--data-dir", data) as server,
        psycopg.connect(f"host={data}/postgres user=shale dbname=postgres", autocommit=True) as sql,
    ):
        for schema in ["mapped", "by_hand"]:
            sql.execute(TABLES.format(schema=schema, orders=arguments.orders).encode())
        server.client.bench.create_collection("orders", mapping=MAPPING)
        assert server.client.address
        print("| Change | SQL, µs | Shale, µs | Ratio | Without the wait for the disk |")
        print("| --- | ---: | ---: | ---: | ---: |")
        with socket.create_connection(server.client.address) as connection:
            for position, (title, (change, statement)) in enumerate(CHANGES.items()):
                name = b"change%d" % position
                sql.pgconn.prepare(name, statement.encode())
                medians = []
                for durable in [True, False]:
                    sql.execute(b"SET synchronous_commit = " + (b"on" if durable else b"off"))
                    hand, shale = [], []
                    for _ in range(arguments.updates):
                        order, number = generator.randint(1, arguments.orders), next(numbers)
                        if number % 2:
                            hand.append(by_hand(sql, name, order, number))
                        shale.append(through_shale(connection, order, change(number), durable))
                        if not number % 2:
                            hand.append(by_hand(sql, name, order, number))
                    medians += [statistics.median(times) * 1e6 for times in (hand, shale)]
                cells = f"{medians[0]:.0f} | {medians[1]:.0f} | {medians[1] / medians[0]:.1f}x"
                print(f"| {title} | {cells} | {medians[3] / medians[2]:.1f}x |")
        for table in ["orders", "line"]:
            differing = f"TABLE by_hand.{table} EXCEPT TABLE mapped.{table}"
            assert not sql.execute(differing.encode()).fetchall()


if __name__ == "__main__":
    main()
