#!/usr/bin/env python3
"""Whether throughput holds, and memory and disk level off, while documents come and go.

A job queue, a hot counter, growing arrays and a TTL collection share the clients. Writes are
retryable, a change stream follows the queue, and a SQL reader always has a transaction open.
The script starts its own server on loopback, on a private cluster in a temporary directory.
"""

import argparse
import itertools
import math
import multiprocessing
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import c_bool, c_int64
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import psycopg
from churn_workloads import WORKLOADS, Document, Expiring, Queue, Workload
from psycopg.sql import SQL, Identifier
from pymongo import MongoClient
from scaling import serve
from usage import Usage

PARTS = 6
# A MongoClient must not be used across a fork.
PROCESSES = multiprocessing.get_context("spawn")


@dataclass
class Run:
    """What the processes of a run share."""

    uri: str
    postgres: str
    # Of a SQL transaction, a TTL document and a change event.
    lifetime_seconds: int
    is_over: c_bool

    def workload(self, name: str, seed: int = 0) -> Workload:
        collection = MongoClient[Document](self.uri, journal=False).churn[name]
        return WORKLOADS[name](collection, random.Random(seed), self.lifetime_seconds)


@dataclass
class Sample:
    time: float
    cpu_seconds: float
    pages_read: int
    commands: dict[str, int]
    shale_megabytes: float
    postgres_megabytes: float
    tables: dict[str, float]
    overdue_seconds: float


def work(run: Run, name: str, seed: int, steps: c_int64) -> None:
    workload = run.workload(name, seed)
    while not run.is_over.value:
        workload.step()
        steps.value += 1


def read_in_long_transactions(run: Run) -> None:
    """While a transaction is open, vacuum can remove no row that was deleted after its start."""
    with psycopg.connect(run.postgres) as sql:
        sql.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
        while not run.is_over.value:
            end = time.monotonic() + run.lifetime_seconds
            tables = "SELECT DISTINCT table_schema, table_name FROM shale.columns"
            for table in sql.execute(tables).fetchall():
                sql.execute(SQL("SELECT count(*) FROM {}").format(Identifier(*table)))
            while time.monotonic() < end and not run.is_over.value:
                time.sleep(0.1)
            sql.commit()


def monitor_queue(run: Run) -> None:
    """As a dashboard would, which makes the server log the queue's changes and keep its count."""
    queue = run.workload(Queue.name).collection
    failures = [{"$match": {"updateDescription.updatedFields.state": "failed"}}]
    with queue.watch(failures, max_await_time_ms=1000) as stream:
        while not run.is_over.value:
            assert stream.try_next() is None
            queue.estimated_document_count()


@contextmanager
def in_processes(run: Run, tasks: list[Callable[[], None]]) -> Iterator[Callable[[], None]]:
    """Yields a function that fails if one of them has."""
    processes = [PROCESSES.Process(target=task, daemon=True) for task in tasks]

    def check() -> None:
        assert not any(process.exitcode for process in processes), "a client has failed"

    for process in processes:
        process.start()
    try:
        yield check
    finally:
        run.is_over.value = True
        for process in processes:
            process.join()
    check()


def measure(run: Run, usage: Usage, names: list[str], clients: int, seconds: float) -> list[Sample]:
    """A sample at the start, and at the end of each part."""
    workloads = {name: run.workload(name) for name in names}
    for workload in workloads.values():
        workload.prepare()
    counters = [(names[n % len(names)], PROCESSES.RawValue(c_int64)) for n in range(clients)]
    tasks: list[Callable[[], None]] = [partial(read_in_long_transactions, run)]
    tasks += [partial(work, run, name, n + 1, steps) for n, (name, steps) in enumerate(counters)]
    if Queue.name in names:
        tasks.append(partial(monitor_queue, run))

    def steps_of(name: str) -> int:
        return sum(steps.value for workload, steps in counters if workload == name)

    def sample() -> Sample:
        expiring = workloads.get(Expiring.name)
        return Sample(
            time.monotonic(),
            usage.cpu_seconds(),
            usage.pages_read(),
            {name: steps_of(name) * WORKLOADS[name].commands for name in names},
            usage.shale_megabytes(),
            usage.postgres_megabytes(),
            usage.disk_megabytes(),
            expiring.overdue_seconds() if isinstance(expiring, Expiring) else 0,
        )

    with in_processes(run, tasks) as check_processes:
        while not all(steps.value for _, steps in counters):
            check_processes()
            time.sleep(0.05)
        samples = [sample()]
        for part in range(1, PARTS + 1):
            while (left := samples[0].time + seconds * part / PARTS - time.monotonic()) > 0:
                check_processes()
                time.sleep(min(left, 1))
            samples.append(sample())
    for name, workload in workloads.items():
        workload.check(steps_of(name))
        assert workload.collection.database.validate_collection(name)["valid"]
    return samples


