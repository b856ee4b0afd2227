"""applyOps, as mongorestore --oplogReplay sends it."""

import pytest
from bson import Binary

from support.access import FIRST_USER, login, new_user, privilege
from support.errors import fails_with
from support.files import raw

UNAUTHORIZED = 13


def apply(db, *entries, **options):
    named = [entry | {"ns": f"{db.name}.{entry.get('ns', 'c')}"} for entry in entries]
    return db.client.admin.command("applyOps", named, **options)


def insert(document):
    return {"op": "i", "o": document}


def diff(changes):
    return {"op": "u", "o2": {"_id": 1}, "o": {"$v": 2, "diff": changes}}


def command(body):
    return {"op": "c", "ns": "$cmd", "o": body}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"u": {"a": 5, "z": 6}}, {"a": 5, "s": {"x": 1}, "l": [1, {"y": 2}], "z": 6}),
        ({"d": {"s": False}, "i": {"a": 5}}, {"l": [1, {"y": 2}], "a": 5}),
        ({"ss": {"i": {"a.b": 2}}, "sl": {"a": True, "l": 1}},
         {"a": 1, "s": {"x": 1, "a.b": 2}, "l": [1]}),
        ({"sl": {"a": True, "s0": {"u": {"y": 1}}, "s1": {"u": {"y": 3}}, "u3": 4}},
         {"a": 1, "s": {"x": 1}, "l": [None, {"y": 3}, None, 4]}),
        ({"sa": {"u": {"b": 1}}, "ss": {"a": True}, "sgone": {"u": {"b": 1}}},
         {"a": None, "s": None, "l": [1, {"y": 2}]}),
    ],
)  # fmt: skip
def test_a_diff_changes_values_and_their_order(db, changes, expected):
    db.c.insert_one({"_id": 1, "a": 1, "s": {"x": 1}, "l": [1, {"y": 2}]})
    db.expected.insert_one({"_id": 1} | expected)
    assert apply(db, diff(changes))["applied"] == 1
    assert raw(db.c) == raw(db.expected)


def test_a_replay_ends_alike_wherever_the_dump_was(db):
    view = {"_id": f"{db.name}.v", "viewOn": "c", "pipeline": [{"$project": {"n": 1}}]}
    entries = [
        command({"create": "c", "idIndex": {"v": 2, "key": {"_id": 1}, "name": "_id_"}}),
        insert({"_id": 1, "n": 0}),
        insert({"_id": 2}),
        diff({"u": {"n": 1}}),
        {"op": "u", "o2": {"_id": 2}, "o": {"_id": 2, "replaced": True}},
        {"op": "d", "o": {"_id": 2}},
        {"op": "n", "o": {}},
        {"op": "i", "ns": "old", "o": {"_id": 1}},
        command({"drop": "old"}),
        command({"createIndexes": "c", "v": 2, "key": {"n": 1}, "name": "n_1"}),
        command({"create": "system.views"}),
        {"op": "i", "ns": "system.views", "o": view | {"pipeline": [{"$skip": 1}]}},
        {"op": "u", "ns": "system.views", "o2": {"_id": view["_id"]}, "o": view},
        {"op": "d", "ns": "system.views", "o": {"_id": f"{db.name}.c"}},
    ]
    apply(db, *entries)
    for start in range(len(entries)):
        apply(db, *entries[start:])
        assert list(db.c.find()) == list(db.v.find()) == [{"_id": 1, "n": 1}]
    assert sorted(db.list_collection_names()) == ["c", "v"]
    assert "n_1" in db.c.index_information()


@pytest.mark.parametrize(
    ("entry", "code", "words"),
    [
        (diff({"u": {"_id": 2}}), 66, "_id"),
        (diff({"x": {}}), 9, "'x'"),
        (diff({"u": 1}), 9, "'u'"),
        (diff({"sl": {"a": True, "l": 2**40}}), 9, "'l'"),
        (diff({"sl": {"a": True, "u99999999": 1}}), 9, "u99999999"),
        ({"op": "u", "o2": {"_id": 1}, "o": {"$set": {"a": 1}}}, 9, "diff"),
        (insert({"a": 1}), 4, "_id"),
        (insert({"_id": 2}) | {"ui": Binary(bytes(16), 4)}, 115, "preserveUUID"),
        (insert({"_id": 2}) | {"ns": "system.buckets.t"}, 115, "time series"),
        (command({"createUser": "x"}), 115, "createUser"),
        (command({"renameCollection": "a.b", "to": "a.c"}), 115, "renameCollection"),
        (command({"create": "system.buckets.t"}), 115, "time series"),
        (diff({}) | {"b": True}, 115, "upsert"),
        ({"op": "d", "ns": "system.views", "o": {"_id": "another.v"}}, 2, "another.v"),
        (command({}), 115, "command"),
        ({"op": "x", "o": {}}, 2, "'x'"),
    ],
)
def test_a_bad_entry_changes_nothing(db, entry, code, words):
    db.c.insert_one({"_id": 1, "l": []})
    with fails_with(code, words):
        apply(db, entry)
    assert list(db.c.find()) == [{"_id": 1, "l": []}]


def test_a_diff_applies_to_a_document_with_an_equal_id(db):
    db.c.insert_one({"_id": 1.0})
    apply(db, diff({"i": {"a": 1}}))
    assert db.c.find_one() == {"_id": 1, "a": 1}


def test_a_view_outlives_a_change_that_fails(db):
    db.create_collection("v", viewOn="c", pipeline=[])
    cycle = {"_id": f"{db.name}.v", "viewOn": "v", "pipeline": []}
    with fails_with(5, "cycle"):
        apply(db, {"op": "u", "ns": "system.views", "o2": cycle, "o": cycle})
    assert db.v.options()["viewOn"] == "c"


def test_a_change_of_users_is_refused(db):
    with fails_with(115, "no user or role changes"):
        apply(db.client.admin, insert({"_id": "admin.x"}) | {"ns": "system.users"})


def test_the_validator_holds_unless_it_is_bypassed(db):
    db.create_collection("c", validator={"a": 1})
    with fails_with(121):
        apply(db, insert({"_id": 1}))
    apply(db, insert({"_id": 1}), bypassDocumentValidation=True)
    assert db.c.count_documents({}) == 1


def test_each_entry_needs_its_own_privileges(start_server, new_postgres_database):
    server = start_server("--auth", postgres=new_postgres_database(), env=FIRST_USER)
    root = login(server, "root")
    db = login(server, new_user(root, privilege("shop", "c", "insert", "update"))).shop
    apply(db, insert({"_id": 1}), diff({"i": {"a": 1}}))
    for entry in [
        {"op": "d", "o": {"_id": 1}},
        insert({"_id": 1}) | {"ns": "other"},
        command({"drop": "c"}),
        {"op": "i", "ns": "system.views", "o": {"_id": "shop.v", "viewOn": "c", "pipeline": []}},
    ]:
        with fails_with(UNAUTHORIZED):
            apply(db, diff({"i": {"b": 1}}), entry)
    with fails_with(UNAUTHORIZED):
        apply(db, insert({"_id": 2}), bypassDocumentValidation=True)
    assert list(root.shop.c.find()) == [{"_id": 1, "a": 1}]
