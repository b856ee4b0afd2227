#!/usr/bin/env python3
"""How Shale holds up as a collection grows: latency ratios, and the server's peak memory.

It starts its own servers on loopback, on a private cluster in a temporary directory.
"""

import argparse
import random
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pymongo import MongoClient
from pymongo.collection import Collection

Document = dict[str, Any]
Operation = Callable[[Collection[Document], int], object]

# Each is given a random number below the collection's size.
OPERATIONS: dict[str, Operation] = {
    "indexed lookup": lambda c, n: c.find_one({"serial": n}),
    "sort with limit": lambda c, n: list(
        c.find({"serial": {"$lte": n + 10}}).sort("serial", -1).limit(10)
    ),
    "update by _id": lambda c, n: c.update_one({"_id": n}, {"$inc": {"visits": 1}}),
}

# Each returns as many documents as the collection has.
PIPELINES: dict[str, list[Document]] = {
    "group, all keys distinct": [{"$group": {"_id": "$name", "visits": {"$sum": "$visits"}}}],
    "sort, no index": [{"$sort": {"name": 1}}],
}


@dataclass
class Server:
    pid: int
    client: MongoClient[Document]

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1000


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
    print(f"{'median µs':28}{sizes[0]:>10,}{sizes[1]:>12,}{'ratio':>8}")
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
    """Each pipeline gets a new server, whose peak is then its own."""
    print(f"\n{'peak MB':28}{'pushdown':>10}{'in memory':>12}")
    for name, pipeline in PIPELINES.items():
        peaks = []
        for flags in [[], ["--no-pushdown"]]:
            with serve(binary, "--postgres", postgres, *flags) as server:
                assert sum(1 for _ in server.client.bench[f"c{size}"].aggregate(pipeline)) == size
                peaks.append(server.peak_megabytes())
        print(f"{name:28}{peaks[0]:10.0f}{peaks[1]:12.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("build/release/shale"))
    parser.add_argument("--documents", type=int, default=1_000_000, help="in the larger collection")
    parser.add_argument("--rounds", type=int, default=3000, help="of each timed operation")
    args = parser.parse_args()

    sizes = [args.documents // 10, args.documents]
    with tempfile.TemporaryDirectory() as data, serve(args.binary, "--data-dir", data) as server:
        for size in sizes:
            load(server.client.bench[f"c{size}"], size)
        compare_latency(server, sizes, args.rounds)
        compare_memory(args.binary, f"host={data}/postgres user=shale dbname=postgres", sizes[1])


if __name__ == "__main__":
    main()
