#!/usr/bin/env python3
"""Runs clang-tidy, on all cores, over the translation units of an up-to-date build directory.

    tidy.py BUILD_DIRECTORY

A file that passed is skipped until it, a header that it reads, its flags, the configuration or
clang-tidy changes. The record of passes is in ~/.cache/shale/tidy, which checkouts share.
"""

import functools
import hashlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = "clang-tidy-16"
ROOT = Path(__file__).resolve().parent.parent
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "shale/tidy")


@functools.cache
def content_hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def files_read(build: Path) -> dict[Path, list[Path]]:
    """For each source file, itself and all that it includes, as the compiler told Ninja."""
    listing = subprocess.check_output(["ninja", "-C", build, "-t", "deps"], text=True)
    resolve = functools.cache(lambda line: (build / line.strip()).resolve())
    blocks = [block.splitlines()[1:] for block in listing.split("\n\n")]
    return {resolve(lines[0]): [resolve(line) for line in lines] for lines in blocks if lines}


def check(build: Path, source: str, record: Path) -> bool:
    # Clang does not know all of GCC's warning options, and the build has reported warnings.
    result = subprocess.run(
        [TIDY, "--quiet", "-p", build, "--extra-arg=-w", source], capture_output=True, text=True
    )
    if result.returncode == 0:
        record.touch()
    else:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main(build: Path) -> int:
    PASSED.mkdir(parents=True, exist_ok=True)
    tool = [subprocess.check_output([TIDY, "--version"], text=True)]
    tool += [content_hash(ROOT / ".clang-tidy"), content_hash(Path(__file__))]
    reads = files_read(build)
    records = {}
    for unit in json.loads((build / "compile_commands.json").read_text()):
        source = Path(unit["file"]).resolve()
        if source not in reads:
            sys.exit(f"{source} has not been built; add its target to scripts/lint")
        contents = sorted(content_hash(path) for path in reads[source])
        key = "\n".join([*tool, unit["command"].replace(str(ROOT), ""), *contents])
        records[unit["file"]] = PASSED / hashlib.sha256(key.encode()).hexdigest()

    stale = [file for file, record in records.items() if not record.exists()]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failed = list(pool.map(lambda file: check(build, file, records[file]), stale)).count(False)
    print(f"clang-tidy: {len(records)} files, {len(stale)} checked anew, {failed} with faults")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
