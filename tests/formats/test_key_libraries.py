"""Index keys after ICU, libstemmer or S2 has changed."""

import re
from pathlib import Path

import pytest

from support.access import login, new_user
from support.errors import UNAUTHORIZED, fails_with
from support.postgres import query, run_program
from support.process import wait_until

FULL_TEXT = {"definition": {"analyzer": "lucene.english", "mappings": {"dynamic": True}}}
ROAD = {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}


def outdated(server):
    """Once every index has been checked."""

    def finished_reply():
        with server.client() as client:
            reply = client.admin.command("listOutdatedIndexes")
        return None if reply["unchecked"] else reply

    return wait_until(finished_reply, "the check has ended")["outdated"]


def names(server):
    return [
        f"{entry['collection']} {entry.get('index') or entry['searchIndex']}"
        for entry in outdated(server)
    ]


def another_stemmer(server, directory):
    """Variables that load the system's library with one change: it has no suffix "ness"."""
    maps = Path(f"/proc/{server.process.pid}/maps").read_text()
    [file] = map(Path, set(re.findall(r"/\S*/libstemmer\.so\S*", maps)))
    changed = file.read_bytes().replace(b"ness", b"neqs")
    assert changed != file.read_bytes()
    for name in file.parent.glob("libstemmer.so*"):
        (directory / name.name).write_bytes(changed)
    return {"LD_LIBRARY_PATH": str(directory)}


def spoil_keys(database, collection, change="UPDATE {} SET key = key || 'old'"):
    for (index,) in query(
        database,
        "SELECT i.id FROM shale.indexes i JOIN shale.collections c ON c.id = collection_id"
        f" WHERE name = '{collection}'",
    ):
        query(database, change.format(f"shale_internal.index_{index}"))


def test_a_new_stemmer_outdates_only_the_indexes_whose_keys_differ(
    start_server, new_postgres_database, tmp_path
):
    old = start_server("--layout=folded", postgres=new_postgres_database())
    with old.client() as client:
        for name, text in [("changed", "kindness"), ("same", "baking loaves")]:
            collection = client.shop[name]
            collection.insert_one({"_id": 1, "t": text})
            collection.create_index({"t": "text"})
            collection.create_index("t")
            collection.create_search_index(FULL_TEXT)
    variables = another_stemmer(old, tmp_path)
    old.restart()
    assert "to check" not in old.log()
    old.stop()

    new = start_server(postgres=old.postgres, env=variables)
    assert outdated(new) == [
        {"db": "shop", "collection": "changed", "index": "t_text"},
        {"db": "shop", "collection": "changed", "searchIndex": "default"},
    ]
    wait_until(lambda: 'the index "t_text" of "shop.changed"' in new.log(), "it is logged")
    assert "shop.same" not in new.log()
    new.restart()
    client = new.client()
    warnings = "".join(client.admin.command("getLog", "startupWarnings")["log"])
    assert warnings.count("running reIndex") == 2
    report = client.shop.command("validate", "changed")
    assert not report["valid"]
    assert ["libstemmer" in warning for warning in report["warnings"]] == [True, True]
    assert client.shop.command("validate", "same")["warnings"] == []

    search = {"$text": {"$search": "kindness"}}
    assert client.shop.changed.count_documents(search) == 0
    client.shop.command("reIndex", "changed")
    assert client.shop.changed.count_documents(search) == 1
    assert outdated(new) == []


def test_going_back_to_the_old_library_ends_the_warnings(
    start_server, new_postgres_database, tmp_path
):
    old = start_server(postgres=new_postgres_database())
    with old.client() as client:
        client.shop.c.insert_one({"t": "kindness"})
        client.shop.c.create_index({"t": "text"})
    variables = another_stemmer(old, tmp_path)
    old.stop()
    with start_server(postgres=old.postgres, env=variables) as new:
        assert names(new) == ["c t_text"]
    old.start()
    assert names(old) == []
    assert "reIndex" not in old.log()


