"""What the diagnostic commands and stages report is what happened."""

import os
import shutil
import socket
import ssl

import psycopg

from support.errors import BAD_VALUE, fails_with
from support.monitoring import INTERRUPTED, await_operation, endless_read

NOT_SUPPORTED = 115


def test_top_and_latency_statistics_count_each_collections_commands(client, db):
    db.c.insert_many([{}, {}, {}])
    db.other.insert_one({})
    list(db.c.find(batch_size=2))
    db.c.delete_many({})
    totals = client.admin.command("top")["totals"][f"{db.name}.c"]
    counts = {kind: figures["count"] for kind, figures in totals.items() if figures["count"]}
    assert counts == dict(
        total=4, readLock=2, writeLock=2, insert=1, queries=1, getmore=1, remove=1
    )
    assert totals["total"]["time"] == totals["readLock"]["time"] + totals["writeLock"]["time"] > 0

    (stats,) = db.c.aggregate([{"$collStats": {"latencyStats": {"histograms": True}}}])
    writes = stats["latencyStats"]["writes"]
    assert writes["ops"] == sum(bucket["count"] for bucket in writes["histogram"]) == 2
    assert writes["latency"] == totals["writeLock"]["time"]

    db.c.drop()
    db["x" * 1000].find_one()
    names = client.admin.command("top")["totals"]
    assert [name for name in names if name.startswith(db.name)] == [f"{db.name}.other"]


def test_server_status_counts_documents_and_errors(near):
    def figures():
        status = near.admin.command("serverStatus", network=0)
        assert "network" not in status
        return status["metrics"]["document"] | {"errors": status["asserts"]["user"]}

    c = near.counted.c
    before = figures()
    c.insert_many([{"n": n} for n in range(5)])
    c.update_many({"n": {"$lt": 3}}, {"$set": {"low": True}})
    c.find_one_and_delete({"n": 0})
    list(c.find(batch_size=3))
    with fails_with(BAD_VALUE):
        c.find_one({"$bad": 1})
    grown = {name: count - before[name] for name, count in figures().items()}
    assert grown == dict(inserted=5, updated=3, deleted=1, returned=4, errors=1)


def test_host_info_agrees_with_the_machine(client):
    info = client.admin.command("hostInfo")
    assert info["system"]["hostname"] == socket.gethostname()
    assert info["system"]["numCores"] == os.cpu_count()
    assert info["extra"]["kernelVersion"] == os.uname().release


def test_sessions_are_listed_from_their_first_use_to_their_end(client, db):
    def listed():
        return [row["_id"]["id"] for row in db.aggregate([{"$listLocalSessions": {}}])]

    session = client.admin.command("startSession")["id"]
    assert session["id"] in listed()
    client.admin.command("endSessions", [session])
    assert session["id"] not in listed()
    with client.start_session() as used:
        db.c.find_one(session=used)
        stored = client.config.system.sessions.aggregate([{"$listSessions": {}}])
        assert used.session_id["id"] in [row["_id"]["id"] for row in stored]


def test_killing_a_session_interrupts_its_command(client, db, background):
    with client.start_session() as session:
        read = background.submit(db.command, endless_read("of a session"), session=session)
        client.admin.command("killSessions", [await_operation(client, "of a session")["lsid"]])
        with fails_with(INTERRUPTED):
            read.result(60)


def test_idle_cursors_and_transactions_are_listed(near):
    def idle():
        stages = [{"$currentOp": {"idleCursors": True}}, {"$match": {"type": {"$ne": "op"}}}]
        return {row["type"]: row for row in near.admin.aggregate(stages)}

    c = near.idle.c
    c.insert_many([{}, {}, {}])
    with near.start_session() as session, c.find(batch_size=2) as cursor:
        next(cursor)
        session.start_transaction()
        c.insert_one({}, session=session)
        rows = idle()
        assert rows["idleSession"]["lsid"] == session.session_id
        assert rows["idleCursor"]["cursor"]["cursorId"] == cursor.cursor_id
        assert rows["idleCursor"]["cursor"]["nDocsReturned"] == 2
        assert near.admin.command("connPoolStats")["pools"]["transactions"]["poolInUse"] == 1
    assert idle() == {}


