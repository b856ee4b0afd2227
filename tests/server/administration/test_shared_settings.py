"""Cluster parameters, default concerns and autoCompact: each is shared, and each has its effect."""

from contextlib import contextmanager

import pytest

from support.errors import BAD_VALUE, fails_with
from support.monitoring import endless_read
from support.postgres import query
from support.process import wait_until

NO_SUCH_KEY = 4
ALREADY_INITIALIZED = 23
TIME_LIMIT = 50
NOT_SUPPORTED = 115


def cluster_parameter(client, name):
    (value,) = client.admin.command("getClusterParameter", name)["clusterParameters"]
    assert value.pop("_id") == name
    return value


@contextmanager
def parameter(client, name, value):
    old = cluster_parameter(client, name)
    client.admin.command("setClusterParameter", {name: value})
    try:
        yield
    finally:
        client.admin.command("setClusterParameter", {name: old})


def test_the_default_time_limit_ends_reads_that_name_none(near, far):
    with parameter(near, "defaultMaxTimeMS", {"readOperations": 1}):
        assert cluster_parameter(far, "defaultMaxTimeMS") == {"readOperations": 1}
        with fails_with(TIME_LIMIT):
            far.limited.command(endless_read("limited"))
        far.limited.c.insert_many([{"n": n} for n in range(3000)])
        assert len(far.limited.command("distinct", "c", key="n", maxTimeMS=0)["values"]) == 3000


def test_images_expire_before_their_events(near):
    c = near.images.create_collection("c", changeStreamPreAndPostImages={"enabled": True})
    c.insert_one({"_id": 1, "n": 0})
    with parameter(near, "changeStreams", {"expireAfterSeconds": 3600}), c.watch() as stream:
        start = stream.resume_token
        c.update_one({}, {"$inc": {"n": 1}})

        def image():
            with c.watch(resume_after=start, full_document_before_change="whenAvailable") as again:
                return next(again)["fullDocumentBeforeChange"]

        assert image() == {"_id": 1, "n": 0}
        # Past the server's own retention, which the parameter above overrides.
        expiry = {"preAndPostImages": {"expireAfterSeconds": 2}}
        with parameter(near, "changeStreamOptions", expiry):
            wait_until(lambda: image() is None, "the image has gone")


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"fleCompactionOptions": {"maxCompactionSize": 1}}, NO_SUCH_KEY),
        ({"changeStreams": {"expireAfterSeconds": 0}}, BAD_VALUE),
        ({"changeStreamOptions": {"preAndPostImages": {"expireAfterSeconds": "on"}}}, BAD_VALUE),
        ({"defaultMaxTimeMS": {"readOperations": 2**62}}, BAD_VALUE),
    ],
)
def test_a_bad_parameter_changes_nothing(near, change, code):
    before = near.admin.command("getClusterParameter", "*")["clusterParameters"]
    with fails_with(code):
        near.admin.command("setClusterParameter", change)
    assert near.admin.command("getClusterParameter", "*")["clusterParameters"] == before


def test_the_default_write_concern_decides_whether_a_commit_waits(near, near_server):
    near.concerns.c.insert_one({"_id": 0})
    query(
        near_server.postgres,
        """CREATE TABLE concerns.seen (n serial, setting text);
        CREATE FUNCTION concerns.note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          INSERT INTO concerns.seen (setting) VALUES (current_setting('synchronous_commit'));
          RETURN NEW;
        END $$;
        CREATE CONSTRAINT TRIGGER note AFTER INSERT ON concerns.c INITIALLY DEFERRED
          FOR EACH ROW EXECUTE FUNCTION concerns.note()""",
    )
    near.admin.command("setDefaultRWConcern", defaultWriteConcern={"w": 1, "j": False})
    near.concerns.c.insert_one({"_id": 1})
    near.concerns.command("insert", "c", documents=[{"_id": 2}], writeConcern={"w": 1})
    shown = near.admin.command("setDefaultRWConcern", defaultWriteConcern={"w": "majority"})
    near.concerns.c.insert_one({"_id": 3})
    seen = query(near_server.postgres, "SELECT setting = 'off' FROM concerns.seen ORDER BY n")
    assert seen == [(True,), (False,), (False,)]
    assert shown["defaultWriteConcernSource"] == "global"
    assert shown["defaultReadConcernSource"] == "implicit"


def test_auto_compaction_takes_only_collections_with_enough_dead_space(near, near_server):
    for name, count in [("much", 3000), ("little", 30)]:
        near.dead[name].insert_many([{"text": "x" * 1000} for _ in range(count)])
        query(near_server.postgres, f"ALTER TABLE dead.{name} SET (autovacuum_enabled = false)")
        near.dead[name].delete_many({})
        query(near_server.postgres, f"ANALYZE dead.{name}")

    def estimate():
        return near.dead.command("compact", "much", dryRun=True)["estimatedBytesFreed"]

    wait_until(lambda: estimate() > 2**20, "the statistics have it")
    near.admin.command("autoCompact", True, freeSpaceTargetMB=1)
    wait_until(lambda: "compacted dead.much" in near_server.log(), "it is compacted")
    with fails_with(ALREADY_INITIALIZED):
        near.admin.command("autoCompact", True, freeSpaceTargetMB=2)
    near.admin.command("autoCompact", False)
    sizes = "SELECT pg_relation_size('dead.much'), pg_relation_size('dead.little') > 0"
    assert query(near_server.postgres, sizes) == [(0, True)]


def test_the_feature_compatibility_version_cannot_be_lowered(client):
    client.admin.command("setFeatureCompatibilityVersion", "8.2", confirm=True)
    with fails_with(NOT_SUPPORTED, "always 8.2"):
        client.admin.command("setFeatureCompatibilityVersion", "8.0", confirm=True)


def test_migrations_cannot_be_paused(near, far):
    name = "pauseMigrationsDuringMultiUpdates"
    near.admin.command("setClusterParameter", {name: {"enabled": False}})
    with fails_with(NOT_SUPPORTED, "always off"):
        near.admin.command("setClusterParameter", {name: {"enabled": True}})
    with fails_with(14):
        near.admin.command("setClusterParameter", {name: {"enabled": 0}})
    assert cluster_parameter(far, name) == {"enabled": False}
