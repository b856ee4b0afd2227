"""The work that a killed server leaves in the sample store, and a check that the next finishes it.

The documents are in databases of their own, so what sample_store.describe() showed stays true.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import psycopg
from pymongo.database import Database

from support.changes import drain, watch
from support.errors import fails_with
from support.layouts import await_conversion, convert, listed
from support.postgres import query
from support.process import Server, wait_until
from support.transactions import begin, stalling_builds

# A task ends its work by deleting from one of these.
QUEUES = [
    "conversion_backlog",
    "count_changes",
    "dropped",
    "index_backlog",
    "key_checks",
    "reserved_columns",
]
TABLES = [*QUEUES, "conversions", "index_duplicates", "mapped_changes"]
STALL = """
    SELECT pg_advisory_lock(8);
    CREATE FUNCTION public.stall_delete() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN PERFORM pg_advisory_xact_lock_shared(8); RETURN OLD; END $$"""
END_OTHER_SESSIONS = """
    SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity
    WHERE datname = current_database() AND pid <> pg_backend_pid()"""
PROMOTIONS = "SELECT kind, draining FROM shale.marks WHERE kind IN (4, 10) ORDER BY 1"
# The least numbers for which a count is kept, and for which dropDatabase defers its work.
MANY_DOCUMENTS = 10_001
MANY_COLLECTIONS = 64

DOCUMENTS = {
    "converting": [{"_id": 1, "a": {"b": [1, 2]}}, {"_id": 3, "new": True}],
    "counted": [{"_id": 0}, {"_id": 1}, {"_id": "later"}],
    "indexing": [{"_id": 2, "a": 0}, {"_id": 3, "a": 1}],
    "pending": [{"_id": 1}, {"_id": 2, "late": 5}],
    "repinned": [{"_id": 1, "a": 5}],
}


def has_rows(postgres: str, table: str) -> bool:
    return bool(query(postgres, f"SELECT FROM shale.{table}"))


def has_kept_count(work: Database) -> bool:
    return "RECORD_STORE_FAST_COUNT" in repr(work.command("explain", {"count": "counted"}))


def keep_count(work: Database) -> None:
    """The count stays kept when the collection has become small."""

    def ask() -> bool:
        work.counted.estimated_document_count()
        return has_kept_count(work)

    work.counted.insert_many({"_id": number} for number in range(MANY_DOCUMENTS))
    wait_until(ask, "the count is kept")


def start_drop(gone: Database) -> None:
    gone.c.insert_one({"_id": 1, "a": [1]})
    gone.c.create_index("a")
    for number in range(MANY_COLLECTIONS):
        gone.create_collection(f"view{number}", viewOn="c")
    gone.client.drop_database(gone)


def start_conversion(work: Database) -> None:
    work.converting.insert_many([{"_id": 1, "a": {"b": [1]}}, {"_id": 2}])
    work.command("collMod", "converting", layout="folded")
    wait_until(lambda: "waitsFor" in listed(work.converting)["info"]["conversion"], "it has copied")
    work.converting.update_one({"_id": 1}, {"$push": {"a.b": 2}})
    work.converting.delete_one({"_id": 2})
    work.converting.insert_one({"_id": 3, "new": True})


def start_index_build(work: Database, stall: Callable) -> None:
    """The scan meets a duplicate, which only the backlog resolves."""
    work.indexing.insert_many([{"_id": 1, "a": 0}, {"_id": 2, "a": 0}])
    with stall(work.indexing, "a", unique=True):
        work.indexing.delete_one({"_id": 1})
        work.indexing.insert_one({"_id": 3, "a": 1})


def leave(server: Server) -> dict[str, Any]:
    """Kills the server, whose PostgreSQL must outlive it. Returns a resume token of shop.shared."""
    postgres = server.postgres
    client = server.client()
    with watch(client.shop.shared) as stream:
        token = dict(stream.resume_token)
    client.viewed.c.insert_one({"_id": 1})
    client.viewed.command("createSqlViews", sqlCollation="default")
    wait_until(lambda: not has_rows(postgres, "views_without_index"), "the views are indexed")

    with (
        psycopg.connect(postgres, autocommit=True) as holder,
        ThreadPoolExecutor() as threads,
        stalling_builds(holder, threads) as stall,
    ):
        holder.execute(STALL)
        for table in QUEUES:
            holder.execute(
                f"CREATE TRIGGER stall BEFORE DELETE ON shale.{table}"
                " FOR EACH ROW EXECUTE FUNCTION public.stall_delete()"
            )
        try:
            holder.execute("DELETE FROM shale.key_libraries WHERE name = 'libstemmer'")
            server.restart()
            client = server.client(retryWrites=False)
            work = client.work
            start_index_build(work, stall)
            wait_until(lambda: has_rows(postgres, "index_duplicates"), "the scan is over")
            start_drop(client.gone)
            keep_count(work)
            work.counted.delete_many({"_id": {"$gte": 2}})
            work.counted.insert_one({"_id": "later"})

            work.pending.insert_one({"_id": 1})
            work.repinned.insert_one({"_id": 1, "a": 5})
            # While this is open, no conversion ends, no document is rewritten, and work.pending
            # gets no column.
            session = begin(client)
            work.uncommitted.insert_one({"_id": 1}, session=session)
            work.pending.insert_one({"_id": "uncommitted"}, session=session)
            work.pending.insert_one({"_id": 2, "late": 5})
            work.command("collMod", "repinned", pin={"path": "a", "storage": "whole"})
            start_conversion(work)
            wait_until(lambda: (10, True) in query(postgres, PROMOTIONS), "the repin has begun")

            threads.submit(client.viewed.c.insert_one, {"_id": 3, "n": 1})
            wait_until(lambda: has_rows(postgres, "reserved_columns"), "a column is reserved")
        finally:
            server.kill()
            # Their commits may be queued behind the stalled statements.
            holder.execute(END_OTHER_SESSIONS)
        holder.execute("DROP FUNCTION public.stall_delete CASCADE")
        for customer in ["Bo", "Ann"]:
            holder.execute("UPDATE public.invoice SET customer = %s", [customer])
    check_is_left(postgres)
    return token


def check_is_left(postgres: str) -> None:
    assert [table for table in TABLES if not has_rows(postgres, table)] == []
    assert query(postgres, PROMOTIONS) == [(4, False), (10, True)]


def check_documents(work: Database) -> None:
    assert {name: list(work[name].find()) for name in work.list_collection_names()} == DOCUMENTS
    assert work.pending.count_documents({"late": 5}) == work.repinned.count_documents({"a": 5}) == 1
    assert has_kept_count(work)
    assert work.counted.estimated_document_count() == 3


def check_is_finished(server: Server, token: dict[str, Any]) -> None:
    postgres = server.postgres
    client = server.client()
    work = client.work
    check_documents(work)
    assert "gone" not in client.list_database_names()
    with watch(client.shop.shared, resume_after=token) as stream:
        assert [event["fullDocument"]["customer"] for event in drain(stream)] == ["Bo", "Ann"]
    client.viewed.c.insert_one({"_id": 2, "n": 7})

    await_conversion(work.converting, "folded")
    assert list(work.converting.find({"a.b": 2})) == DOCUMENTS["converting"][:1]
    convert(work.converting, "paths")  # which also wakes the task that drops tables
    for table in TABLES:
        wait_until(lambda table=table: not has_rows(postgres, table), f"shale.{table} is empty")
    wait_until(lambda: not query(postgres, PROMOTIONS), "the values have moved")
    wait_until(lambda: not has_rows(postgres, "indexes WHERE building IS NOT NULL"), "it is built")
    check_documents(work)
    assert query(postgres, "SELECT _id, n FROM viewed_sql.c ORDER BY 1") == [(1, None), (2, 7)]
    assert query(postgres, "SELECT max(late_i) FROM work.pending") == [(5,)]
    assert query(postgres, "SELECT a_i FROM work.repinned") == [(None,)]
    assert query(postgres, "SELECT FROM pg_namespace WHERE nspname ^@ 'shale dropped '") == []
    assert work.indexing.count_documents({"a": {"$gte": 0}}, hint="a_1") == 2
    with fails_with(11000):
        work.indexing.insert_one({"a": 0})
    assert work.uncommitted.find_one() is None
    work.uncommitted.insert_one({"_id": 1})