def test_list_catalog_has_options_indexes_and_views(client, db):
    db.create_collection("c", capped=True, size=4096).create_index("a")
    db.create_collection("v", viewOn="c", pipeline=[])
    stages = [{"$listCatalog": {}}, {"$match": {"db": db.name}}]
    collection, view = client.admin.aggregate(stages)
    assert collection["md"]["options"]["capped"]
    assert [index["spec"]["name"] for index in collection["md"]["indexes"]] == ["_id_", "a_1"]
    assert (view["type"], view["viewOn"]) == ("view", "c")
    assert list(db.c.aggregate(stages)) == [collection]


def test_dropping_connections_closes_the_idle_ones_to_that_host(near, near_server):
    near.pooled.c.insert_one({})
    with near.start_session() as session:
        session.with_transaction(lambda _: near.pooled.c.find_one(session=session))
    with psycopg.connect(near_server.postgres) as postgres:
        peer = f"{postgres.info.host}:{postgres.info.port}"

    def idle_after_dropping(host):
        near.admin.command("dropConnections", hostAndPort=[host])
        return near.admin.command("connPoolStats")["pools"]["transactions"]["poolAvailable"]

    assert idle_after_dropping("elsewhere.invalid:5432") > 0
    assert idle_after_dropping(peer) == 0
    assert near.pooled.c.count_documents({}) == 1


def test_the_shells_log_level_is_the_servers(near):
    near.admin.command("setParameter", logComponentVerbosity={"verbosity": 2})
    with fails_with(BAD_VALUE, "no components"):
        near.admin.command("setParameter", logComponentVerbosity={"query": {"verbosity": 1}})
    assert near.admin.command("setParameter", logLevel=0)["was"] == 2


def test_rotating_the_log_starts_a_new_file(start_server, tmp_path):
    log = tmp_path / "log"
    admin = start_server(prefix=["sh", "-c", 'exec "$@" 2>>"$0"', log]).client().admin
    old = log.rename(tmp_path / "old")
    admin.command("logRotate")
    assert "listening" in old.read_text()
    assert "anew" in log.read_text() and "anew" not in old.read_text()


def test_rotated_certificates_are_for_new_connections(start_server, pem, tmp_path):
    file = shutil.copy(pem("server"), tmp_path / "server.pem")
    server = start_server("--tls-certificate", file)
    admin = server.client(tlsCAFile=pem("ca"), maxPoolSize=1).admin

    def is_shown(name):
        with open(pem(name)) as text:
            return ssl.get_server_certificate(("127.0.0.1", server.port)) in text.read()

    file.write_text("not a certificate")
    with fails_with(BAD_VALUE, "server.pem"):
        admin.command("rotateCertificates")
    assert is_shown("server")
    shutil.copy(pem("app"), file)
    admin.command("rotateCertificates")
    assert is_shown("app")
    assert admin.command("ping")["ok"]


def test_a_command_that_shale_lacks_says_why(db):
    with fails_with(NOT_SUPPORTED, "JavaScript"):
        db.command("mapReduce", "c")


def test_hello_shows_the_label_that_a_tool_has_set(near):
    name = "automationServiceDescriptor"
    assert near.admin.command("setParameter", **{name: "blue"})["was"] == ""
    for code, label in [(14, 1), (15, "x" * 65)]:
        with fails_with(code):
            near.admin.command("setParameter", **{name: label})
    assert near.admin.command("hello")[name] == "blue"
    near.admin.command("setParameter", **{name: ""})
    assert name not in near.admin.command("hello")


def test_admin_is_not_listed_as_empty(client):
    assert client.admin["system.version"].find_one()
    assert "admin" in [entry["name"] for entry in client.list_databases(filter={"empty": False})]
