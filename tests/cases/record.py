#!/usr/bin/env python3
"""Writes a real mongod's answers into case files. Drops that server's database `cases`."""

import argparse
from pathlib import Path

from case_file import ANSWER, read_cases
from pymongo import MongoClient
from replay import Document, replay


def record(client: MongoClient[Document], path: Path) -> None:
    answers = [pair for case in read_cases(path) for pair in replay(client, case)]
    changed = [(step, new) for step, new in answers if not step.pinned and new != step.answer]
    lines = path.read_text("utf-8").split("\n")
    # From the end, so that the line numbers of the steps still to come stay right.
    for step, new in reversed(changed):
        end = step.answer_start + len(step.answer)
        lines[step.answer_start : end] = [ANSWER + line for line in new]
    path.write_text("\n".join(lines), "utf-8")
    print(f"{path}: {len(changed)} of {len(answers)} answers changed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("uri", help="the mongod, such as mongodb://127.0.0.1:27018")
    parser.add_argument("files", nargs="+", type=Path)
    arguments = parser.parse_args()
    client: MongoClient[Document]
    with MongoClient(arguments.uri) as client:
        for path in arguments.files:
            record(client, path)


if __name__ == "__main__":
    main()
