"""Stores that were written elsewhere or earlier: backups, and the dumps of every format."""

import math
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from bson import json_util
from psycopg.conninfo import make_conninfo
from psycopg.errors import InsufficientPrivilege

from support import sample_store, unfinished_work
from support.access import PASSWORD, login
from support.changes import ids, watch
from support.errors import fails_with
from support.postgres import query, run_program
from support.process import HAS_S2, Server, run_shale, wait_until
from support.sample_store import SQL_ROLE
from support.sql_roles import Session
from support.vectors import nearest

DUMPS = sorted(Path(__file__).parent.glob("format-*.sql"))
FORMAT = "SELECT version FROM shale.format"


def canonical(value):
    return json_util.loads(json_util.dumps(value, json_options=json_util.CANONICAL_JSON_OPTIONS))


def is_within(old, new):
    """A later release may show more fields."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(key in new and is_within(value, new[key]) for key, value in old.items())
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(is_within, old, new))
    return old == new


def with_current_tokens(shown):
    """A resume token used to start with its format byte, and now starts with its time."""

    def current(event):
        data = event["_id"]["_data"]
        return event | {"_id": {"_data": re.sub("^53(.{16})", r"82\g<1>53", data)}}

    return shown | {"events": [current(event) for event in shown["events"]]}


def check_searches(embeddings):
    def search(word):
        stage = {"$search": {"text": {"query": word, "path": "text"}}}
        return [found["_id"] for found in embeddings.aggregate([stage])]

    listed = {index["name"]: index["queryable"] for index in embeddings.list_search_indexes()}
    assert listed == {"default": True, "vectors": True}
    assert (search("loaves"), search("rolls")) == ([1], [])
    assert nearest(embeddings, [0, 1]) == [2, 1]
    embeddings.insert_one({"_id": 3, "v": [0, 1], "kind": "a", "text": "Rolls and loaves"})
    assert (search("loaves"), search("rolls")) == ([1, 3], [3])
    assert nearest(embeddings, [0, 1], filter={"kind": "a"}) == [3, 1]


def check_folded(shop):
    shop.folded.update_one({"_id": 2}, {"$push": {"tags": "b"}, "$set": {"author.born": 1920}})
    shop.folded.insert_one({"_id": 4, "tags": ["b"]})
    assert [each["_id"] for each in shop.folded.find({"tags": "b"}, hint="tags_1")] == [2, 4]
    assert shop.folded.find_one({"author.born": 1920})["author"] == {"name": "Zorn", "born": 1920}
    assert shop.command("validate", "folded", full=True)["valid"]


def check_shared(shop, postgres):
    with watch(shop.shared) as stream:
        shop.shared.insert_one({"_id": 2, "customer": "Cy"})
        assert ids(stream) == [2]
        query(postgres, "UPDATE public.line SET price = 5 WHERE no = 1")
        assert ids(stream) == [1]
    assert query(postgres, "TABLE public.invoice ORDER BY id") == [(1, "Ann"), (2, "Cy")]


def check_sql_readers(shop, postgres):
    names = "SELECT name FROM shop_sql.book ORDER BY 1"
    assert query(postgres, names) == [(f"Book {number}",) for number in range(1, 5)]
    assert [role["role"] for role in shop.command("listSqlRoles")["roles"]] == [SQL_ROLE]
    with Session(postgres, user=SQL_ROLE, password=PASSWORD) as reader:
        assert reader(names) == [("Book 1",), ("Book 2",)]
        # The new column and table get their grants and policy from the stored restrictions.
        shop.book.update_many({}, [{"$set": {"rank": "$shelf", "sold": ["$shelf"]}}])
        pending = "SELECT FROM shale.marks WHERE kind = 4"
        wait_until(lambda: not query(postgres, pending), "the values are in their columns")
        assert reader.values("shop", "book", "rank") == [1, 2]
        assert reader.values("shop", "book", "sold.$[]") == [1, 2]
        for hidden in ["isbn_s FROM shop.book", "isbn FROM shop_sql.book", "did FROM shop.log"]:
            with pytest.raises(InsufficientPrivilege):
                reader(f"SELECT {hidden}")
    assert query(postgres, "SELECT sum(rank) FROM shop_sql.book") == [(10,)]


def check_protection(postgres):
    for table in ["shop.book", "shale.marks"]:
        with pytest.raises(InsufficientPrivilege, match="read-only in SQL"):
            query(postgres, f"DELETE FROM {table}")


def check_special_cases(special, postgres):
    marked = query(
        postgres,
        "SELECT name, kind FROM shale.marks JOIN shale.collections ON id = collection_id"
        " WHERE database = 'special'",
    )
    assert {("large", 15), ("wide", 6)} <= set(marked)
    assert len(special.large.find_one({"_id": 1})["text"]) == 10_000
    for number in [0, sample_store.WIDTH - 1]:
        assert special.wide.count_documents({f"k{number}": number}) == 1
    special.pinned.insert_one({"_id": 2, "payload": {"a": 1}})
    assert special.pinned.count_documents({"payload.a": 1}) == 2
    assert query(postgres, "SELECT count(overflow) FROM special.pinned") == [(2,)]


def check_features_of_format_3(client, postgres):
    check_searches(client.shop.embeddings)
    check_folded(client.shop)
    check_shared(client.shop, postgres)
    check_sql_readers(client.shop, postgres)
    check_protection(postgres)
    check_special_cases(client.special, postgres)
    [limit] = client.admin.command("getClusterParameter", "defaultMaxTimeMS")["clusterParameters"]
    assert is_within(sample_store.TIME_LIMIT, limit)


def check_sample_store(server, token, shown, written_as=math.inf):
    """`written_as` is the format in which the store was populated, if not the present one."""
    client = server.client()
    found = canonical(sample_store.describe(client, token))
    assert is_within(with_current_tokens(canonical(shown)), found), found
    for name, collection in found["collections"].items():
        database, name = name.split(".", 1)
        if collection["indexes"] and (HAS_S2 or name != "places"):
            assert client[database].command("validate", name, full=True)["valid"], name

    if written_as >= 3:
        check_features_of_format_3(client, server.postgres)
    shop = client.shop
    assert login(server, "ann", authSource="shop").shop.book.count_documents({}) == 4
    assert shop.book.count_documents({"tags": {"$gte": "a"}}, hint="year_-1_tags_1") == 4
    assert shop.notes.count_documents({"$text": {"$search": "baked"}}) == 1
    assert shop.notes.find_one({"at": {"$near": [0, 0], "$maxDistance": 5}})["_id"] == 1
    if HAS_S2:
        nearby = shop.places.find({"at": {"$nearSphere": [0.5, 0.5], "$maxDistance": 0.01}})
        assert [place["_id"] for place in nearby] == [1, 2]
    assert shop.readings.count_documents({"at": sample_store.DAY}) == 2
    with fails_with(11000):
        shop.book.insert_one({"isbn": "isbn-1"})
    with fails_with(11000):
        shop.words.insert_one({"_id": "WORD"})
    with fails_with(121):
        shop.checked.insert_one({})
    shop.log.insert_one({"_id": 3})
    assert shop.log.distinct("_id") == [2, 3]
    with watch(shop.orders, resume_after=token) as stream:
        shop.orders.insert_one({"_id": 3, "new": {"key": 1}})
        assert ids(stream) == [1, 2, 1, 2, 3]
    shop.fresh.create_index("a")
    shop.fresh.insert_one({"a": 1})
    client.drop_database("shop")


def catalog_definition(database):
    dump = run_program("pg_dump", "--schema-only", "--no-owner", "--schema=shale", database)
    ignored = re.compile(rf"\s*(--|\\|$)|GRANT .* TO {SQL_ROLE};")
    return [line for line in dump.splitlines() if not ignored.match(line)]


@pytest.fixture(autouse=True)
def remove_sql_role(server, sql):
    """As it is autouse, it ends after the test's own servers have stopped."""
    yield
    if not sql("SELECT FROM pg_roles WHERE rolname = %s", SQL_ROLE):
        return
    sql(f"GRANT {SQL_ROLE} TO CURRENT_USER")
    for (name,) in sql(
        "SELECT DISTINCT datname FROM pg_shdepend JOIN pg_database d ON d.oid = dbid"
        " WHERE refobjid = %s::regrole",
        SQL_ROLE,
    ):
        query(make_conninfo(server.postgres, dbname=name), f"DROP OWNED BY {SQL_ROLE}")
    sql(f"DROP ROLE {SQL_ROLE}")


