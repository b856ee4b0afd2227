"""The folders of mongodump, in and out."""

import gzip
import json
from datetime import datetime
from urllib.parse import quote

import bson
import pytest
from pymongo.errors import WriteError

from support.access import FIRST_USER, PASSWORD, login, new_user
from support.dumped_accounts import ANN, ANNS_PASSWORD, CLERK
from support.files import raw
from support.measurements import RECORDED, SERIES, by_id, recorded_buckets
from support.process import run_shale
from support.vectors import index_vectors, nearest, vector_definition


def definitions(db):
    return {
        entry["name"]: (
            entry["options"],
            entry["type"] == "view" or db[entry["name"]].index_information(),
            raw(db[entry["name"]]),
        )
        for entry in db.list_collections()
    }


def test_a_database_comes_back_with_its_options_indexes_and_views(files, client):
    db = files.db
    db.create_collection("people", collation={"locale": "fr", "strength": 2})
    db.people.insert_many([{"name": "Zoé"}, {"age": 3}])
    db.command("collMod", "people", validator={"name": {"$exists": True}})
    db.people.create_index("name", unique=True, sparse=True)
    db.people.create_index([("age", -1)], collation={"locale": "simple"})
    db.create_collection("a/b%20.log", capped=True, size=4096, max=5).insert_one({"n": 1})
    db.create_collection("empty", clusteredIndex={"key": {"_id": 1}, "unique": True, "name": "k"})
    series = db.create_collection("series", timeseries={"timeField": "at", "metaField": "m"})
    series.insert_many({"_id": 1, "at": datetime(2024, 1, day)} for day in [2, 1])
    db.create_collection("names", viewOn="a/b%20.log", pipeline=[{"$project": {"n": 1}}])
    clustered = {"key": {"_id": 1}, "unique": True, "name": "by_id"}
    db.create_collection("expiring", clusteredIndex=clustered, expireAfterSeconds=60)
    before = definitions(db)

    files.run("export", "--format", "dump", "--out", "dump")
    client.drop_database(db)
    result = run_shale("import", "--uri", files.uri, files.folder / "dump")
    assert result.returncode == 0, result.stderr
    assert definitions(db) == before
    files.run("import", "--drop", f"dump/{db.name}/people.bson")
    assert definitions(db) == before


def test_files_are_named_as_mongodump_names_them(files):
    names = ["a b", "a+b", "é?", "é" * 100 + "1", "é" * 100 + "2"]
    for name in names:
        files.db[name].insert_one({"name": name})
    files.run("export", "--format", "dump", "--out", "dump")
    stems = sorted((path.stem for path in files.folder.glob("dump/*/*.bson")), key=len)
    assert stems[:3] == ["a+b", "a%2Bb", "%C3%A9%3F"]
    assert [(len(stem), stem.index("%24")) for stem in stems[3:]] == [(238, 208)] * 2

    files.db.client.drop_database(files.db)
    files.run("import", "dump")
    assert {name: files.stored(name) for name in files.db.list_collection_names()} == {
        name: [{"name": name}] for name in names
    }


def test_a_plus_stays_unless_the_metadata_calls_it_a_space(files):
    files.write("old/c++.metadata.json", '{"collectionName": "c++"}')
    files.write("old/copy+1.metadata.json", '{"collectionName": "original"}')
    files.write("old/a+b.bson", bson.encode({}))
    files.run("import", "old")
    assert sorted(files.db.list_collection_names()) == ["a+b", "c++", "copy+1"]


def test_a_validator_with_a_regex_operator_comes_back(files):
    files.db.create_collection("c", validator={"a": {"$regex": "^x", "$options": "i"}})
    files.run("export", "--format", "dump", "--out", "dump")
    files.db.c.drop()
    files.run("import", "dump")
    files.db.c.insert_one({"a": "X"})
    with pytest.raises(WriteError):
        files.db.c.insert_one({"a": "y"})


def test_buckets_without_their_metadata_are_refused_and_not_skipped(files):
    (files.folder / "system.buckets.series.bson").write_bytes(bson.encode({"control": {}}))
    result = run_shale("import", "--uri", files.uri, files.folder)
    assert result.returncode != 0
    assert "holds a time series" in result.stderr


