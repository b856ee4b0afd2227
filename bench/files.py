#!/usr/bin/env python3
"""How Shale takes in large files: the peak memory of the commands, and the rate of a JSON import
against that of the server's bulk insert of the same documents.

It starts its own server on loopback, and keeps it and the files in a temporary directory.
"""

import argparse
import itertools
import json
import random
import socket
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import bson
from scaling import Document, Server, serve

# The size of the batches of `shale import`, and the most that a driver sends.
BATCH_BYTES = [8_000_000, 47_000_000]
MOST_IN_BATCH = 100_000

STYLESHEET = """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template match="/orders">
    <totals><xsl:apply-templates select="order"/></totals>
  </xsl:template>
  <xsl:template match="order">
    <total of="{@id}" city="{customer/city}"><xsl:value-of select="sum(item/count)"/></total>
  </xsl:template>
</xsl:stylesheet>"""

# A process starts with the peak of the one that spawned it, so a small one does that.
MEASURE = """import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(usage.ru_maxrss)
sys.exit(status != 0)"""


def orders() -> Iterator[Document]:
    generator = random.Random(0)
    words = [f"{generator.getrandbits(28):x}" for _ in range(5000)]
    for number in itertools.count():
        yield {
            "_id": number,
            "paid": number % 3 > 0,
            "customer": {"name": generator.choice(words), "city": f"Köln {number % 1000}"},
            "items": [
                {
                    "sku": sku,
                    "count": generator.randrange(9),
                    "price": generator.randrange(9999) / 100,
                }
                for sku in generator.choices(words, k=generator.randint(1, 5))
            ],
            "note": " ".join(generator.choices(words, k=30)),
        }


def as_xml(order: Document) -> str:
    def children(fields: Document) -> str:
        return "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())

    items = "".join(f"<item>{children(item)}</item>" for item in order["items"])
    rest = children({"customer": children(order["customer"]), "note": order["note"]})
    return f'<order id="{order["_id"]}" paid="{order["paid"]}">{items}{rest}</order>\n'


def write_json_and_bson(folder: Path, size: float) -> int:
    with open(folder / "orders.json", "wb") as text, open(folder / "orders.bson", "wb") as binary:
        count = 0
        for order in itertools.takewhile(lambda _: text.tell() < size, orders()):
            text.write(json.dumps(order, ensure_ascii=False).encode() + b"\n")
            binary.write(bson.encode(order))
            count += 1
        return count


def write_xml(folder: Path, size: float) -> int:
    with open(folder / "orders.xml", "wb") as text:
        count = 0
        text.write(b"<orders>\n")
        for order in itertools.takewhile(lambda _: text.tell() < size, orders()):
            text.write(as_xml(order).encode())
            count += 1
        text.write(b"</orders>\n")
        return count


def insert_messages(path: Path, batch_bytes: int) -> Iterator[bytes]:
    """OP_MSG, with the documents as a sequence."""
    command = bson.encode({"insert": "orders", "ordered": False, "$db": "bench"})
    with open(path, "rb") as documents:
        while documents.peek(1):
            batch = bytearray(b"documents\0")
            for _ in range(MOST_IN_BATCH):
                if len(batch) > batch_bytes or not (length := documents.read(4)):
                    break
                batch += length + documents.read(int.from_bytes(length, "little") - 4)
            sections = b"\0" + command + b"\1" + struct.pack("<i", 4 + len(batch)) + batch
            yield struct.pack("<5i", 20 + len(sections), 1, 0, 2013, 0) + sections


@dataclass
class Run:
    seconds: float
    megabytes: float = 0


@dataclass
class Bench:
    binary: Path
    server: Server
    folder: Path

    def address(self) -> tuple[str, int]:
        address = self.server.client.address
        assert address
        return address

    def bulk_insert(self, batch_bytes: int, count: int) -> Run:
        """Counts only the time that the server takes: no driver's, and none to make a batch."""
        seconds = 0.0
        with socket.create_connection(self.address()) as wire, wire.makefile("rb") as replies:
            for message in insert_messages(self.folder / "orders.bson", batch_bytes):
                start = time.perf_counter()
                wire.sendall(message)
                replies.read(int.from_bytes(replies.read(4), "little") - 4)
                seconds += time.perf_counter() - start
        self.check_and_drop(count)
        return Run(seconds)

    def shale(self, *arguments: str) -> Run:
        command = [sys.executable, "-S", "-c", MEASURE, str(self.binary), *arguments]
        start = time.perf_counter()
        output = subprocess.check_output(command, cwd=self.folder, text=True)
        return Run(time.perf_counter() - start, int(output.split()[-1]) * 1024 / 1e6)

    def load(self, name: str, count: int) -> Run:
        run = self.shale("import", name, "--uri", "mongodb://{}:{}/bench".format(*self.address()))
        self.check_and_drop(count)
        return run

    def transform(self, count: int) -> Run:
        (self.folder / "totals.xsl").write_text(STYLESHEET)
        run = self.shale("xml", "transform", "totals.xsl", "orders.xml", "--out", "totals.xml")
        assert (self.folder / "totals.xml").read_bytes().count(b"<total ") == count
        return run

    def check_and_drop(self, count: int) -> None:
        assert self.server.client.bench.orders.count_documents({}) == count
        self.server.client.bench.orders.drop()


def show(name: str, count: int, runs: list[Run]) -> float:
    """Returns the rate of the median run."""
    seconds = statistics.median(run.seconds for run in runs)
    peak = max(run.megabytes for run in runs)
    figures = f"{count:12,}{seconds:10.1f}{count / seconds:14,.0f}"
    print(f"{name:28}{figures}" + (f"{peak:10.0f}" if peak else ""), flush=True)
    return count / seconds


def compare_json(bench: Bench, size: float, rounds: int) -> float:
    """The ways take turns, so that noise falls on all alike. Returns the import's share of the
    better bulk rate."""
    count = write_json_and_bson(bench.folder, size)
    imports: list[Run] = []
    bulk: dict[int, list[Run]] = {batch: [] for batch in BATCH_BYTES}
    for _ in range(rounds):
        for batch, runs in bulk.items():
            runs.append(bench.bulk_insert(batch, count))
        imports.append(bench.load("orders.json", count))
    best = max(show(f"bulk insert, {b / 1e6:.0f} MB batches", count, bulk[b]) for b in bulk)
    return show("import JSON", count, imports) / best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("build/release/shale"))
    parser.add_argument("--megabytes", type=float, default=1000, help="of each file")
    parser.add_argument("--rounds", type=int, default=3, help="of the JSON comparison")
    args = parser.parse_args()

    print(f"{'':28}{'documents':>12}{'seconds':>10}{'documents/s':>14}{'peak MB':>10}")
    with (
        tempfile.TemporaryDirectory() as data,
        tempfile.TemporaryDirectory() as files,
        serve(args.binary, "--data-dir", data) as server,
    ):
        bench = Bench(args.binary.resolve(), server, Path(files))
        share = compare_json(bench, args.megabytes * 1e6, args.rounds)
        count = write_xml(bench.folder, args.megabytes * 1e6)
        show("import XML", count, [bench.load("orders.xml", count)])
        show("transform XML", count, [bench.transform(count)])
    print(f"\nJSON import reaches {share:.0%} of the better bulk-insert rate.")


if __name__ == "__main__":
    main()
