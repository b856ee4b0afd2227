#!/usr/bin/env python3
"""Compares Shale with a real mongod on random operations, and prints each difference as a case.

It starts both: the mongod in the folder SHALE_TEST_MONGODB_BIN, and SHALE_BINARY or else
build/release/shale.
"""

import argparse
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from differential.rounds import Run
from support.mongod import PROGRAMS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="that of the first round (0)")
    parser.add_argument("--count", type=int, default=10_000, help="of operations (10000)")
    parser.add_argument(
        "--examples", type=int, default=3, help="differences to print for each kind (3)"
    )
    arguments = parser.parse_args()
    if not Path(PROGRAMS, "mongod").is_file():
        parser.error("SHALE_TEST_MONGODB_BIN must name a folder with mongod")
    run = Run(lambda case: print(case, end="\n\n", flush=True), arguments.examples)
    try:
        run.rounds(arguments.seed, arguments.count)
    finally:
        print(run.tally)
    return 1 if run.tally.differences else 0


if __name__ == "__main__":
    sys.exit(main())