@pytest.fixture(scope="module")
def new_catalog(new_postgres_database):
    database = new_postgres_database()
    with Server(*sample_store.FLAGS, postgres=database):
        return catalog_definition(database)


@pytest.fixture
def restored(new_postgres_database):
    def restore(dump):
        database = new_postgres_database()
        query(database, f"CREATE ROLE {SQL_ROLE} LOGIN PASSWORD '{PASSWORD}'")
        run_program("psql", "-X", "-1", "--set=ON_ERROR_STOP=1", "-f", dump, database)
        return database

    return restore


def test_a_backup_restores_to_a_working_server(start_server, new_postgres_database, tmp_path):
    original = start_server(*sample_store.FLAGS, postgres=new_postgres_database())
    token = sample_store.populate(original)
    shown = sample_store.describe(original.client(), token)
    run_program("pg_dump", "-Fc", "-f", tmp_path / "backup", original.postgres)
    copy = new_postgres_database()
    run_program("pg_restore", "--no-owner", "--exit-on-error", "-d", copy, tmp_path / "backup")
    running = start_server(*sample_store.FLAGS, postgres=copy)
    running.client().shop.clustered.update_one({"_id": 1}, {"$set": {"n": 0.5}})
    assert query(copy, "SELECT _id, n FROM shop_sql.clustered ORDER BY 1") == [(1, 0.5), (2, None)]
    running.client().shop.clustered.update_one({"_id": 1}, {"$unset": {"n": 1}})
    check_sample_store(running, token, shown)


