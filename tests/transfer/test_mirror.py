"""`shale mirror`, from a second Shale that presents itself as a replica set.

SHALE_TEST_MIRROR_SOURCE names a disposable replica set of mongod to use in its place.
"""

import os
import random
import re
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import pytest
from pymongo import MongoClient
from pymongo.errors import DuplicateKeyError, ExecutionTimeout

from support.files import raw
from support.process import BINARY, Server, environment, run_shale, wait_until
from support.vectors import index_vectors, nearest, vector_definition


@pytest.fixture(scope="module")
def source_uri(new_postgres_database):
    if uri := os.environ.get("SHALE_TEST_MIRROR_SOURCE"):
        yield uri
        return
    with Server("--replica-set", "source", postgres=new_postgres_database()) as running:
        yield running.uri


class Mirror:
    def __init__(self, source_uri, source, target_uri, target):
        self.source, self.target = source, target
        self.arguments = ["mirror", "--from", source_uri, "--uri", target_uri]
        self.arguments += ["--db", source.name]

    def catch_up(self, *flags, status=0):
        result = run_shale(*self.arguments, "--until-caught-up", *flags)
        assert result.returncode == status, result.stdout + result.stderr
        return result

    @contextmanager
    def running(self):
        """Killed at the end, unless it has ended."""
        command = [BINARY, *self.arguments, "--report-seconds", "0"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen(command, env=environment(), text=True, **pipes) as process:
            try:
                yield process
            finally:
                process.kill()

    def assert_equal(self):
        assert contents(self.target) == contents(self.source)


@pytest.fixture
def mirror(source_uri, server, db):
    with MongoClient(source_uri) as source:
        yield Mirror(source_uri, source[db.name], server.uri, db)
        source.drop_database(db.name)


def contents(db):
    found = {}
    for entry in db.list_collections(filter={"name": {"$ne": "system.views"}}):
        collection, options = db[entry["name"]], entry["options"]
        options.get("collation", {}).pop("version", None)
        indexes = entry["type"] == "view" or collection.index_information()
        documents = raw(collection)
        found[entry["name"]] = (
            options,
            indexes,
            documents if options.get("capped") else sorted(documents),
        )
    return found


def read_until(process, pattern):
    lines = []
    for line in process.stdout:
        lines.append(line)
        if re.search(pattern, line):
            return
    pytest.fail(f"the mirror ended without {pattern}:\n{''.join(lines)}")


def write_at_random(db, stop):
    generator = random.Random(1)
    while not stop.is_set():
        key, code = {"_id": generator.randrange(60)}, generator.randrange(80)
        with suppress(DuplicateKeyError):
            match generator.randrange(6):
                case 0:
                    db.c.delete_one(key)
                case 1:
                    db.c.replace_one(key, {"code": code, "tags": [code, "田中😀"]}, upsert=True)
                case 2:
                    db.c.update_one(key, {"$set": {"code": code}})
                case 3:
                    db.c.update_many({"code": {"$lt": code}}, {"$inc": {"visits": 1}})
                case 4:
                    db.c.insert_one(key | {"code": code})
                case 5:
                    db.log.insert_one({"code": code})


def test_killed_again_and_again_under_writes_it_ends_equal(mirror):
    source = mirror.source
    source.c.create_index("code", unique=True)
    source.c.insert_many({"_id": n, "code": n} for n in range(40))
    source.create_collection("log", capped=True, size=65536, max=10)
    stop = threading.Event()
    writer = threading.Thread(target=write_at_random, args=(source, stop))
    writer.start()
    try:
        for moment in ["Copying", "copied", r"\b\d\d+ changes", r"\b\d{3,} changes"]:
            with mirror.running() as process:
                read_until(process, moment)
    finally:
        stop.set()
        writer.join()
    assert re.search(r"^Resuming.*lag 0\.0 s", mirror.catch_up().stdout, re.DOTALL)
    mirror.assert_equal()


def test_a_copy_goes_on_from_its_checkpoint_through_ids_of_every_type(mirror):
    ids = [*range(90), "a", "b", {"c": 1}, True]
    mirror.source.c.insert_many({"_id": key, "filling": bytes(1_000_000)} for key in ids)
    saved = {"_id": {"$regex": mirror.source.name}, "copiedTo": {"$exists": True}}
    with mirror.running():
        wait_until(lambda: mirror.target.client.shale_mirror.places.find_one(saved), "a checkpoint")
    copied = re.search(r"(\d+) documents? copied, after those", mirror.catch_up().stdout)
    assert copied
    assert int(copied[1]) < 70
    mirror.assert_equal()


def test_it_stops_at_a_time_series_which_it_could_not_follow(mirror):
    mirror.source.create_collection("series", timeseries={"timeField": "at"})
    assert "a time series has no change stream" in mirror.catch_up(status=1).stderr


def test_changes_of_structure_made_while_it_was_away(mirror):
    source = mirror.source
    for name in ["renamed", "dropped", "indexed"]:
        source[name].insert_many([{"_id": 1, "a": 1}, {"_id": 2, "a": 2}])
    source.indexed.create_index("a", unique=True)
    source.indexed.create_index("b")
    source.create_collection("gone", viewOn="indexed")
    clustered = {"key": {"_id": 1}, "unique": True, "name": "by_id"}
    source.create_collection("clustered", clusteredIndex=clustered).insert_one({"_id": 1})
    assert "left out" not in mirror.catch_up().stderr
    mirror.assert_equal()

    source.renamed.update_one({"_id": 1}, {"$set": {"a": "only an event knows"}})
    source.renamed.rename("other")
    source.renamed.insert_one({"_id": 3})
    source.dropped.drop()
    source.gone.drop()
    source.create_collection("dropped", capped=True, size=4096).insert_one({"_id": 4})
    for key, value in [(1, 3), (2, 1), (1, 2)]:
        source.indexed.update_one({"_id": key}, {"$set": {"a": value}})
    source.indexed.drop_index("b_1")
    source.indexed.create_index("at", expireAfterSeconds=60)
    source.indexed.insert_one({"_id": 5, "$odd": 1})
    source.indexed.update_one({"_id": 5}, {"$set": {"a": 5}})
    rules = {"validationLevel": "moderate", "validationAction": "error"}
    source.command("collMod", "indexed", validator={"c": 1}, **rules)
    source.indexed.aggregate([{"$project": {"a": 1}}, {"$out": "out"}])
    source.create_collection("view", viewOn="indexed", pipeline=[{"$match": {"a": 1}}])
    mirror.catch_up()
    mirror.assert_equal()

    source.client.drop_database(source.name)
    source.again.insert_one({"_id": 6})
    mirror.catch_up()
    mirror.assert_equal()


def test_it_destroys_nothing_unasked(mirror, source_uri):
    name = mirror.source.name
    mirror.source.c.insert_one({"_id": "theirs"})
    mirror.target.c.insert_one({"_id": "ours"})
    assert f"{name}.c exists here already" in mirror.catch_up(status=1).stderr
    mirror.catch_up("--exclude", f"{name}.c")
    mirror.source.c.drop()
    mirror.source.c.insert_one({"_id": "theirs"})
    mirror.catch_up("--exclude", f"{name}.c")
    assert "was left out so far" in mirror.catch_up(status=1).stderr
    assert list(mirror.target.c.find()) == [{"_id": "ours"}]

    onto_itself = ["--from", source_uri, "--uri", source_uri, "--db", name, "--start-over"]
    assert "the same data" in run_shale("mirror", *onto_itself).stderr
    mirror.catch_up("--start-over")
    assert list(mirror.target.c.find()) == [{"_id": "theirs"}]


def test_a_unique_index_of_the_target_alone_stops_it_and_loses_nothing(mirror):
    mirror.source.c.insert_one({"_id": 1, "a": 1})
    mirror.catch_up()
    mirror.target.c.create_index("a", unique=True)
    mirror.source.c.insert_one({"_id": 2, "a": 1})
    assert "breaks a unique index here" in mirror.catch_up(status=1).stderr
    mirror.target.c.drop_index("a_1")
    mirror.catch_up()
    mirror.assert_equal()


@pytest.fixture
def hold_builds(postgres):
    """A statement after which index builds wait until its transaction ends."""
    postgres.execute(
        """CREATE FUNCTION public.hold_build() RETURNS trigger LANGUAGE plpgsql
             AS $$ BEGIN PERFORM pg_advisory_xact_lock_shared(42); RETURN NULL; END $$;
           CREATE TRIGGER hold BEFORE UPDATE OF scanned_to ON shale.indexes
             EXECUTE FUNCTION public.hold_build()"""
    )
    yield "SELECT pg_advisory_xact_lock(42)"
    postgres.execute("DROP FUNCTION public.hold_build CASCADE")


def test_an_index_that_is_listed_but_whose_build_then_fails_is_built_again(
    mirror, postgres, hold_builds
):
    mirror.source.c.insert_one({"a": 1})
    mirror.catch_up()
    mirror.source.c.create_index("a")

    def build_in_vain():
        with pytest.raises(ExecutionTimeout):
            mirror.target.c.create_index("a", maxTimeMS=1000)

    with ThreadPoolExecutor() as pool:
        with postgres.transaction():
            postgres.execute(hold_builds)
            doomed = pool.submit(build_in_vain)
            wait_until(lambda: "a_1" in mirror.target.c.index_information(), "the build has begun")
            caught_up = pool.submit(mirror.catch_up)
            doomed.result()
        caught_up.result()
    mirror.assert_equal()


def test_a_newer_mirror_takes_over_from_an_older(mirror):
    with mirror.running() as older:
        read_until(older, "lag")
        mirror.catch_up()
        mirror.source.c.insert_one({})
        read_until(older, "another mirror")
        assert older.wait() == 1
    assert mirror.target.c.count_documents({}) == 0


@pytest.mark.long
def test_it_waits_for_a_source_that_restarts_and_takes_every_database(
    start_server, new_postgres_database, server, db
):
    source = start_server("--replica-set", db.name, postgres=new_postgres_database())
    mirror = Mirror(source.uri, source.client()[db.name], server.uri, db)
    mirror.arguments = mirror.arguments[:-2]
    mirror.source.c.insert_one({"_id": 1})
    with mirror.running() as process:
        read_until(process, "lag")
        source.stop()
        read_until(process, "trying again")
        source.start()
        source.client()[db.name].d.insert_one({"_id": 2})
        wait_until(lambda: db.d.find_one(), "the change arrives")
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 0
    mirror.assert_equal()


@pytest.mark.skipif("SHALE_TEST_MIRROR_SOURCE" in os.environ, reason="mongod alone has no search")
def test_search_indexes_are_copied_and_brought_up_to_date_at_each_start(mirror):
    source = mirror.source.c
    source.insert_many({"_id": n, "v": [n], "a": n % 2} for n in range(4))
    index_vectors(source, 1, "euclidean")
    mirror.catch_up()
    assert nearest(mirror.target.c, [9]) == [3, 2, 1, 0]
    source.update_search_index("vectors", vector_definition(1, "euclidean", "a"))
    source.insert_one({"_id": 5, "v": [5], "a": 1})
    mirror.catch_up()
    assert nearest(mirror.target.c, [9], filter={"a": 1}) == [5, 3, 1]


@pytest.mark.skipif("SHALE_TEST_MIRROR_SOURCE" in os.environ, reason="mongod alone has no search")
def test_a_search_index_made_while_the_mirror_runs_is_copied(mirror):
    mirror.source.c.insert_one({"_id": 1, "v": [1]})
    with mirror.running() as process:
        assert any(line.startswith("lag") for line in process.stdout)
        index_vectors(mirror.source.c, 1)
        wait_until(
            lambda: [i["status"] for i in mirror.target.c.list_search_indexes()] == ["READY"],
            "the index is copied",
        )
    assert nearest(mirror.target.c, [1]) == [1]


def test_the_layout_that_is_the_sources_default_is_copied(
    start_server, new_postgres_database, server, db
):
    flags = ["--replica-set", "folding", "--layout", "folded"]
    source = start_server(*flags, postgres=new_postgres_database())
    mirror = Mirror(source.uri, source.client()[db.name], server.uri, db)
    for name in ["copied", "followed"]:
        mirror.source[name].insert_one({})
        mirror.catch_up()
        assert db[name].options() == {"layout": "folded"}