def test_a_dump_has_shales_own_options_where_mongodb_ignores_them(files, server):
    files.db.create_collection("c", layout="folded", pin={"path": "a", "storage": "whole"})
    options = files.db.c.options()
    dumped = {"comment": {"shale": options}}
    assert server.client(appname="mongodump")[files.db.name].c.options() == dumped
    files.run("export", "--format", "dump", "--out", "dump")
    metadata = files.folder / "dump" / files.db.name / "c.metadata.json"
    assert json.loads(metadata.read_text())["options"] == dumped
    files.db.c.drop()
    files.run("import", "dump")
    assert files.db.c.options() == options


# The second is how mongodump names them for a server that has no system.buckets.
@pytest.mark.parametrize("name", ["system.buckets.series.bson", "series.bson"])
def test_mongodbs_buckets_become_measurements(files, name):
    metadata = {"options": {"timeseries": SERIES}, "indexes": [], "type": "timeseries"}
    files.write("dump/shop/series.metadata.json", json.dumps(metadata))
    files.write(f"dump/shop/{name}", bson.encode({"control": {}}) + recorded_buckets())
    for arguments in [["dump"], [f"dump/shop/{name}", "--drop"]]:
        result = files.run("import", *arguments, status=1)
        assert f"{name}:1: not a bucket" in result.stderr
        assert f"{len(RECORDED)} documents stored" in result.stdout
        assert by_id(files.db.series.find()) == by_id(RECORDED)


def test_users_and_roles_come_only_when_asked_for(files, start_server, new_postgres_database):
    own = start_server(postgres=new_postgres_database())
    admin = own.client().admin
    files.write("whole/admin/system.users.bson", bson.encode(ANN))
    files.write("whole/admin/system.roles.bson", bson.encode(CLERK))
    files.write("whole/shop/places.bson", bson.encode({"_id": 1}))
    files.write("one/shop/$admin.system.users.bson", bson.encode(ANN | {"user": "eve"}))
    files.write("cut/admin/system.users.bson", bson.encode(ANN) + b"\x40\0\0\0")

    def load(*arguments):
        return run_shale("import", "--uri", own.uri, *arguments, cwd=files.folder)

    assert "restored only with --users" in load("whole").stderr
    assert admin.system.users.find_one() is None
    admin.command("createUser", "stale", pwd="x", roles=[])
    assert load("cut", "--users", "--drop").returncode == 1
    assert admin.system.users.distinct("user") == ["stale"]
    assert "1 user and 1 role restored" in load("whole", "--users", "--drop").stdout
    assert list(admin.system.users.find()) == [ANN]
    ann = own.client(username="ann", password=ANNS_PASSWORD, authSource="shop")
    assert ann.shop.places.find_one() == {"_id": 1}

    admin.command("createUser", "kept", pwd="x", roles=[])
    assert load("one", "--users", "--drop").returncode == 0
    assert admin.system.users.distinct("_id") == ["admin.kept", "shop.eve"]
    assert admin.list_collection_names() == []

    files.write("empty/admin/system.roles.bson", b"")
    assert load("empty", "--users", "--drop").returncode == 0
    assert admin.system.roles.find_one() == CLERK


def test_users_come_through_collections_of_their_own(files, start_server, new_postgres_database):
    own = start_server("--auth", postgres=new_postgres_database(), env=FIRST_USER)
    root = login(own, "root")
    root.admin.tempusers.insert_one({"_id": "of another restore"})
    files.write("dump/shop/$admin.system.users.bson", bson.encode(ANN))
    uri = f"mongodb://{new_user(root, 'restore')}:{quote(PASSWORD)}@127.0.0.1:{own.port}"
    result = run_shale("import", "--uri", uri, "--users", "--drop", "dump", cwd=files.folder)
    assert result.returncode == 0, result.stderr
    assert root.admin.system.users.find_one({"db": "shop"}) == ANN
    assert root.admin.list_collection_names() == ["tempusers"]
    assert root.admin.tempusers.distinct("_id") == ["of another restore"]