def test_the_present_format_has_its_dump(sql):
    assert f"format-{sql(FORMAT)[0][0]}" in [dump.stem for dump in DUMPS], "run make_fixture.py"


@pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: dump.stem)
def test_the_dump_of_each_format_opens(start_server, restored, new_catalog, dump):
    recorded = json_util.loads(dump.with_suffix(".json").read_text())
    database = restored(dump)
    [(version,)] = query(database, FORMAT)
    if version >= 3:
        check_protection(database)
        unfinished_work.check_is_left(database)
        # Whatever the dump's age, its count is still wanted and its index build is abandoned.
        query(database, "UPDATE shale.counts SET asked = now()")
        aging = "UPDATE shale.indexes SET building = building - interval '1 h'"
        query(database, f"SET shale.allow_writes = on; {aging}")
    running = start_server(*sample_store.FLAGS, postgres=database)
    assert catalog_definition(database) == new_catalog, "a change needs an upgrade script"
    if version >= 3:
        unfinished_work.check_is_finished(running, recorded["shared_token"])
    check_sample_store(running, recorded["token"], recorded["store"], version)


@pytest.fixture
def format_1(restored):
    database = restored(Path(__file__).with_name("format-2.sql"))
    query(
        database,
        "DROP TABLE shale.intact; DROP FUNCTION shale.notice_recovery;"
        " UPDATE shale.format SET version = 1",
    )
    return database


def test_servers_that_start_together_upgrade_once(start_server, format_1, new_catalog):
    with ThreadPoolExecutor() as threads:
        starts = [
            threads.submit(start_server, *sample_store.FLAGS, postgres=format_1) for _ in range(3)
        ]
    servers = [start.result() for start in starts]
    assert sum("upgraded the database from format 1" in each.log() for each in servers) == 1
    assert [each.client().shop.book.count_documents({}) for each in servers] == [4] * 3
    assert catalog_definition(format_1) == new_catalog


