#!/usr/bin/env python3
"""Writes format-N.sql, a dump of the sample store, and format-N.json, what that store showed.

The dump has the work that a killed server leaves, and the grants and policies of a SQL role.
Run this with the tests' Python after adding a format. The files of a released format never change.
"""

import argparse
import re
import sys
from pathlib import Path

from bson import json_util

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))

from support import sample_store, unfinished_work  # noqa: E402
from support.postgres import Postgres, run_program  # noqa: E402
from support.process import Server  # noqa: E402

# Older versions of psql do not know these.
GUARDS = re.compile(r"^\\(un)?restrict \w+\n", re.MULTILINE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", nargs="?", type=Path, default=HERE)
    directory = parser.parse_args().directory
    with Postgres() as cluster, Server(*sample_store.FLAGS, postgres=cluster.conninfo) as server:
        [(version,)] = cluster.query("SELECT version FROM shale.format")
        dump_file, shown_file = (directory / f"format-{version}.{end}" for end in ["sql", "json"])
        for file in [dump_file, shown_file]:
            if file.exists():
                sys.exit(
                    f"{file.name} exists, and the fixture of a released format never changes. If"
                    f" format {version} is not released yet, delete {dump_file.name} and"
                    f" {shown_file.name} to record it again."
                )
        token = sample_store.populate(server)
        shown = {"token": token, "store": sample_store.describe(server.client(), token)}
        shown["shared_token"] = unfinished_work.leave(server)
        dump = run_program("pg_dump", "--no-owner", server.postgres)
    dump_file.write_text(GUARDS.sub("", dump))
    text = json_util.dumps(shown, json_options=json_util.CANONICAL_JSON_OPTIONS)
    shown_file.write_text(text + "\n")


if __name__ == "__main__":
    main()
