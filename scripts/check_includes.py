#!/usr/bin/env python3
"""Checks that the includes of the given files point only down the lists of folders."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

FOLDERS = [
    "cli",
    "javascript",
    "transfer",
    "server",
    "storage",
    "translator",
    "mapper",
    "query",
    "protocol",
    "document",
    "config",
]

# The same order inside storage/. The files at its top are the facade, above all of these.
STORAGE_LAYERS = [
    "background",
    "monitoring",
    "maintenance",
    "admin",
    "search",
    "indexes",
    "write",
    "read",
    "target",
    "schema",
    "sharding",
    "sql_views",
    "sql_roles",
    "changes",
    "settings",
    "cache",
    "catalog",
    "transaction",
    "cluster",
    "postgres",
    "replication",
    "metrics",
]

# What a folder knows nothing of, although the order would allow it.
UNKNOWN_TO = {
    "javascript": ("transfer/", "server/", "storage/"),
    "transfer": ("server/", "storage/"),
    "server": ("storage/postgres/", "mapper/sql"),
}

# Libraries that are kept behind one folder.
HOME_OF = {
    "boost/asio": "server/network/",
    "mongoc.h": "transfer/libmongoc.hpp",
    "pqxx/": "storage/postgres/",
    "libpq-fe.h": "storage/postgres/",
}


def storage_level(path: str) -> int:
    """0 for the facade. Raises ValueError for a folder that is not in the list."""
    parts = path.split("/")
    return 0 if len(parts) == 2 else STORAGE_LAYERS.index(parts[1]) + 1


def is_allowed(path: str, included: str) -> bool:
    folder, target = path.split("/")[0], included.split("/")[0]
    if folder not in FOLDERS:
        return True
    if target in ("..", "tests", "bench") or target in FOLDERS[: FOLDERS.index(folder)]:
        return False
    if folder == target == "storage" and storage_level(included) < storage_level(path):
        return False
    if included.startswith(UNKNOWN_TO.get(folder, ())):
        return False
    return all(path.startswith(home) for name, home in HOME_OF.items() if included.startswith(name))


def faults(path: str) -> Iterator[str]:
    for number, line in enumerate(Path(path).read_text().splitlines(), 1):
        include = re.match(r'\s*#\s*include\s*["<](.+?)[">]', line)
        if include and not is_allowed(path, include[1]):
            yield f"{path}:{number}: may not include {include[1]}"


if __name__ == "__main__":
    sys.exit("\n".join(fault for path in sys.argv[1:] for fault in faults(path)) or None)