# A table of a FOR ALL TABLES publication takes updates and deletes only if it is not among these.
WITHOUT_IDENTITY = """
    SELECT c.oid::regclass::text FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE relkind = 'r' AND relreplident <> 'f'
      AND (nspname LIKE 'shale%' OR nspname IN (SELECT schema_name FROM shale.databases))
      AND NOT EXISTS (SELECT FROM pg_index WHERE indrelid = c.oid AND indimmediate
                      AND (indisreplident OR indisprimary AND relreplident = 'd'))"""


def test_a_new_store_works_under_a_publication_of_all_tables(start_server, new_postgres_database):
    database = new_postgres_database()
    query(database, "CREATE PUBLICATION capture FOR ALL TABLES")
    running = start_server(*sample_store.FLAGS, postgres=database)
    token = sample_store.populate(running)
    assert query(database, WITHOUT_IDENTITY) == []
    shown = sample_store.describe(running.client(), token)
    running.stop()
    query(database, "TRUNCATE shale.intact")  # as a crash does
    running.start()
    check_sample_store(running, token, shown)


def test_a_published_store_is_upgraded(start_server, format_1):
    query(format_1, "CREATE PUBLICATION capture FOR ALL TABLES")
    recorded = json_util.loads(Path(__file__).with_name("format-2.json").read_text())
    running = start_server(*sample_store.FLAGS, postgres=format_1)
    assert query(format_1, WITHOUT_IDENTITY) == []
    check_sample_store(running, recorded["token"], recorded["store"], written_as=2)


def refusal(database):
    result = run_shale("serve", "--listen", "127.0.0.1:0", "--postgres", database)
    assert result.returncode == 1
    return result.stderr


def test_an_upgrade_that_fails_changes_nothing(format_1):
    query(format_1, "CREATE FUNCTION shale.notice_recovery() RETURNS int RETURN 1")
    assert "already exists" in refusal(format_1)
    assert query(format_1, f"SELECT ({FORMAT}), to_regclass('shale.intact')") == [(1, None)]


def test_no_upgrade_happens_under_a_running_server(start_server, new_postgres_database):
    running = start_server(postgres=new_postgres_database())
    query(running.postgres, "UPDATE shale.format SET version = version - 1")
    assert "first stop the older servers" in refusal(running.postgres)


def test_a_newer_format_is_refused_at_the_start_and_on_reconnecting(
    start_server, new_postgres_database
):
    running = start_server(postgres=new_postgres_database())
    query(running.postgres, "UPDATE shale.format SET version = version + 1")
    assert "upgrade Shale" in refusal(running.postgres)
    query(
        running.postgres,
        "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity"
        " WHERE datname = current_database() AND pid <> pg_backend_pid()",
    )
    with fails_with(12, "upgrade Shale"):
        running.client().shop.c.insert_one({})


def test_collated_keys_are_made_anew_for_another_icu(start_server, new_postgres_database):
    old = start_server(postgres=new_postgres_database())
    words = old.client().shop.create_collection("words", collation={"locale": "en", "strength": 2})
    words.create_index("also", unique=True)
    words.insert_one({"_id": "Word", "also": "Term"})
    words.database.client.close()  # which would wait 30 seconds for a server that has stopped
    old.stop()
    [(index,)] = query(old.postgres, "SELECT id FROM shale.indexes")
    query(
        old.postgres,
        "UPDATE shop.words SET idkey = idkey || 'old'; UPDATE shale.icu SET version = '1';"
        f" UPDATE shale_internal.index_{index} SET key = key || 'old'",
    )
    shop = start_server(postgres=old.postgres).client().shop
    assert shop.words.find_one("WORD") == shop.words.find_one({"also": "TERM"}) is not None
    assert shop.command("validate", "words")["valid"]
