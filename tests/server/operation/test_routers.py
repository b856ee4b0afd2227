"""Several servers that a driver takes for mongos routers."""

import pytest
from pymongo import MongoClient, monitoring

from support.process import wait_until


class Destinations(monitoring.CommandListener):
    """The port that each command was last sent to."""

    def __init__(self):
        self.ports = {}

    def started(self, event):
        self.ports[event.command_name] = event.connection_id[1]

    def succeeded(self, event):
        pass

    failed = succeeded


@pytest.fixture
def routers(start_server):
    return {router.port: router for router in (start_server("--router") for _ in range(2))}


@pytest.fixture
def sent():
    return Destinations()


@pytest.fixture
def spread(routers, sent):
    hosts = [f"127.0.0.1:{port}" for port in routers]
    with MongoClient(hosts, event_listeners=[sent], localThresholdMS=10_000) as client:
        wait_until(lambda: len(client.nodes) == 2, "the driver knows both")
        yield client


def test_a_driver_spreads_its_commands_and_reads_its_writes(routers, spread, sent, db):
    assert spread.is_mongos
    c = spread[db.name].c
    pairs = set()
    for n in range(100):
        c.insert_one({"_id": n, f"key{n % 10}": n})
        assert c.find_one({f"key{n % 10}": n})["_id"] == n
        pairs.add((sent.ports["insert"], sent.ports["find"]))
    assert len(pairs) == 4
    assert len(list(c.find(batch_size=7))) == 100


@pytest.mark.parametrize("ending", ["kill", "stop"])
def test_writes_go_on_and_apply_once_when_a_router_goes(routers, spread, db, background, ending):
    db.c.insert_many({"_id": writer, "n": 0} for writer in range(4))
    victim = next(iter(routers.values()))

    def increment(writer):
        done = after = 0
        while after < 20:
            spread[db.name].c.update_one({"_id": writer}, {"$inc": {"n": 1}})
            done += 1
            after += victim.process.returncode is not None
        return done

    writers = [background.submit(increment, writer) for writer in range(4)]
    wait_until(lambda: db.c.count_documents({"n": {"$gt": 20}}) == 4, "all are writing")
    getattr(victim, ending)()
    assert [writer.result() for writer in writers] == [doc["n"] for doc in db.c.find()]


def test_a_transaction_whose_router_dies_runs_again_on_the_other(routers, spread, sent, db):
    db.c.insert_one({"_id": 1, "n": 0})
    used = []

    def work(session):
        spread[db.name].c.update_one({"_id": 1}, {"$inc": {"n": 1}}, session=session)
        used.append(sent.ports["update"])
        if len(used) == 1:
            routers[used[0]].kill()

    with spread.start_session() as session:
        session.with_transaction(work)
    assert sorted(used) == sorted(routers)
    assert db.c.find_one()["n"] == 1


def test_a_change_stream_resumes_on_the_other(routers, spread, sent, db):
    with spread[db.name].c.watch() as stream:
        db.c.insert_one({"_id": 1})
        assert next(stream)["documentKey"] == {"_id": 1}
        routers[sent.ports["aggregate"]].kill()
        db.c.insert_one({"_id": 2})
        assert next(stream)["documentKey"] == {"_id": 2}
