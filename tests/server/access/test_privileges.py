"""Each command is refused to those who lack its privileges."""

from collections.abc import Callable

import pytest
from bson import Int64
from pymongo import MongoClient

from support.access import login, new_user, privilege
from support.errors import UNAUTHORIZED, fails_with
from support.process import Server, wait_until
from support.vectors import index_vectors, nearest, vector_definition
from support.wire import Wire

# A command may be added to one of these two lists only on purpose.
OPEN_TO_ANYONE = {
    *("hello", "isMaster", "ping", "buildInfo", "listCommands", "whatsmyuri"),
    *("saslStart", "saslContinue", "authenticate", "logout", "connectionStatus"),
}
OWN_SESSIONS = {
    *("startSession", "refreshSessions", "endSessions", "killSessions"),
    *("commitTransaction", "abortTransaction"),
}
OPEN_TO_ANY_USER = {"getMore", "killCursors", "listDatabases", *OWN_SESSIONS}

# The arguments that decide what a command needs. All others are sent as {name: "c"}.
ROLES = {"roles": ["read"]}
PRIVILEGES = {"privileges": [privilege("admin", "", "find")]}
ARGUMENTS: dict[str, dict] = {
    "aggregate": {"pipeline": [], "cursor": {}},
    "applyOps": {"applyOps": [{"op": "d", "ns": "shop.c", "o": {"_id": 1}}]},
    "bulkWrite": {"ops": [{"insert": 0, "document": {}}], "nsInfo": [{"ns": "shop.c"}]},
    "dataSize": {"dataSize": "shop.c"},
    "explain": {"explain": {"find": "c"}},
    "renameCollection": {"renameCollection": "shop.a", "to": "shop.b"},
    "shardCollection": {"shardCollection": "shop.c"},
    "updateUser": {"pwd": "new"},
    "grantRolesToUser": ROLES,
    "revokeRolesFromUser": ROLES,
    "grantRolesToRole": ROLES,
    "revokeRolesFromRole": ROLES,
    "grantPrivilegesToRole": PRIVILEGES,
    "revokePrivilegesFromRole": PRIVILEGES,
}

READ_OPEN = privilege("shop", "open", "find")


def not_refused(root: MongoClient, run: Callable[[dict], dict], exempt: set[str]) -> dict:
    """The replies of all in the command table, but for the exempt, that were not Unauthorized."""
    names = set(root.admin.command("listCommands")["commands"]) - exempt
    assert {"find", "insert", "dropDatabase", "createUser"} < names
    replies = {name: run({name: "c"} | ARGUMENTS.get(name, {})) for name in names}
    return {name: reply for name, reply in replies.items() if reply.get("code") != UNAUTHORIZED}


def test_every_command_is_refused_without_a_login(guarded: Server, root: MongoClient) -> None:
    with Wire(guarded.port) as wire:
        assert not_refused(root, wire.command, OPEN_TO_ANYONE) == {}


def test_every_command_is_refused_without_its_privilege(
    root: MongoClient, user_with: Callable
) -> None:
    admin = user_with({"role": "dbOwner", "db": "elsewhere"}).admin
    exempt = OPEN_TO_ANYONE | OPEN_TO_ANY_USER
    assert not_refused(root, lambda command: admin.command(command, check=False), exempt) == {}


def test_reader_is_refused_every_command_that_writes(
    root: MongoClient, user_with: Callable
) -> None:
    table = root.admin.command("listCommands")["commands"]
    reading = {name for name, row in table.items() if row["secondaryOk"]} | {"aggregate"}
    admin = user_with("readAnyDatabase").admin
    for name in set(table) - reading - OWN_SESSIONS:
        with fails_with(UNAUTHORIZED):
            admin.command({name: "c"} | ARGUMENTS.get(name, {}))


def test_a_session_belongs_to_its_user(root: MongoClient, user_with: Callable) -> None:
    other = user_with("root")
    with root.start_session() as session, other.start_session() as impostor:
        session.start_transaction()
        root.shop.owned.insert_one({"_id": 1}, session=session)
        other.admin.command("killSessions", [session.session_id])
        impostor.session_id["id"] = session.session_id["id"]
        impostor.start_transaction()
        assert other.shop.owned.find_one(session=impostor) is None
        impostor.abort_transaction()
        session.commit_transaction()
    assert root.shop.owned.count_documents({}) == 1


def aggregate(*stages: dict) -> dict:
    return {"aggregate": "open", "pipeline": list(stages), "cursor": {}}


