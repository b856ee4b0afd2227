"""Libraries of the Node world, unmodified. The programs in applications/ hold most assertions."""

import json
import re

import pytest

from support.node import CLIENTS, run_node
from support.writable_shop import TABLES, shop_mapping

APPLICATIONS = CLIENTS / "applications"


def run_program(server, db, tmp_path, program):
    script = APPLICATIONS / f"{program}.js"
    # Agenda leaves timers behind when it stops.
    flags = ["--test-reporter=tap", "--test-force-exit"]
    report = run_node(*flags, script, server.uri, db.name, home=tmp_path)
    assert re.search(r"^# pass [1-9]\d*\n# fail 0\n# cancelled 0$", report, re.MULTILINE), report


@pytest.mark.parametrize("program", ["mongoose", "sessions", "agenda"])
def test_program(server, db, tmp_path, program):
    run_program(server, db, tmp_path, program)


def test_mongoose_writes_through_mapped_tables(server, db, sql, tmp_path):
    schema = f"{db.name}_sql"
    sql(f"CREATE SCHEMA {schema}; SET search_path = {schema}; {TABLES}")
    orders = shop_mapping(schema)
    db.create_collection(
        "customer", mapping=orders | {"table": "customer", "fields": {"name": "name"}}
    )
    orders["fields"]["customer"] = "customer_id"
    db.create_collection("orders", mapping=orders)
    run_program(server, db, tmp_path, "mongoose-mapped")
    sql(f"DROP SCHEMA {schema} CASCADE")


def test_migrate_mongo_goes_up_and_down(server, db, tmp_path):
    settings = {
        "mongodb": {"url": server.uri, "databaseName": db.name},
        "migrationsDir": str(APPLICATIONS / "migrations"),
        "changelogCollectionName": "changelog",
        "lockCollectionName": "changelog_lock",
        "lockTtl": 60,
        "moduleSystem": "esm",
    }
    config = tmp_path / "config.cjs"
    config.write_text(f"module.exports = {json.dumps(settings)}")

    def migrate(*words):
        program = CLIENTS / "node_modules/.bin/migrate-mongo"
        run_node(program, *words, "--file", config, home=tmp_path)

    people = [
        {"_id": 1, "name": "Ada Ames", "town": "Oslo"},
        {"_id": 2, "name": "Ben Berg", "town": "Oslo"},
    ]
    db.people.insert_many(people)

    migrate("up")
    assert db.changelog.count_documents({}) == 3
    assert list(db.members.find({"name.last": "Berg"})) == [
        {"_id": 2, "name": {"first": "Ben", "last": "Berg"}, "address": {"town": "Oslo"}}
    ]
    assert db.members.index_information()["name.last_1"]["unique"]
    assert list(db.towns.find()) == [{"_id": "Oslo", "count": 2}]

    migrate("down", "--block")
    assert list(db.people.find()) == people
    assert sorted(db.list_collection_names()) == ["changelog", "changelog_lock", "people"]
    assert db.changelog.count_documents({}) == 0
