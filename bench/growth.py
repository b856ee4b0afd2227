#!/usr/bin/env python3
"""Whether starting, listing and point operations slow down as a store grows tenfold.

A small store is compared with one of ten times the collections, and one of ten times the documents.
Each has its own server on loopback, on a private cluster in a temporary directory.
"""

import argparse
import itertools
import random
import statistics
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from many import milliseconds
from pymongo.database import Database
from scaling import OPERATIONS, Document, Server, load, serve
from usage import Usage

GENERATOR = random.Random(0)
SERIALS = itertools.count()


@dataclass
class Store:
    """The database `bench` has the small collections c0, c1 and so on, and the large one, `c`."""

    binary: Path
    data_dir: Path
    flags: list[str]
    collections: int
    documents: int

    def start(self, servers: ExitStack) -> Server:
        return servers.enter_context(
            serve(self.binary, "--data-dir", str(self.data_dir), *self.flags)
        )

    def fill(self) -> None:
        with ExitStack() as servers:
            database = self.start(servers).client.bench
            load(database.c, self.documents)
            for number in range(self.collections):
                database[f"c{number}"].insert_one({"_id": 0, "name": "a", "address": {"zip": 1}})
                database[f"c{number}"].create_index("name")

    def milliseconds_to_start(self) -> float:
        with ExitStack() as servers:
            return milliseconds(lambda: require(self.start(servers).client.bench.c.find_one(0)), 1)

    def any_collection(self) -> str:
        return f"c{GENERATOR.randrange(self.collections)}"

    def any_document(self) -> int:
        return GENERATOR.randrange(self.documents)


def require(answer: object) -> None:
    assert answer


def on_a_document(name: str, database: Database[Document], store: Store) -> object:
    return OPERATIONS[name](database.c, store.any_document())


Work = Callable[[Database[Document], Store], object]

# The first two answer with a line for every collection.
WORK: dict[str, Work] = {
    "listCollections, all": lambda db, _: list(db.list_collections()),
    "listCollections, all names": lambda db, _: db.list_collection_names(),
    "listCollections, one by name": lambda db, store: list(
        db.list_collections(filter={"name": store.any_collection()})
    ),
    "listDatabases": lambda db, _: list(db.client.list_databases()),
    "listDatabases, names": lambda db, _: db.client.list_database_names(),
    "listIndexes": lambda db, store: list(db[store.any_collection()].list_indexes()),
    "find by _id": lambda db, store: db.c.find_one(store.any_document()),
    **{name: partial(on_a_document, name) for name in OPERATIONS},
    "insert": lambda db, _: db.c.insert_one({"_id": -1 - next(SERIALS), "serial": -1}),
    "find by _id in any collection": lambda db, store: db[store.any_collection()].find_one(0),
    "create and drop a collection": lambda db, _: db.drop_collection(db.create_collection("new")),
}


def row(title: str, figures: list[float]) -> None:
    small, *larger = figures
    ratios = " | ".join(f"{figure / small:.2f}" if small else "-" for figure in larger)
    print(f"| {title} | {small:.2f} | {ratios} |", flush=True)


def in_turns(measures: list[Callable[[], float]], rounds: int) -> list[float]:
    """The median of each. They take turns, so that noise falls on all alike."""
    turns = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median(figures) for figures in zip(*turns, strict=True)]


def timed(work: Work, server: Server, store: Store) -> float:
    return milliseconds(lambda: require(work(server.client.bench, store)), 1)


def compare(stores: list[Store], rounds: int, idle_seconds: float) -> None:
    print(
        f"| Work | {stores[0].collections:,} collections and {stores[0].documents:,} documents, ms"
        f" | {stores[1].collections:,} collections, ratio"
        f" | {stores[2].documents:,} documents, ratio |\n| --- | ---: | ---: | ---: |"
    )
    starts = in_turns([store.milliseconds_to_start for store in stores], min(rounds, 5))
    row("start with PostgreSQL, to the first answer", starts)
    with ExitStack() as stack:
        running = [(store.start(stack), store) for store in stores]
        for name, work in WORK.items():
            row(name, in_turns([partial(timed, work, *each) for each in running], rounds))
        usages = [Usage(server.pid, store.data_dir) for server, store in running]
        before = [usage.cpu_seconds() for usage in usages]
        time.sleep(idle_seconds)
        used = [usage.cpu_seconds() - start for usage, start in zip(usages, before, strict=True)]
        row("CPU time in an idle second", [1000 * seconds / idle_seconds for seconds in used])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="Other flags, such as --layout=folded, go to `shale serve`."
    )
    parser.add_argument("--binary", type=Path, default=Path("build/release/shale"))
    parser.add_argument("--collections", type=int, default=2000, help="in the store with most")
    parser.add_argument("--documents", type=int, default=200_000, help="in the store with most")
    parser.add_argument("--rounds", type=int, default=200, help="of each timed operation")
    parser.add_argument("--idle", type=float, default=60, help="seconds without commands")
    args, flags = parser.parse_known_args()
    if min(args.collections, args.documents) < 10:
        parser.error("the small store has a tenth of each, so give at least 10")

    few, short = args.collections // 10, args.documents // 10
    sizes = [(few, short), (args.collections, short), (few, args.documents)]
    with tempfile.TemporaryDirectory() as directory:
        stores = [
            Store(args.binary, Path(directory, str(number)), flags, *size)
            for number, size in enumerate(sizes)
        ]
        for store in stores:
            store.fill()
        compare(stores, args.rounds, args.idle)


if __name__ == "__main__":
    main()