LOOKUP = {"$lookup": {"from": "secret", "pipeline": [], "as": "found"}}
GRAPH = {"startWith": 1, "connectFromField": "a", "connectToField": "_id", "as": "found"}
READ_SECRET = privilege("shop", "secret", "find")
UPSERT = {"update": "out", "updates": [{"q": {"_id": 7}, "u": {"a": 1}, "upsert": True}]}

# A command, what is not enough for it, and what then is.
NEEDS = {
    "$lookup": (aggregate(LOOKUP), [], READ_SECRET),
    "$graphLookup": (aggregate({"$graphLookup": {"from": "secret", **GRAPH}}), [], READ_SECRET),
    "$unionWith": (aggregate({"$unionWith": "secret"}), [], READ_SECRET),
    "nested": (
        aggregate({"$facet": {"f": [{"$unionWith": {"coll": "open", "pipeline": [LOOKUP]}}]}}),
        [],
        READ_SECRET,
    ),
    "explain": ({"explain": aggregate(LOOKUP)}, [], READ_SECRET),
    "$out": (
        aggregate({"$out": {"db": "other", "coll": "out"}}),
        [privilege("other", "out", "insert")],
        privilege("other", "out", "remove"),
    ),
    "$merge": (
        aggregate({"$merge": "out"}),
        [privilege("shop", "out", "insert")],
        privilege("shop", "out", "update"),
    ),
    "view": (
        {"create": "view", "viewOn": "open", "pipeline": [LOOKUP]},
        [privilege("shop", "view", "createCollection", "find")],
        READ_SECRET,
    ),
    "upsert": (UPSERT, [privilege("shop", "out", "update")], privilege("shop", "out", "insert")),
    "bypass": (
        {"insert": "out", "documents": [{}], "bypassDocumentValidation": True},
        [privilege("shop", "out", "insert")],
        privilege("shop", "out", "bypassDocumentValidation"),
    ),
    "findAndModify": (
        {"findAndModify": "out", "query": {"_id": -1}, "remove": True},
        [privilege("shop", "out", "find", "update")],
        privilege("shop", "out", "remove"),
    ),
    "system collection": (
        {"find": "system.views"},
        [privilege("shop", "", "find")],
        privilege("shop", "system.views", "find"),
    ),
}


@pytest.mark.parametrize(("command", "some", "more"), NEEDS.values(), ids=NEEDS.keys())
def test_arguments_add_to_what_is_needed(
    user_with: Callable, command: dict, some: list[dict], more: dict
) -> None:
    with fails_with(UNAUTHORIZED):
        user_with(READ_OPEN, *some).shop.command(command)
    assert user_with(READ_OPEN, *some, more).shop.command(command)["ok"]


def test_view_shows_what_its_reader_could_not_read(root: MongoClient, user_with: Callable) -> None:
    root.shop.command("create", "ids", viewOn="secret", pipeline=[{"$project": {"_id": 1}}])
    shop = user_with(privilege("shop", "ids", "find", "collMod")).shop
    assert list(shop.ids.find()) == [{"_id": 1}]
    with fails_with(UNAUTHORIZED):
        shop.command("collMod", "ids", viewOn="secret", pipeline=[])


def test_rename_cannot_reveal_a_collection(user_with: Callable) -> None:
    renamer = user_with({"role": "dbAdmin", "db": "shop"}, privilege("shop", "mine", "find"))
    with fails_with(UNAUTHORIZED):
        renamer.shop.secret.rename("mine")


def test_listings_show_only_what_the_user_may_see(root: MongoClient, user_with: Callable) -> None:
    root.hidden.c.insert_one({})
    reader = user_with(READ_OPEN)
    assert reader.list_database_names() == ["shop"]
    assert reader.shop.list_collection_names(authorizedCollections=True) == ["open"]


def test_cursor_belongs_to_its_user(root: MongoClient, user_with: Callable) -> None:
    owner, other = user_with(READ_OPEN), user_with({"role": "dbOwner", "db": "shop"})
    cursor = Int64(owner.shop.command("find", "open", batchSize=1)["cursor"]["id"])
    with fails_with(UNAUTHORIZED):
        other.shop.command("getMore", cursor, collection="open")
    with fails_with(UNAUTHORIZED):
        other.shop.command("killCursors", "open", cursors=[cursor])
    assert root.shop.command("killCursors", "open", cursors=[cursor])["cursorsKilled"] == [cursor]


