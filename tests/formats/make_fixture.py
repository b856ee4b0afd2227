#!/usr/bin/env python3
"""Writes format-N.sql, a dump of the sample store, and format-N.json, what that store showed.

Run it with the tests' Python after adding a format. The files of a released format never change.
"""

import re
import sys
import tempfile
from pathlib import Path

from bson import json_util

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))

from support import sample_store  # noqa: E402
from support.postgres import query, run_program  # noqa: E402
from support.process import Server  # noqa: E402

# Older versions of psql do not know these.
GUARDS = re.compile(r"^\\(un)?restrict \w+\n", re.MULTILINE)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as directory,
        Server(*sample_store.FLAGS, data_dir=Path(directory)) as server,
    ):
        token = sample_store.populate(server)
        shown = {"token": token, "store": sample_store.describe(server.client(), token)}
        [(version,)] = query(server.postgres, "SELECT version FROM shale.format")
        dump = run_program("pg_dump", "--no-owner", "--no-privileges", server.postgres)
    (HERE / f"format-{version}.sql").write_text(GUARDS.sub("", dump))
    text = json_util.dumps(shown, json_options=json_util.CANONICAL_JSON_OPTIONS)
    (HERE / f"format-{version}.json").write_text(text + "\n")


if __name__ == "__main__":
    main()
