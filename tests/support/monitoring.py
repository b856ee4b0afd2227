"""Watching a server, and commands that give something to watch."""

import http.client
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import psycopg
from pymongo import MongoClient

from support.process import Server, wait_until

HTTP = ("--http-listen", "127.0.0.1:0")
INTERRUPTED = 11601


def http_port(server: Server) -> int:
    return int(re.findall(r"serving HTTP on 127.0.0.1:(\d+)", server.log())[-1])


def get(server: Server, path: str, method: str = "GET") -> tuple[int, str]:
    with closing(http.client.HTTPConnection("127.0.0.1", http_port(server), timeout=60)) as line:
        line.request(method, path)
        response = line.getresponse()
        return response.status, response.read().decode()


def endless_read(comment: str) -> dict[str, Any]:
    """A command that computes for hours, on any database."""
    total: Any = 1
    for start in ["$$value", "$$value", 0]:
        total = {"$reduce": {"input": {"$range": [0, 10_000]}, "initialValue": start, "in": total}}
    stages = [{"$documents": [{"n": 1}]}, {"$set": {"total": total}}]
    inner = total["$reduce"]["in"]["$reduce"]["in"]["$reduce"]
    inner["in"] = {"$add": ["$$value", "$n"]}
    return {"aggregate": 1, "pipeline": stages, "cursor": {}, "comment": comment}


def operations(client: MongoClient, comment: str) -> list[dict]:
    return client.admin.command({"currentOp": 1, "command.comment": comment})["inprog"]


def await_operation(client: MongoClient, comment: str, phase: str = "running") -> dict:
    def matching() -> list[dict]:
        return [entry for entry in operations(client, comment) if entry["phase"] == phase]

    return wait_until(matching, f"the command is {phase}")[0]


def wait_for_waiter(sql, holder: psycopg.Connection) -> None:
    blocked = "SELECT FROM pg_locks WHERE NOT granted AND %s = ANY (pg_blocking_pids(pid))"
    wait_until(lambda: sql(blocked, holder.info.backend_pid), "the write waits for SQL")


def held_inserts(postgres: psycopg.Connection) -> int:
    return postgres.execute(b"SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'").rowcount


@contextmanager
def holding_inserts(postgres: psycopg.Connection, schema: str) -> Iterator[None]:
    """Inserts into the collection `c` stay running in PostgreSQL until the block ends."""
    postgres.execute(
        f"""CREATE TABLE {schema}.gate ();
        CREATE FUNCTION {schema}.hold() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          WHILE NOT EXISTS (SELECT FROM {schema}.gate) LOOP PERFORM pg_sleep(0.05); END LOOP;
          RETURN NEW;
        END $$;
        CREATE TRIGGER hold BEFORE INSERT ON {schema}.c
          FOR EACH ROW EXECUTE FUNCTION {schema}.hold()""".encode()
    )
    try:
        yield
    finally:
        postgres.execute(f"INSERT INTO {schema}.gate DEFAULT VALUES".encode())
        postgres.execute(f"DROP FUNCTION {schema}.hold CASCADE; DROP TABLE {schema}.gate".encode())