def quotient(dividend: float, divisor: float) -> float:
    return dividend / divisor if divisor else math.nan


def report(samples: list[Sample], largest: int) -> None:
    parts = list(itertools.pairwise(samples))

    def heading(title: str, ratio: str) -> None:
        numbers = " | ".join(str(n + 1) for n in range(PARTS))
        print(f"\n| {title} | {numbers} | {ratio} |\n| --- |{' ---: |' * (PARTS + 1)}")

    def row(title: str, values: list[float], reference: int) -> None:
        cells = " | ".join(f"{value:,.0f}" for value in values)
        print(f"| {title} | {cells} | {quotient(values[-1], values[reference]):.2f} |")

    def commands(start: Sample, end: Sample) -> int:
        return sum(end.commands.values()) - sum(start.commands.values())

    heading("Commands in each sixth", "Last ÷ first")
    for name in samples[0].commands:
        rates = [(b.commands[name] - a.commands[name]) / (b.time - a.time) for a, b in parts]
        row(f"{name}, per second", rates, 0)
    row("all, per second", [commands(a, b) / (b.time - a.time) for a, b in parts], 0)
    rates = [quotient(commands(a, b), b.cpu_seconds - a.cpu_seconds) for a, b in parts]
    row("all, per CPU second of Shale and PostgreSQL", rates, 0)
    pages = [quotient(b.pages_read - a.pages_read, commands(a, b)) for a, b in parts]
    row("pages that PostgreSQL reads for a command", pages, 0)

    heading("At the end of each sixth", "End ÷ middle")
    ends, middle = samples[1:], PARTS // 2 - 1
    row("Shale's memory, MB", [end.shale_megabytes for end in ends], middle)
    row("PostgreSQL's private memory, MB", [end.postgres_megabytes for end in ends], middle)
    row("tables and indexes, MB", [sum(end.tables.values()) for end in ends], middle)
    for table in sorted(ends[-1].tables, key=ends[-1].tables.__getitem__, reverse=True)[:largest]:
        row(f"`{table}`, MB", [end.tables.get(table, 0) for end in ends], middle)
    if Expiring.name in samples[0].commands:
        row("TTL deletion is behind by, seconds", [end.overdue_seconds for end in ends], middle)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="Other flags, such as --layout=folded, go to `shale serve`."
    )
    parser.add_argument("--binary", type=Path, default=Path("build/release/shale"))
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--clients", type=int, default=16)
    parser.add_argument("--only", nargs="+", choices=list(WORKLOADS), default=list(WORKLOADS))
    parser.add_argument("--backlog", type=int, default=Queue.backlog, help="jobs that wait")
    parser.add_argument("--tables", type=int, default=5, help="how many of the largest to list")
    parser.add_argument(
        "--lifetime",
        type=int,
        help="seconds that a SQL transaction, a TTL document and a change event last, and between"
        " TTL deletions; a thirtieth of the run by default",
    )
    args, flags = parser.parse_known_args()
    if args.clients < len(args.only):
        parser.error("each workload needs a client")

    Queue.backlog = args.backlog
    seconds = args.minutes * 60
    lifetime = args.lifetime or max(round(seconds / 30), 1)
    flags += [f"--ttl-period-seconds={lifetime}", f"--change-retention-seconds={lifetime}"]
    with (
        tempfile.TemporaryDirectory() as data,
        serve(args.binary, "--data-dir", data, "--replica-set", "churn", *flags) as server,
    ):
        assert server.client.address
        usage = Usage(server.pid, Path(data))
        uri = "mongodb://{}:{}".format(*server.client.address)
        run = Run(uri, usage.postgres, lifetime, PROCESSES.RawValue(c_bool))
        report(measure(run, usage, args.only, args.clients, seconds), args.tables)


if __name__ == "__main__":
    main()
