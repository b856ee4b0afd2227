"""`shale map`, `shale export` and mongosh on mapped tables."""

import json

import pytest
from bson import json_util

from support.files import Files
from support.manual import blocks_of
from support.node import run_mongosh
from support.postgres import query
from support.process import ROOT
from support.shop import ORDERS, TABLES, orders_mapping


@pytest.fixture
def files(server, db, tmp_path):
    return Files(server.uri, db, tmp_path)


def test_map_proposes_what_can_be_edited_and_applied(files, db, schema, sql):
    sql(TABLES)
    proposal = files.run("map", f"{schema}.orders").stdout.replace('"orderLine"', '"lines"')
    assert json.loads(proposal) == {"create": "orders", "mapping": orders_mapping(schema)}
    assert db.list_collection_names() == []
    files.run("map", "--apply", files.write("orders.json", proposal))
    assert list(db.orders.find()) == ORDERS


def test_map_follows_composite_and_circular_keys(files, db, schema, sql):
    sql("""
        CREATE TABLE unit (org text, unit_no integer, parent_no integer, PRIMARY KEY (org, unit_no),
                           FOREIGN KEY (org, parent_no) REFERENCES unit);
        CREATE TABLE log (org text, unit_no integer, "a.b" text, data json,
                          FOREIGN KEY (org, unit_no) REFERENCES unit);
        INSERT INTO unit VALUES ('x', 1, NULL), ('x', 2, 1);
        INSERT INTO log VALUES ('x', 2, 'z', NULL), ('x', 2, 'y', '1');
    """)
    proposal = files.run("map", "--schema", schema, "unit").stdout
    files.run("map", "--apply", files.write("unit.json", proposal))
    assert db.unit.find_one({"_id": {"org": "x", "unitNo": 2}}) == {
        "_id": {"org": "x", "unitNo": 2},
        "unit": {"org": "x", "unitNo": 1},
        "parentNo": 1,
        "log": [{"aB": "y", "data": 1}, {"aB": "z"}],
        "unit2": [],
    }


def test_map_says_what_it_lacks(files, schema, sql):
    sql("CREATE VIEW v AS SELECT 1 AS n")
    assert "no primary key" in files.run("map", f"{schema}.v", status=1).stderr
    assert json.loads(files.run("map", "--key", "n", f"{schema}.v").stdout)["mapping"]["key"] == "n"
    assert "public.absent" in files.run("map", "absent", status=1).stderr
    other = files.write("drop.json", '{"dropDatabase": 1}')
    assert "expected {create" in files.run("map", "--apply", other, status=1).stderr


def test_export_writes_the_documents(files, orders):
    lines = files.export("orders").stdout.splitlines()
    assert [json_util.loads(line) for line in lines] == ORDERS
    table = files.export("orders", "--format", "csv", "--fields", "_id,billTo.city").stdout
    assert table.split() == ["_id,billTo.city", "1,Oslo", "2,Lyon", "3,"]


def test_a_dump_holds_the_mapping(files, db, orders):
    files.run("export", "--format", "dump", "--out", "dump")
    orders.drop()
    files.run("import", f"dump/{db.name}")
    assert "mapping" in orders.options()
    assert list(orders.find()) == ORDERS


def test_mongosh_creates_and_reads_it(server, db, schema, sql, tmp_path):
    sql(TABLES)
    typed = f"""
        db.createCollection("orders", {{mapping: {json.dumps(orders_mapping(schema))}}})
        db.orders.find({{"lines.sku": "ink"}})
        show collections
    """
    output = run_mongosh(f"{server.uri}/{db.name}", typed, tmp_path)
    assert "Error" not in output
    assert "billTo: { id: 1, city: 'Oslo', zipCode: '0150' }" in output
    assert "{ lineNo: 2, sku: 'ink', price: Decimal128('4.50') }" in output
    assert "[view]" in output


def test_map_makes_the_root_and_the_tables_that_it_owns_writable(files, db, schema, sql):
    sql(TABLES)
    sql("""
        CREATE TABLE remark (id serial PRIMARY KEY, body text,
                             order_id integer REFERENCES orders ON DELETE CASCADE);
        CREATE TABLE refund (id serial PRIMARY KEY, order_id integer REFERENCES orders);
        CREATE TABLE promotion (code text, order_id integer REFERENCES orders,
                                PRIMARY KEY (code, order_id));
    """)
    run = files.run("map", "--writable", f"{schema}.orders")
    assert "refund (table refund) is read-only" in run.stderr
    assert "remark (table remark) is writable" in run.stderr
    proposal = run.stdout
    mapping = json.loads(proposal)["mapping"]
    children = {name: spec for name, spec in mapping["fields"].items() if isinstance(spec, dict)}
    assert {name: spec.get("writable", False) for name, spec in children.items()} == {
        "billTo": False,
        "orderLine": True,
        "promotion": False,
        "refund": False,
        "remark": True,
    }
    assert not any("order" in spec for spec in children.values())
    files.run("map", "--apply", files.write("orders.json", proposal))
    db.orders.update_one({"_id": 3}, {"$push": {"remark": {"body": "late"}}})
    assert sql("SELECT * FROM remark") == [(1, "late", 3)]


def test_the_example_of_the_manual_gives_what_it_shows(
    start_server, new_postgres_database, tmp_path
):
    blocks = blocks_of(ROOT / "docs/mapped-tables.md")
    (_, tables), (_, typed), (_, shown) = blocks[:3]
    server = start_server(postgres=new_postgres_database())
    query(server.postgres, tables)
    printed = run_mongosh(f"{server.uri}/shop", typed, tmp_path)
    assert "".join(shown.split()) in "".join(printed.split()), printed