def test_a_packed_dump_in_the_tools_own_spelling(files):
    one = {"$numberInt": "1"}
    indexes = [
        {"v": {"$numberInt": "2"}, "key": {"_id": one}, "name": "_id_", "ns": "shop.c"},
        {"v": 1, "key": {"at": "geoHaystack"}, "name": "near"},
        {"v": 1, "key": {"n": one}, "name": "n_1", "ns": "shop.c", "background": True},
    ]
    metadata = json.dumps({"indexes": indexes, "uuid": "00" * 16, "collectionName": "c"})
    files.write("dump/shop/c.metadata.json.gz", gzip.compress(metadata.encode()))
    files.write("dump/shop/c.bson.gz", gzip.compress(bson.encode({"n": 1})))
    files.write("dump/admin/system.version.bson", bson.encode({"_id": "featureCompatibility"}))
    files.write("dump/oplog.bson", bson.encode({"op": "n"}))
    files.write("dump/prelude.json", "{}")

    result = files.run("import", "dump", status=1)
    assert 'the index "near" is left out' in result.stderr
    assert "oplog.bson: note: skipped" in result.stderr
    assert files.db.list_collection_names() == ["c"]
    assert files.stored("c") == [{"n": 1}]
    assert list(files.db.c.index_information()) == ["_id_", "n_1"]


def test_one_name_cannot_stand_for_several_databases(files):
    for database in "ab":
        files.write(f"dump/{database}/c.bson", bson.encode({"n": 1}))
    assert "several databases" in files.run("import", "dump", status=1).stderr
    files.run("import", "dump/a")
    assert files.stored("c") == [{"n": 1}]


def test_search_indexes_come_back_and_replace_those_of_their_name(files, client):
    db = files.db
    db.c.insert_many({"_id": n, "v": [n], "a": n % 2} for n in range(4))
    index_vectors(db.c, 1, "euclidean", "a")
    files.run("export", "--format", "dump", "--out", "dump")
    client.drop_database(db)
    files.run("import", f"dump/{db.name}/c.bson")
    assert nearest(db.c, [9], filter={"a": 1}) == [3, 1]
    db.c.update_search_index("vectors", vector_definition(2))
    files.run("import", "--drop", f"dump/{db.name}/c.bson")
    assert nearest(db.c, [9], filter={"a": 1}) == [3, 1]


def test_a_search_index_is_not_lost_without_a_word(files):
    db = files.db
    db.c.insert_one({"v": [1]})
    index_vectors(db.c, 1)
    files.run("export", "--format", "dump", "--out", "dump")
    db.c.delete_many({})
    db.c.update_search_index("vectors", vector_definition(2))
    result = files.run("import", f"dump/{db.name}/c.bson", status=1)
    assert "already exists" in result.stderr
    assert [i["latestDefinition"] for i in db.c.list_search_indexes()] == [vector_definition(2)]
    assert "does not keep" not in files.run("import", "--drop", f"dump/{db.name}/c.bson").stderr
    assert "does not keep the search index" in files.load("c.json", "{}", "--drop").stderr


def test_stored_functions_are_in_a_dump(files):
    functions = [{"_id": "twice", "value": bson.Code("function (n) { return 2 * n }")}]
    files.db["system.js"].insert_many(functions)
    files.run("export", "--format", "dump", "--out", "dump")
    files.db["system.js"].delete_many({})
    files.run("import", "dump")
    assert list(files.db["system.js"].find()) == functions


def test_options_that_newer_servers_refuse_are_left_out(files):
    index = {"v": 2, "key": {"a": 1}, "name": "a_1", "bucketSize": 1}
    metadata = {"options": {"recordPreImages": True}, "indexes": [index]}
    (files.folder / "c.metadata.json").write_text(json.dumps(metadata))
    (files.folder / "c.bson").write_bytes(bson.encode({"_id": 1}))
    files.run("import", "c.bson")
    assert files.db.c.count_documents({}) == 1 and "a_1" in files.db.c.index_information()
