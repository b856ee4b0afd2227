#!/usr/bin/env python3
"""Writes the fuzzers' first inputs, made of the recorded cases, to DIRECTORY/TARGET/.

make_seeds.py DIRECTORY
"""

import csv
import hashlib
import io
import struct
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS), str(TESTS / "cases")]

import bson  # noqa: E402
from bson import json_util  # noqa: E402
from case_file import Case, read_cases  # noqa: E402
from notation import parse_values, show  # noqa: E402
from replay import Document, parse_command  # noqa: E402

from support import wire  # noqa: E402

Seeds = Iterator[tuple[str, bytes]]

# More would slow each execution, and the fuzzer trades documents between inputs anyway.
DOCUMENTS_PER_SEED = 4
# What spreadsheets write, and the cases do not.
REPORT = """Sales report;;
day;sum;share;when;code;flag
31.01.2024;1.234,50 €;12,5 %;2024-02-29T12:30:00.250+01:00;="007";TRUE
1/2/24;(2);1E+3;Feb 29, 2024 1:30 PM;"a
b";false
"""


def query_seeds(command: Document, documents: list[Document]) -> Seeds:
    def seed(fields: Document) -> bytes:
        return bson.encode({**fields, "documents": documents[:DOCUMENTS_PER_SEED]})

    if "find" in command:
        yield "filter", seed(command)
    elif "aggregate" in command:
        yield "pipeline", seed(command)
    elif "findAndModify" in command:
        yield "update", seed({"q": command.get("query", {}), "u": command.get("update")})
    elif isinstance(command.get("updates"), list):
        yield from (("update", seed(u)) for u in command["updates"] if isinstance(u, dict))


def wire_seeds(command: Document, documents: list[Document]) -> Seeds:
    plain = wire.op_msg(wire.body(command))
    batch = wire.sequence("documents", *map(bson.encode, documents[:DOCUMENTS_PER_SEED]))
    yield "wire", plain + wire.op_msg(batch, wire.body({"insert": "c"}), flags=wire.MORE_TO_COME)
    yield "wire", wire.op_query("admin.$cmd", {"$query": command})
    yield "wire", wire.op_msg(wire.body(command), bytes(4), flags=wire.CHECKSUM_PRESENT)
    content = plain[16:]
    # Snappy and zstd can both hold bytes as they are, behind a header.
    size = len(content)
    snappy = bytes([size & 127 | 128, size >> 7 & 127, 61 << 2]) + struct.pack("<H", size - 1)
    zstd = b"\x28\xb5\x2f\xfd\xa0" + struct.pack("<I", size) + (size << 3 | 1).to_bytes(3, "little")
    for number, packed in enumerate(
        [content, snappy + content, zlib.compress(content), zstd + content]
    ):
        header = struct.pack("<iiB", wire.OP_MSG, size, number)
        yield "wire", wire.message(wire.OP_COMPRESSED, header + packed)


def json_seeds(case: Case, documents: list[Document]) -> Seeds:
    yield "json", case.documents.encode()
    yield "json", json_util.dumps(documents, indent=1).encode()
    for options in json_util.CANONICAL_JSON_OPTIONS, json_util.LEGACY_JSON_OPTIONS:
        yield (
            "json",
            "\n".join(json_util.dumps(d, json_options=options) for d in documents).encode(),
        )


def cells(value: Any, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict | list) and value:
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from cells(part, f"{path}.{key}" if path else str(key))
    else:
        yield path, value if isinstance(value, str) else show(value)


def csv_seeds(documents: list[Document]) -> Seeds:
    rows = [dict(cells(document)) for document in documents]
    for delimiter, encoding in (",", "utf-8"), (";", "utf-8-sig"), ("\t", "utf-16"):
        text = io.StringIO()
        writer = csv.DictWriter(text, {key: 0 for row in rows for key in row}, delimiter=delimiter)
        writer.writeheader()
        writer.writerows(rows)
        yield "csv", b"\0" + text.getvalue().encode(encoding)


def all_seeds() -> Seeds:
    yield "csv", b"\x10" + REPORT.encode()
    yield "csv", b"\x30sep=;\r\n" + REPORT.encode("cp1252")
    for path in sorted((TESTS / "cases").rglob("*.cases")):
        for case in read_cases(path):
            documents = parse_values(case.documents)
            commands = [parse_command(step.command)[1] for step in case.steps]
            for command in commands:
                yield from query_seeds(command, documents)
            if commands and documents:
                yield from wire_seeds(commands[0], documents)
                yield from json_seeds(case, documents)
                yield from csv_seeds(documents)


if __name__ == "__main__":
    for target, content in all_seeds():
        file = Path(sys.argv[1], target, hashlib.sha1(content).hexdigest())
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
