#!/usr/bin/env python3
"""How Shale holds up as a collection grows: latency ratios, and the server's peak memory.

It starts its own servers on loopback, on a private cluster in a temporary directory.
"""

import argparse
import random
import re
import resource
import socket
import statistics
import struct
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bson
import psycopg
from operator_growth import compare_operators
from pymongo import MongoClient
from pymongo.collection import Collection

Document = dict[str, Any]
Operation = Callable[[Collection[Document], int], object]

# For a peak that is the work's own. The last scan shows what the cache adds.
UNCACHED = "--document-cache-mb=0"

# Each is given a random number below the collection's size.
OPERATIONS: dict[str, Operation] = {
    "indexed lookup": lambda c, n: c.find_one({"serial": n}),
    "sort with limit": lambda c, n: list(
        c.find({"serial": {"$lte": n + 10}}).sort("serial", -1).limit(10)
    ),
    "update by _id": lambda c, n: c.update_one({"_id": n}, {"$inc": {"visits": 1}}),
}


def length(cursor: Iterator[object]) -> int:
    return sum(1 for _ in cursor)


# Each returns the collection's size.
LARGE_WORK: dict[str, Callable[[Collection[Document]], int]] = {
    "group, all keys distinct": lambda c: length(
        c.aggregate([{"$group": {"_id": "$name", "visits": {"$sum": "$visits"}}}])
    ),
    "sort, no index": lambda c: length(c.aggregate([{"$sort": {"name": 1}}])),
}


@dataclass
class Server:
    pid: int
    client: MongoClient[Document]

    def megabytes(self, field: str) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) / 1000