def test_open_cursor_stops_with_its_privilege(guarded: Server, root: MongoClient) -> None:
    name = new_user(root, READ_OPEN, READ_SECRET)
    cursor = login(guarded, name).shop.open.aggregate([{"$unionWith": "secret"}], batchSize=1)
    assert next(cursor) == {"_id": 1}
    root.admin.command("revokePrivilegesFromRole", name, privileges=[READ_SECRET])
    with fails_with(UNAUTHORIZED):
        next(cursor)


def test_changes_reach_open_connections_on_every_server(
    guarded: Server, root: MongoClient, start_server: Callable[..., Server]
) -> None:
    second = start_server("--auth", postgres=guarded.postgres)
    name = new_user(root, READ_OPEN)
    near, far = login(guarded, name).shop, login(second, name).shop
    assert near.open.find_one() == far.open.find_one() == {"_id": 1}

    root.admin.command("revokePrivilegesFromRole", name, privileges=[READ_OPEN])
    with fails_with(UNAUTHORIZED):
        near.open.find_one()
    wait_until(lambda: not far.command("find", "open", check=False)["ok"], "it is refused")

    root.admin.command("dropUser", name)
    root.admin.command("createUser", name, pwd="another's", roles=["root"])
    with fails_with(UNAUTHORIZED):
        near.open.find_one()


def test_a_change_stream_needs_its_whole_scope(user_with):
    user = user_with(
        privilege("shop", "open", "find", "changeStream"), privilege("shop", "secret", "find")
    )
    assert user.shop.open.watch().alive
    for scope in [user.shop.secret, user.shop, user]:
        with fails_with(UNAUTHORIZED):
            scope.watch()
    reader = user_with({"role": "read", "db": "shop"})
    assert reader.shop.watch().alive
    with fails_with(UNAUTHORIZED):
        reader.watch()


def test_the_profile_is_for_administrators(root: MongoClient, user_with: Callable) -> None:
    owner = user_with({"role": "dbAdmin", "db": "watched"}).watched
    writer = user_with({"role": "readWrite", "db": "watched"}).watched
    monitor = user_with("clusterMonitor").watched
    owner.command("profile", 2)
    writer.c.insert_one({})
    assert monitor.command("profile", -1)["was"] == 2
    assert monitor.system.profile.find_one({"op": "insert"})["ns"] == "watched.c"
    for refused in [
        lambda: monitor.command("profile", -1, slowms=0),
        writer.system.profile.find_one,
    ]:
        with fails_with(UNAUTHORIZED):
            refused()
    owner.command("profile", 0)


def test_users_see_only_their_own_sessions_and_cursors(
    root: MongoClient, user_with: Callable
) -> None:
    reader = user_with(READ_OPEN)
    with root.shop.open.find(batch_size=1) as cursor:
        next(cursor)
        idle = [{"$currentOp": {"idleCursors": True}}, {"$match": {"type": "idleCursor"}}]
        assert list(root.admin.aggregate(idle))
        assert list(reader.admin.aggregate(idle)) == []
    names = {row["user"]["name"] for row in reader.shop.aggregate([{"$listLocalSessions": {}}])}
    assert len(names) == 1 and names != {"root@admin"}
    for stage in [{"$listLocalSessions": {"allUsers": True}}, {"$listCatalog": {}}]:
        with fails_with(UNAUTHORIZED):
            reader.admin.aggregate([stage])


def test_a_restore_passes_a_write_block(root: MongoClient, user_with: Callable) -> None:
    restorer, writer = user_with("restore"), user_with("readWriteAnyDatabase")
    root.admin.command("setUserWriteBlockMode", **{"global": True})
    try:
        restorer.restored.c.insert_one({})
        with fails_with(371):
            writer.restored.c.insert_one({})
    finally:
        root.admin.command("setUserWriteBlockMode", **{"global": False})


def test_each_use_of_a_search_index_has_its_own_action(
    root: MongoClient, user_with: Callable
) -> None:
    root.library.c.insert_one({"v": [1]})
    uses: dict[str, Callable] = {
        "createSearchIndexes": lambda c: index_vectors(c, 1),
        "listSearchIndexes": lambda c: c.list_search_indexes(),
        "find": lambda c: nearest(c, [1]),
        "updateSearchIndex": lambda c: c.update_search_index("vectors", vector_definition(2)),
        "dropSearchIndex": lambda c: c.drop_search_index("vectors"),
    }
    for action, use in uses.items():
        with fails_with(UNAUTHORIZED):
            use(user_with(privilege("library", "c", *(uses.keys() - {action}))).library.c)
        use(user_with(privilege("library", "c", action)).library.c)
    writer = user_with({"role": "readWrite", "db": "library"})
    for use in uses.values():
        use(writer.library.c)
    root.drop_database("library")
