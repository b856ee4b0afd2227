#!/usr/bin/env python3
"""What a query through the SQL views costs, against the quickest SQL on the tables.

The two take turns on one connection, and must give the same answer. A second table shows what that
SQL itself pays for only the type or the collation that a view must have.
"""

import argparse
import datetime
import random
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import psycopg
from scaling import serve

BATCH = 5000
SINCE = "'2024-10-01Z'"
# Through a view, on the tables of `paths`, and on those of `folded` where that differs.
QUESTIONS: dict[str, tuple[str, ...]] = {
    "filter on text": (
        "SELECT count(*) FROM orders WHERE status = 'state 3'",
        "SELECT count(*) FROM orders WHERE status_s = 'state 3'",
    ),
    "group by text": (
        "SELECT status, count(*) FROM orders GROUP BY 1",
        "SELECT status_s, count(*) FROM orders GROUP BY 1",
    ),
    "filter on a date": (
        f"SELECT count(*) FROM orders WHERE placed >= {SINCE}",
        f"SELECT count(*) FROM orders WHERE placed_t >= {SINCE}",
    ),
    "group by a date": (
        "SELECT placed, count(*) FROM orders GROUP BY 1",
        "SELECT placed_t, count(*) FROM orders GROUP BY 1",
    ),
    "filter on a whole number": (
        "SELECT count(*) FROM orders WHERE items > 40",
        "SELECT count(*) FROM orders WHERE items_i > 40",
    ),
    "group by a whole number": (
        "SELECT items, count(*) FROM orders GROUP BY 1",
        "SELECT items_i, count(*) FROM orders GROUP BY 1",
    ),
    "filter on mixed numbers": (
        "SELECT count(*) FROM orders WHERE total > 400",
        "SELECT count(*) FROM orders WHERE coalesce(total_d, total_i) > 400",
    ),
    "sum of mixed numbers by text": (
        "SELECT status, sum(total) FROM orders GROUP BY 1",
        "SELECT status_s, sum(coalesce(total_d, total_i)) FROM orders GROUP BY 1",
    ),
    "group by text in a subdocument": (
        "SELECT customer_city, count(*) FROM orders GROUP BY 1",
        "SELECT city_s, count(*) FROM orders_customer GROUP BY 1",
        "SELECT customer_city_s, count(*) FROM orders GROUP BY 1",
    ),
    "the same, against SQL that also counts orders without the subdocument": (
        "SELECT customer_city, count(*) FROM orders GROUP BY 1",
        "SELECT city_s, count(*) FROM orders LEFT JOIN orders_customer USING (did) GROUP BY 1",
        "SELECT customer_city_s, count(*) FROM orders GROUP BY 1",
    ),
    "group by text in an array": (
        "SELECT sku, count(*) FROM orders_lines GROUP BY 1",
        "SELECT sku_s, count(*) FROM orders_lines GROUP BY 1",
    ),
}

# The quickest SQL with one thing added, and without it.
FLOORS: dict[str, tuple[str, str]] = {
    "filter on a whole number, as `numeric`": (
        "SELECT count(*) FROM orders WHERE items_i::numeric > 40",
        QUESTIONS["filter on a whole number"][1],
    ),
    "group by a whole number, as `numeric`": (
        "SELECT items_i::numeric, count(*) FROM orders GROUP BY 1",
        QUESTIONS["group by a whole number"][1],
    ),
    "group by text in an array, with ICU's collation": (
        'SELECT sku_s COLLATE "und-x-icu", count(*) FROM orders_lines GROUP BY 1',
        QUESTIONS["group by text in an array"][1],
    ),
    "group by text in a subdocument, joined to its parent": (
        "SELECT city_s, count(*) FROM orders LEFT JOIN orders_customer USING (did) GROUP BY 1",
        QUESTIONS["group by text in a subdocument"][1],
    ),
}


class Query(NamedTuple):
    schema: str
    text: str


def order(choose: random.Random, number: int) -> dict[str, Any]:
    """As a JavaScript driver writes them, half of the totals are ints."""
    total = choose.randrange(500)
    return {
        "number": f"order-{number:08}",
        "placed": datetime.datetime(2024, 1, 1) + datetime.timedelta(days=choose.randrange(365)),
        "status": f"state {choose.randrange(8)}",
        "items": choose.randrange(50),
        "total": choose.choice([total, total + choose.randrange(1, 100) / 100]),
        "customer": {"name": f"name {choose.randrange(9999)}", "city": f"city {number % 90}"},
        "note": "words " * choose.randrange(30),
        "lines": [{"sku": f"sku {choose.randrange(300)}", "qty": n} for n in range(1, 3)],
    }


def ratio(sql: psycopg.Connection, first: Query, second: Query, rounds: int) -> float:
    """The first's time over the second's, as the median of the rounds."""
    ratios = []
    for turn in range(rounds + 1):
        seconds, answers = {}, []
        for query in sorted([first, second], reverse=turn % 2 == 0):
            sql.execute(f"SET search_path = {query.schema}".encode())
            start = time.perf_counter()
            rows = sql.execute(query.text.encode()).fetchall()
            seconds[query] = time.perf_counter() - start
            answers.append(sorted((*row[:-1], round(float(row[-1]), 2)) for row in rows))
        assert answers[0] == answers[1], first
        ratios.append(seconds[first] / seconds[second])
    return statistics.median(ratios[1:])


def print_row(name: str, ratios: list[float]) -> None:
    print(f"| {name} | {' | '.join(f'{value:.2f}×' for value in ratios)} |")  # noqa: RUF001


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("build/release/shale"))
    parser.add_argument("--documents", type=int, default=200_000)
    parser.add_argument("--rounds", type=int, default=9)
    arguments = parser.parse_args()

    layouts = ["paths", "folded"]
    with (
        tempfile.TemporaryDirectory() as data,
        serve(arguments.binary, "--data-dir", data, "--sql-views") as server,
    ):
        for layout in layouts:
            choose = random.Random(1)
            orders = server.client[layout].create_collection("orders", layout=layout)
            for first in range(0, arguments.documents, BATCH):
                last = min(first + BATCH, arguments.documents)
                orders.insert_many(order(choose, number) for number in range(first, last))
        postgres = f"host={data}/postgres user=shale dbname=postgres"
        with psycopg.connect(postgres, autocommit=True, prepare_threshold=None) as sql:
            sql.execute("VACUUM ANALYZE")
            print("| Query | `paths` | `folded` |\n| --- | ---: | ---: |")
            for name, (view, *tables) in QUESTIONS.items():
                ratios = [
                    ratio(sql, Query(f"{layout}_sql", view), Query(layout, table), arguments.rounds)
                    for layout, table in zip(layouts, [tables[0], tables[-1]], strict=True)
                ]
                print_row(name, ratios)
            print("\n| SQL on the tables | `paths` |\n| --- | ---: |")
            for name, texts in FLOORS.items():
                dear, plain = (Query("paths", text) for text in texts)
                print_row(name, [ratio(sql, dear, plain, arguments.rounds)])


if __name__ == "__main__":
    main()