def test_a_server_with_the_old_library_warns_and_leaves_the_list_alone(
    start_server, new_postgres_database, tmp_path
):
    old = start_server(postgres=new_postgres_database())
    shop = old.client().shop
    shop.c.insert_one({"t": "kindness"})
    shop.c.create_index({"t": "text"})
    with start_server(postgres=old.postgres, env=another_stemmer(old, tmp_path)) as new:
        assert names(new) == ["c t_text"]
    # To the old server the keys are right, and those that it makes are the old ones again.
    assert shop.command("validate", "c")["valid"]
    shop.command("reIndex", "c")
    assert names(old) == ["c t_text"]

    query(old.postgres, "UPDATE shale.key_checks SET is_outdated = false")
    wait_until(lambda: "a server with another ICU" in old.log(), "the old server has noticed")
    assert len(shop.client.admin.command("listOutdatedIndexes")["unchecked"]) == 1


@pytest.mark.sphere
def test_each_library_is_checked_for_the_indexes_that_use_it(start_server, new_postgres_database):
    server = start_server(postgres=new_postgres_database())
    shop = server.client().shop
    shop.create_collection("ids", collation={"locale": "de"}).insert_one({"_id": "ä"})
    shop.create_collection("view", viewOn="ids", collation={"locale": "de"})
    for name, keys, options in [
        ("collated", {"t": 1}, {"collation": {"locale": "de"}}),
        ("plain", {"t": 1}, {}),
        ("sphere", {"at": "2dsphere"}, {}),
        ("words", {"t": "text"}, {}),
    ]:
        shop[name].insert_one({"t": "word", "at": ROAD})
        shop[name].create_index(keys, name="i", **options)
    for name in ["collated", "plain", "words"]:
        spoil_keys(server.postgres, name)
    spoil_keys(server.postgres, "sphere", "INSERT INTO {0} SELECT did, key || 'more' FROM {0}")
    query(server.postgres, "UPDATE shop.ids SET idkey = idkey || 'old'")

    for library, expected in [
        ("S2", ["sphere i"]),
        ("libstemmer", ["sphere i", "words i"]),
        ("ICU", ["collated i", "ids _id_", "sphere i", "words i"]),
    ]:
        change = f"UPDATE shale.key_libraries SET version = 'older' WHERE name = '{library}'"
        query(server.postgres, change)
        server.restart()
        assert names(server) == expected

    # Every way to new keys takes an index off the list.
    shop = server.client().shop
    shop.collated.drop_index("i")
    shop.collated.create_index({"t": 1}, name="i", collation={"locale": "de"})
    shop.command("reIndex", "ids")
    assert shop.command("validate", "sphere", repair=True)["valid"]
    shop.plain.aggregate([{"$out": "words"}])
    assert names(server) == []


def test_the_indexes_of_a_format_without_a_record_are_checked(start_server, new_postgres_database):
    database = new_postgres_database()
    dump = Path(__file__).with_name("format-2.sql")
    run_program("psql", "-X", "-1", "--set=ON_ERROR_STOP=1", "-f", dump, database)
    spoil_keys(database, "notes")
    server = start_server(postgres=database)
    admin = server.client().admin
    wait_until(lambda: admin.command("listOutdatedIndexes")["outdated"], "one is found")
    # A build without S2 leaves the 2dsphere index unchecked.
    assert admin.command("listOutdatedIndexes")["outdated"] == [
        {"db": "shop", "collection": "notes", "index": "text_text"}
    ]


def test_the_list_names_every_database_and_so_takes_privileges(start_server, new_postgres_database):
    variables = {"SHALE_ROOT_PASSWORD": "first"}
    server = start_server(
        "--auth", "--root-user=root", postgres=new_postgres_database(), env=variables
    )
    root = login(server, "root", "first")
    monitor = login(server, new_user(root, "clusterMonitor"))
    assert monitor.admin.command("listOutdatedIndexes")["outdated"] == []
    with fails_with(UNAUTHORIZED):
        login(server, new_user(root, "read")).admin.command("listOutdatedIndexes")


@pytest.mark.long
def test_what_the_start_leaves_unchecked_is_checked_in_the_background(
    start_server, new_postgres_database
):
    server = start_server(postgres=new_postgres_database())
    for name in ["sound", "spoiled"]:
        collection = server.client().shop[name]
        collection.insert_many({"t": f"word{number}"} for number in range(5000))
        collection.create_index({"t": "text"})
    spoil_keys(server.postgres, "spoiled", "DELETE FROM {} WHERE did = 5000")
    query(
        server.postgres, "INSERT INTO shale.key_checks SELECT collection_id, id FROM shale.indexes"
    )
    assert names(server) == ["spoiled t_text"]
