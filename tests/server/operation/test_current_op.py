"""currentOp, $currentOp and killOp."""

import psycopg

from support.access import FIRST_USER, PASSWORD, login, new_user, privilege
from support.errors import UNAUTHORIZED, fails_with
from support.monitoring import (
    INTERRUPTED,
    await_operation,
    endless_read,
    held_inserts,
    holding_inserts,
    operations,
)
from support.process import wait_until
from support.wire import body, op_msg


def test_a_command_is_listed_until_it_is_killed(client, db, wire):
    wire.send(op_msg(body(endless_read("mine"), db.name)))
    entry = await_operation(client, "mine")
    assert (entry["op"], entry["ns"], entry["active"]) == ("command", f"{db.name}.$cmd", True)
    assert entry["client"] == "{}:{}".format(*wire.socket.getsockname())
    stages = [{"$currentOp": {}}, {"$match": {"command.comment": "mine"}}]
    assert [found["opid"] for found in client.admin.aggregate(stages)] == [entry["opid"]]

    client.admin.command("killOp", op=entry["opid"])
    assert wire.reply()["code"] == INTERRUPTED
    client.admin.command("killOp", op=entry["opid"])
    assert wire.command({"count": "c"}, db.name)["n"] == 0
    assert operations(client, "mine") == []


def test_killing_cancels_the_statement_in_postgresql(client, db, wire, postgres):
    db.c.insert_one({"_id": 0, "text": ""})
    insert = {"insert": "c", "documents": [{"_id": 1, "text": "x" * 100_000}], "comment": "held"}
    with holding_inserts(postgres, db.name):
        wire.send(op_msg(body(insert, db.name)))
        wait_until(lambda: held_inserts(postgres), "it is held")
        entry = await_operation(client, "held")
        assert len(entry["command"]["documents"]["$truncated"]) < 10_000
        client.admin.command("killOp", op=entry["opid"])
        assert wire.reply()["code"] == INTERRUPTED
        assert held_inserts(postgres) == 0
    assert db.c.count_documents({}) == 1


def test_commands_that_wait_without_a_worker_can_be_killed(client, db, wire, postgres):
    db.create_collection("c", capped=True, size=10_000).insert_one({})
    tail = wire.command({"find": "c", "tailable": True, "awaitData": True}, db.name)["cursor"]["id"]
    get_more = {"getMore": tail, "collection": "c", "maxTimeMS": 600_000}

    def kill_when(phase, command):
        wire.send(op_msg(body(command | {"comment": phase}, db.name)))
        entry = await_operation(client, phase, phase)
        client.admin.command("killOp", op=entry["opid"])
        assert wire.reply()["code"] == INTERRUPTED
        return entry["ns"], entry["waitingForLock"]

    assert kill_when("awaiting", get_more) == (db.c.full_name, False)
    with postgres.transaction():
        postgres.execute(f"LOCK {db.name}.c".encode())
        assert kill_when("blocked", {"find": "c"}) == (db.c.full_name, True)


def test_idle_connections_are_listed_on_request(client, wire):
    mine = {"currentOp": 1, "connectionId": wire.command({"hello": 1})["connectionId"]}
    wait_until(lambda: client.admin.command(mine)["inprog"] == [], "it is idle")
    assert [op["active"] for op in client.admin.command(mine | {"$all": True})["inprog"]] == [False]


def test_users_see_and_kill_only_their_own_and_nobody_sees_a_password(
    start_server, new_postgres_database, background
):
    guarded = start_server("--auth", postgres=new_postgres_database(), env=FIRST_USER)
    root = login(guarded, "root")
    owner, other = (login(guarded, new_user(root, privilege("shop", "", "find"))) for _ in range(2))
    running = background.submit(owner.shop.command, endless_read("private"))
    opid = await_operation(root, "private")["opid"]

    def own(client):
        listed = client.admin.command({"currentOp": 1, "$ownOps": True})["inprog"]
        staged = client.admin.aggregate([{"$currentOp": {}}])
        return [opid in [entry["opid"] for entry in entries] for entries in (listed, staged)]

    assert (own(owner), own(other)) == ([True, True], [False, False])
    for refused in [{"currentOp": 1}, {"killOp": 1, "op": opid}]:
        with fails_with(UNAUTHORIZED):
            other.admin.command(refused)
    owner.admin.command("killOp", op=opid)
    assert running.exception().code == INTERRUPTED

    with psycopg.connect(guarded.postgres) as blocker:
        blocker.execute(b"LOCK shale.account_state IN EXCLUSIVE MODE")
        background.submit(
            root.admin.command, "createUser", "new", pwd=PASSWORD, roles=[], comment="u"
        )
        shown = str(wait_until(lambda: operations(root, "u"), "it is listed"))
    assert "createUser" in shown
    assert PASSWORD not in shown