@contextmanager
def serve(binary: Path, *flags: str) -> Iterator[Server]:
    command = [str(binary), "serve", "--listen", "127.0.0.1:0", "--log-level", "warning", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            ready = re.search(r"is ready on (\S+)", process.stdout.readline())
            assert ready, "the server did not start"
            with MongoClient[Document](ready[1], journal=False) as client:
                yield Server(process.pid, client)
        finally:
            process.terminate()


def load(collection: Collection[Document], size: int) -> None:
    generator = random.Random(size)
    serials = generator.sample(range(size), size)
    collection.create_index("serial")
    for start in range(0, size, 10_000):
        collection.insert_many(
            {
                "_id": n,
                "serial": serials[n],
                "name": f"{generator.getrandbits(96):024x}",
                "visits": 0,
                "address": {"city": f"city {n % 1000}", "zip": n % 99_991},
            }
            for n in range(start, min(start + 10_000, size))
        )


def compare_latency(server: Server, sizes: list[int], rounds: int) -> None:
    """The sizes take turns, so that noise falls on both alike."""
    generator = random.Random(0)
    print(f"\n{'median µs':28}{sizes[0]:>10,}{sizes[1]:>12,}{'ratio':>8}")
    for name, operation in OPERATIONS.items():
        times: dict[int, list[float]] = {size: [] for size in sizes}
        for _ in range(rounds):
            for size in sizes:
                collection, number = server.client.bench[f"c{size}"], generator.randrange(size)
                start = time.perf_counter()
                assert operation(collection, number)
                times[size].append((time.perf_counter() - start) * 1e6)
        small, large = (statistics.median(times[size]) for size in sizes)
        print(f"{name:28}{small:10.0f}{large:12.0f}{large / small:8.2f}")


def compare_memory(binary: Path, postgres: str, size: int) -> None:
    """Each piece of work gets a new server, whose peak is then its own."""

    def peak(work: Callable[[Collection[Document]], int], *flags: str) -> str:
        with serve(binary, "--postgres", postgres, UNCACHED, *flags) as server:
            assert work(server.client.bench[f"c{size}"]) == size
            return f"{server.megabytes('VmHWM'):.0f}"

    print(f"\n{'peak MB':28}{'pushdown':>10}{'in memory':>12}")
    for name, work in LARGE_WORK.items():
        print(f"{name:28}{peak(work):>10}{peak(work, '--no-pushdown'):>12}")
    updating = peak(lambda c: c.update_many({}, {"$inc": {"visits": 1}}).modified_count)
    print(f"{'update of all':28}{updating:>10}")
    print(f"{'delete of all':28}{peak(lambda c: c.delete_many({}).deleted_count):>10}")


def measure_scan(loader: Server, binary: Path, postgres: str, size: int) -> None:
    """The server makes the documents itself, ten at a time: a driver would take far longer."""
    loader.client.bench.aggregate(
        [
            {"$documents": [{"tens": {"$range": [0, size // 10]}, "ones": list(range(10))}]},
            {"$unwind": "$tens"},
            {"$unwind": "$ones"},
            {"$set": {"_id": {"$add": [{"$multiply": ["$tens", 10]}, "$ones"]}, "note": "x" * 60}},
            {"$out": "scanned"},
        ]
    )
    with serve(binary, "--postgres", postgres) as server:
        assert length(server.client.bench.scanned.find()) == size
        print(f"{f'scan of {size:,}':28}{server.megabytes('VmHWM'):10.0f}")


def measure_uneven(loader: Server, binary: Path, postgres: str, size: int) -> None:
    """Large documents after many tiny ones, from which no batch may be sized."""
    tiny, large = max(size // 200, 1), max(size // 3000, 1)
    collection = loader.client.bench.uneven
    collection.insert_many({"_id": n} for n in range(tiny))
    collection.insert_many({"_id": tiny + n, "s": "x" * 1_000_000} for n in range(large))
    work: dict[str, Callable[[Collection[Document]], int]] = {
        "scan": lambda c: length(c.find()),
        "update": lambda c: c.update_many({}, {"$inc": {"n": 1}}).modified_count,
    }
    for name, run in work.items():
        with serve(binary, "--postgres", postgres, UNCACHED) as server:
            assert run(server.client.bench.uneven) == tiny + large
            print(f"{f'{name}, {large} of 1 MB last':28}{server.megabytes('VmHWM'):10.0f}")


def measure_idle(server: Server, postgres: str, count: int) -> None:
    """Each connection has run one query."""
    body = bytes(5) + bson.encode({"find": "scanned", "limit": 1, "$db": "bench"})
    message = struct.pack("<4i", 16 + len(body), 1, 0, 2013) + body
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    address = server.client.address
    assert address
    backends = "SELECT FROM pg_stat_activity WHERE backend_type = 'client backend'"
    with psycopg.connect(postgres, autocommit=True) as sql, ExitStack() as connections:
        before = server.megabytes("VmRSS"), sql.execute(backends).rowcount
        for _ in range(count):
            connection = connections.enter_context(socket.create_connection(address))
            connection.sendall(message)
            assert b"firstBatch" in connection.recv(4096)
        print(
            f"\n{count:,} idle connections take {server.megabytes('VmRSS') - before[0]:.0f} MB"
            f" and {sql.execute(backends).rowcount - before[1]} PostgreSQL connections more"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("build/release/shale"))
    parser.add_argument("--documents", type=int, default=1_000_000, help="in the larger collection")
    parser.add_argument("--rounds", type=int, default=3000, help="of each timed operation")
    parser.add_argument("--connections", type=int, default=2000, help="that are left idle")
    parser.add_argument("--elements", type=int, default=40_000, help="in the longer arrays")
    parser.add_argument("--only-operators", action="store_true", help="skip the other tables")
    args = parser.parse_args()

    sizes = [args.documents // 10, args.documents]
    with tempfile.TemporaryDirectory() as data, serve(args.binary, "--data-dir", data) as server:
        postgres = f"host={data}/postgres user=shale dbname=postgres"
        # The default cache would hold the document of short arrays, but not that of long ones.
        with serve(args.binary, "--postgres", postgres, "--document-cache-mb=1024") as caching:
            compare_operators(caching.client.bench.arrays, args.elements)
        if args.only_operators:
            return
        for size in sizes:
            load(server.client.bench[f"c{size}"], size)
        compare_latency(server, sizes, args.rounds)
        compare_memory(args.binary, postgres, sizes[1])
        measure_uneven(server, args.binary, postgres, sizes[1])
        measure_scan(server, args.binary, postgres, sizes[1] * 10)
        with serve(args.binary, "--postgres", postgres) as fresh:
            fresh.client.bench.scanned.find_one()
            measure_idle(fresh, postgres, args.connections)


if __name__ == "__main__":
    main()
