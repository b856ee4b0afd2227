"""A real mongod's data goes to Shale and back. SHALE_TEST_MONGODB_BIN names a folder with mongod,
mongodump and mongorestore. Older versions of mongod are looked for in SHALE_TEST_VERSIONS."""

import os
import random
import socket
import subprocess
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path

import bson
import pytest
from pymongo import MongoClient

from support.access import FIRST_USER, PASSWORD, privilege
from support.dumped_accounts import ANN, ANNS_PASSWORD
from support.files import raw
from support.measurements import SERIES, by_id, measurements
from support.process import run_shale, wait_until

PROGRAMS = os.environ.get("SHALE_TEST_MONGODB_BIN", "")
pytestmark = [
    pytest.mark.sphere,
    pytest.mark.skipif(not PROGRAMS, reason="SHALE_TEST_MONGODB_BIN is not set"),
]


def tool(name, uri, *flags):
    done = subprocess.run([Path(PROGRAMS, name), uri, *flags], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert name != "mongorestore" or " 0 document(s) failed" in done.stderr, done.stderr


@pytest.fixture(scope="module")
def start_mongod(tmp_path_factory):
    with ExitStack() as running:

        def start(*more, programs=PROGRAMS):
            with socket.create_server(("127.0.0.1", 0)) as probe:
                port = probe.getsockname()[1]
            folder = tmp_path_factory.mktemp("mongod")
            flags = ["--port", str(port), "--dbpath", folder, "--logpath", folder / "log"]
            flags += ["--bind_ip", "127.0.0.1", "--wiredTigerCacheSizeGB", "0.25", *more]
            process = running.enter_context(subprocess.Popen([Path(programs, "mongod"), *flags]))
            running.callback(process.terminate)
            return f"mongodb://127.0.0.1:{port}"

        yield start


@pytest.fixture(scope="module", params=["current", "7.0", "6.0"])
def programs(request):
    if request.param == "current":
        return PROGRAMS
    folder = Path(os.environ.get("SHALE_TEST_VERSIONS", "/nonexistent"), f"mongodb{request.param}")
    if not folder.exists():
        pytest.skip(f"SHALE_TEST_VERSIONS has no MongoDB {request.param}")
    return folder / "bin"


@pytest.fixture(scope="module")
def source(start_mongod, programs):
    uri = start_mongod(programs=programs)
    with MongoClient(uri) as client:
        shop = client.shop
        client.admin.command("createUser", "root", pwd=PASSWORD, roles=["root"])
        shop.command("createRole", "clerk", privileges=[privilege("shop", "", "find")], roles=[])
        shop.command("createUser", "ann", pwd="pässword", roles=["clerk"], customData={"a": 1})
        shop.places.insert_many(
            {"_id": n, "at": {"type": "Point", "coordinates": [n, n]}, "name": f"place {n}"}
            for n in range(5)
        )
        shop.places.create_index([("at", "2dsphere")])
        shop.places.create_index([("name", "text")])
        shop.create_collection("names", viewOn="places", pipeline=[{"$project": {"name": 1}}])
        shop.create_collection("series", timeseries=SERIES).create_index("small")
        # Since MongoDB 6.3, a time series gets this one by itself, also when it is restored.
        shop.series.create_index([(SERIES["metaField"], 1), (SERIES["timeField"], 1)])
        for seed in range(8):
            shop.series.insert_many(measurements(seed, 1100))
        shop.series.insert_many({"at": datetime(year, 1, 1, 0, 0, 30)} for year in [1950, 2090])
    return uri


def contents(uri):
    with MongoClient(uri) as client:
        shop = client.shop
        entries = shop.list_collections(filter={"name": {"$not": {"$regex": "^system"}}})
        found = {entry["name"]: entry["options"] | {"layout": "any"} for entry in entries}
        # MongoDB answers these from the bounds of the buckets.
        filters = [{"small": {"$gt": 200}}, {"place.inner.y": {"$lt": 9}}, {"list.k": 7}]
        filters += [{"at": {"$lt": datetime(1960, 1, 1)}}, {"at": {"$gt": datetime(2080, 1, 1)}}]
        return {
            "options": found,
            "indexes": [shop[name].index_information() for name in ["places", "series"]],
            "documents": [raw(shop[name], sort=[("_id", 1)]) for name in ["places", "names"]],
            "measurements": by_id(shop.series.find()),
            "counts": [shop.series.count_documents(each) for each in filters],
            "users": list(client.admin.system.users.find({}, {"userId": 0}).sort("_id")),
            "roles": list(client.admin.system.roles.find()),
        }


def test_import_restores_users_into_mongodb_with_the_role_restore(start_mongod, tmp_path):
    uri = start_mongod("--auth")
    with MongoClient(uri) as client:
        client.admin.command("createUser", "restorer", pwd="x", roles=["restore"])
    (tmp_path / "shop").mkdir()
    (tmp_path / "shop/$admin.system.users.bson").write_bytes(bson.encode(ANN | {"roles": []}))
    result = run_shale("import", "--uri", uri.replace("//", "//restorer:x@"), "--users", tmp_path)
    assert result.returncode == 0, result.stderr
    with MongoClient(uri, username="ann", password=ANNS_PASSWORD, authSource="shop") as ann:
        assert ann.shop.command("connectionStatus")["authInfo"]["authenticatedUsers"]


def test_mongorestore_takes_a_database_without_roles(start_server, new_postgres_database, tmp_path):
    shale = start_server(postgres=new_postgres_database())
    shop = shale.client().shop
    shop.c.insert_one({})
    shop.command("createUser", "ann", pwd="x", roles=["read"])
    tool("mongodump", shale.uri, "--db=shop", "--dumpDbUsersAndRoles", f"--out={tmp_path}")
    shop.command("createUser", "later", pwd="x", roles=[])
    flags = ["--db=shop", "--restoreDbUsersAndRoles", "--drop", f"--dir={tmp_path / 'shop'}"]
    tool("mongorestore", shale.uri, *flags)
    assert [user["user"] for user in shop.command("usersInfo")["users"]] == ["ann"]


@pytest.mark.parametrize("form", ["folder", "archive"])
@pytest.mark.parametrize("program", ["mongorestore", "import"])
def test_there_and_back(
    programs, source, start_mongod, start_server, new_postgres_database, tmp_path, program, form
):
    def dump(uri, name):
        path = tmp_path / name
        tool("mongodump", uri, f"--out={path}" if form == "folder" else f"--archive={path}")
        return path

    def restore(uri, path):
        tool("mongorestore", uri, "--drop", f"--{'dir' if form == 'folder' else form}={path}")

    flags = ["--auth", "--list-account-collections"]
    flags += ["--replica-set", "set", "--layout", "folded"] * (form == "archive")
    shale = start_server(*flags, postgres=new_postgres_database(), env=FIRST_USER)
    uri = f"mongodb://root:{PASSWORD.replace(' ', '%20')}@127.0.0.1:{shale.port}"
    if program == "mongorestore":
        restore(uri, dump(source, "there"))
    else:
        result = run_shale("import", "--uri", uri, "--drop", "--users", dump(source, "there"))
        assert result.returncode == 0, result.stderr
    expected = contents(source)
    assert contents(uri) == expected

    target = start_mongod(programs=programs)
    restore(target, dump(uri, "back"))
    assert contents(target) == expected
    for address in [shale.uri, target]:
        with MongoClient(address, username="ann", password="pässword", authSource="shop") as ann:
            assert ann.shop.places.find_one({"$text": {"$search": "3"}})["_id"] == 3
    with MongoClient(target) as client:
        report = client.shop.command("validate", "system.buckets.series", checkBSONConformance=True)
        assert report["valid"] and not report["warnings"], report


def write_at_random(db, choose, steps):
    """Its documents are large enough for MongoDB to log diffs."""
    for _ in range(steps):
        key, n = {"_id": choose.randrange(6)}, choose.randrange(4)
        whole = {"pad": "x" * 200, "l": [{"k": k} for k in range(6)], "s": {"a": n}}
        update = choose.choice(
            [
                {"$set": {f"f{n}": n, f"s.b{n}": [n]}},
                {"$unset": {f"f{n}": 1, "s.a": 1}},
                {"$push": {"l": {"k": n}}},
                {"$inc": {f"l.{n}.k": 1}},
                {"$rename": {f"f{n}": "g"}},
                [{"$set": {"l": {"$slice": ["$l", n + 4]}}}],
            ]
        )
        if choose.random() < 0.1:
            db.c.delete_one(key)
        elif choose.random() < 0.2:
            db.c.replace_one(key, whole, upsert=True)
        else:
            db.c.update_one(key, update)


def test_mongorestore_replays_an_oplog_that_overlaps_the_dump(
    programs, start_mongod, start_server, new_postgres_database, tmp_path
):
    uri = start_mongod("--replSet", "set", programs=programs) + "/?directConnection=true"
    shale = start_server(postgres=new_postgres_database())
    with MongoClient(uri) as client:
        client.admin.command("replSetInitiate")
        wait_until(lambda: client.admin.command("hello")["isWritablePrimary"], "it is primary")
    with MongoClient(uri) as client:
        shop, choose = client.shop, random.Random(1)
        write_at_random(shop, choose, 150)
        tool("mongodump", uri, "--db=shop", f"--out={tmp_path}")
        write_at_random(shop, choose, 150)
        shop.create_collection("later", capped=True, size=4096, max=2)
        shop.later.insert_many({"_id": n} for n in range(4))
        shop.c.create_index("g")
        shop.create_collection("view", viewOn="c", pipeline=[])
        shop.command("collMod", "view", viewOn="c", pipeline=[{"$project": {"s": 1}}])
        with client.start_session() as session, session.start_transaction():
            shop.c.insert_many([{"_id": 8}, {"_id": 9}], session=session)
        entries = raw(client.local.oplog.rs, filter={"ns": {"$regex": r"^shop\.|^admin\.\$cmd"}})
        (tmp_path / "oplog.bson").write_bytes(b"".join(entries))
        tool("mongorestore", shale.uri, "--oplogReplay", f"--dir={tmp_path}")
        for name in ["c", "later", "view"]:
            assert raw(shale.client().shop[name], sort=[("_id", 1)]) == raw(
                shop[name], sort=[("_id", 1)]
            )
        assert shale.client().shop.c.index_information() == shop.c.index_information()
