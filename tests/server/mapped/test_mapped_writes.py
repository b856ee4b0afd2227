"""Documents that are written through a mapping, and the rows that come of them."""

import random
import uuid

import pytest
from bson import Binary, Int64
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from pymongo import DeleteOne, InsertOne, ReplaceOne, ReturnDocument, UpdateMany, UpdateOne
from pymongo.errors import BulkWriteError, DuplicateKeyError, WriteError

from support.errors import BAD_VALUE, UNAUTHORIZED, fails_with
from support.postgres import query
from support.scripts import WORLD_TEXTS
from support.traffic import round_trips
from support.transactions import begin
from support.wire import Wire
from support.writable_shop import TABLES, child, columns, shop_mapping

TYPE_MISMATCH = 14
IMMUTABLE = 66
INVALID = 121
IS_A_VIEW = 166
UNFIT = 182
DUPLICATE = 11000
LINES = "SELECT id, place, sku, memo FROM line ORDER BY order_id, place"
VERSIONS = "SELECT -id, xmin::text FROM orders UNION ALL SELECT id, xmin::text FROM line"


def skus(collection, key=1):
    return [line["sku"] for line in collection.find_one(key)["lines"]]


def test_an_insert_takes_defaults_and_passes_new_keys_down(shop, sql):
    lines = [{"sku": "b"}, {"sku": "a", "qty": 4}]
    shop.insert_one({"_id": None, "lines": lines, "customer": {"id": 2}})
    assert shop.find_one(100) == {
        "_id": 100,
        "visits": 0,
        "customer": {"id": 2, "name": "李"},
        "lines": [{"id": 100, "sku": "b", "qty": 1}, {"id": 101, "sku": "a", "qty": 4}],
    }
    shop.database.command("insert", "shop", documents=[{"note": "'; --"}])
    assert sql("SELECT note FROM orders WHERE id = 101") == [("'; --",)]
    with fails_with(TYPE_MISMATCH, "or null for the column's default"):
        shop.insert_one({"note": "a driver's own _id"})


def test_only_the_rows_and_columns_that_differ_are_written(shop, sql):
    sql("""CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE $$no$$; END';
           CREATE TRIGGER t BEFORE UPDATE OF sku, place ON line EXECUTE FUNCTION refuse()""")
    before = set(sql(VERSIONS))
    document = shop.find_one(1)
    assert shop.replace_one({"_id": 1}, document).modified_count == 0
    document["lines"][1]["qty"] = 9
    assert shop.replace_one({"_id": 1}, document).modified_count == 1
    assert [row for row, _ in set(sql(VERSIONS)) - before] == [2]
    assert sql("SELECT qty, memo FROM line WHERE id = 2") == [(9, "second")]


def test_every_operator_gives_what_it_gives_in_a_collection(db, shop):
    db.plain.insert_many(shop.find())
    new = {"id": 7, "sku": "cap", "qty": 5}
    for update, options in [
        ({"$set": {"note": "x"}, "$inc": {"visits": 2}}, {}),
        ({"$mul": {"visits": 3}, "$max": {"lines.0.qty": 8}, "$min": {"lines.2.qty": 2}}, {}),
        ({"$bit": {"visits": {"or": 1}}, "$rename": {"note": "code"}}, {}),
        ({"$push": {"lines": {"$each": [new], "$position": 1}}}, {}),
        ({"$addToSet": {"lines": new}}, {}),
        ({"$inc": {"lines.$[big].qty": 1}}, {"array_filters": [{"big.qty": {"$gt": 4}}]}),
        ({"$push": {"lines": {"$each": [], "$sort": {"sku": 1}}}}, {}),
        ({"$pull": {"lines": {"sku": "ink"}}, "$unset": {"code": 1, "customer": 1}}, {}),
        ([{"$set": {"lines": {"$reverseArray": "$lines"}, "visits": {"$size": "$lines"}}}], {}),
        ({"$pop": {"lines": -1}}, {}),
    ]:
        results = [c.update_one({"_id": 1}, update, **options) for c in (shop, db.plain)]
        assert results[0].raw_result == results[1].raw_result
        assert shop.find_one(1) == db.plain.find_one(1), update


def test_bulk_writes_upserts_and_find_and_modify(shop, sql):
    with pytest.raises(BulkWriteError) as caught:
        shop.bulk_write(
            [
                InsertOne({"_id": 3}),
                InsertOne({"_id": 4, "code": "a"}),
                InsertOne({"_id": 5}),
                UpdateMany({"visits": 0}, {"$inc": {"visits": 1}}),
                UpdateOne({"code": "new"}, {"$push": {"lines": {"sku": "x"}}}, upsert=True),
                ReplaceOne({"_id": 6}, {"note": "made"}, upsert=True),
                DeleteOne({"lines.sku": "pen"}),
            ],
            ordered=False,
        )
    result = caught.value.details
    assert [(error["index"], error["code"]) for error in result["writeErrors"]] == [(1, DUPLICATE)]
    assert (result["nInserted"], result["nModified"], result["nRemoved"]) == (2, 4, 1)
    assert [upsert["_id"] for upsert in result["upserted"]] == [100, 6]
    assert sql("SELECT order_id, sku FROM line") == [(100, "x")]

    made = shop.find_one_and_update(
        {"code": "z"}, {"$set": {"note": "n"}}, upsert=True, return_document=ReturnDocument.AFTER
    )
    assert made == {"_id": 101, "code": "z", "note": "n", "visits": 0, "lines": []}
    assert shop.find_one_and_delete({}, sort=[("_id", -1)]) == made
    assert shop.delete_many({}).deleted_count == 5
    assert sql("SELECT count(*) FROM customer") == [(2,)]


def test_a_reorder_keeps_rows_under_a_unique_order_column(shop, sql):
    sql("CREATE TABLE shipment (line_id integer REFERENCES line); INSERT INTO shipment VALUES (1)")
    pen, ink, pad = shop.find_one(1)["lines"]
    shop.update_one({"_id": 1}, {"$set": {"lines": [pad, {"sku": "new"}, ink, pen]}})
    assert sql(LINES) == [
        (3, 1, "pad", "third"),
        (100, 2, "new", None),
        (2, 3, "ink", "second"),
        (1, 4, "pen", "first"),
    ]
    shop.update_one({"_id": 1}, [{"$set": {"lines": {"$reverseArray": "$lines"}}}])
    assert skus(shop) == ["pen", "ink", "new", "pad"]
    with fails_with(INVALID, "shipment_line_id_fkey"):
        shop.update_one({"_id": 1}, {"$pop": {"lines": -1}})


@pytest.mark.parametrize("direction", [1, -1])
def test_elements_whose_key_is_their_hidden_number_keep_their_rows(mapped, sql, direction):
    sql("""CREATE TABLE list (id integer PRIMARY KEY);
           CREATE TABLE item (list integer REFERENCES list, n integer, sku text, memo text,
                              PRIMARY KEY (list, n))""")
    items = child("item", {"list": "id"}, "sku", order={"n": direction})
    lists = mapped("list", writable=True, fields={"lines": items})
    lists.insert_one({"_id": 1, "lines": [{"sku": sku} for sku in "abc"]})
    sql("UPDATE item SET memo = sku")
    lists.update_one({}, {"$set": {"lines.1.sku": "B"}})
    lists.update_one({}, {"$set": {"lines": [{"sku": sku} for sku in "cBaz"]}})
    lists.update_one({}, {"$pop": {"lines": -1}})
    assert skus(lists) == list("Baz")
    assert dict(sql("SELECT sku, memo FROM item")) == {"B": "b", "a": "a", "z": None}


def test_an_order_that_fields_decide_cannot_be_overruled(mapped, sql):
    sql(TABLES)
    lines = child("line", {"order_id": "id"}, "id", "place", "sku", order={"place": 1})
    orders = mapped("orders", writable=True, fields={"lines": lines})
    with fails_with(BAD_VALUE, "'lines': its elements would be read in another order"):
        orders.update_one({"_id": 1}, [{"$set": {"lines": {"$reverseArray": "$lines"}}}])
    first = {"$each": [{"place": 9, "sku": "x"}], "$position": 0}
    with fails_with(BAD_VALUE, "another order"):
        orders.update_one({"_id": 1}, {"$push": {"lines": first}})
    assert skus(orders) == ["pen", "ink", "pad"]
    orders.update_one({"_id": 1}, {"$set": {"lines.0.place": 3, "lines.2.place": 1}})
    assert skus(orders) == ["pad", "ink", "pen"]


def test_a_reference_is_pointed_elsewhere_and_never_changed(shop, sql):
    shop.update_one({"_id": 1}, {"$set": {"customer.id": 2}})
    shop.update_one({"_id": 2}, {"$set": {"customer": {"id": 1, "name": "Åse"}}})
    for code, path, update in [
        (IMMUTABLE, "'customer.name'", {"$set": {"customer.name": "x"}}),
        (IMMUTABLE, "'customer.name'", {"$unset": {"customer.name": 1}}),
        (IMMUTABLE, "'customer.name'", {"$set": {"customer": {"id": 1, "name": "x"}}}),
        (IMMUTABLE, "'customer.name'", {"$set": {"customer": {"id": 1, "name": "李"}}}),
        (IMMUTABLE, "'customer.name'", {"$set": {"customer.id": 1, "customer.name": "李"}}),
        (IMMUTABLE, "'customer.name'", [{"$unset": "customer.name"}]),
        (BAD_VALUE, "that row's key", {"$set": {"customer": {}}}),
        (INVALID, "known_customer", {"$set": {"customer": {"id": 9}}}),
    ]:
        with fails_with(code, path):
            shop.update_one({"_id": 1}, update)
    sql("ALTER TABLE orders DROP CONSTRAINT known_customer")
    with fails_with(INVALID, "no row of"):
        shop.update_one({"_id": 1}, {"$set": {"customer": {"id": 9}}})
    assert sql("SELECT customer_id FROM orders ORDER BY id") == [(2,), (1,)]
    shop.delete_many({})
    assert sql("SELECT * FROM customer ORDER BY id") == [(1, "Åse"), (2, "李")]


def test_an_array_that_is_not_writable_stays_as_it_is(mapped, sql):
    sql(TABLES)
    lines = child("line", {"order_id": "id"}, "sku", writable=False)
    orders = mapped("orders", writable=True, fields={"note": "note", "lines": lines})
    assert orders.replace_one({"_id": 1}, orders.find_one(1) | {"note": "x"}).modified_count == 1
    for update in [{"$pop": {"lines": 1}}, {"$set": {"lines.0.sku": "x"}}]:
        with fails_with(IMMUTABLE, "not writable"):
            orders.update_one({"_id": 1}, update)
    with fails_with(IMMUTABLE, "not writable"):
        orders.update_one({"_id": 1}, [{"$unset": "lines.sku"}])
    with fails_with(INVALID, "cannot delete a document of"):
        orders.delete_one({"_id": 1})


def test_a_writable_subdocument_comes_first_and_goes_last_and_may_be_shared(mapped, sql):
    sql("""CREATE TABLE address (id serial PRIMARY KEY, visits integer);
           CREATE TABLE person (id integer PRIMARY KEY, home integer REFERENCES address);
           CREATE TABLE badge (person integer PRIMARY KEY REFERENCES person, label text)""")
    home = child("address", {"id": "home"}, "visits", array=False)
    badge = child("badge", {"person": "id"}, "label", array=False)
    people = mapped("person", writable=True, fields={"home": home, "badge": badge})
    people.insert_one({"_id": 1, "home": {"visits": 0}, "badge": {"label": "x"}})
    sql("INSERT INTO person VALUES (2, 1)")
    people.update_many({}, {"$inc": {"home.visits": 1}})
    people.delete_one({"_id": 1})
    assert (sql("TABLE address"), sql("TABLE badge")) == ([(1, 2)], [])
    people.update_one({}, {"$unset": {"home": 1}})
    assert (sql("TABLE address"), sql("TABLE person")) == ([], [(2, None)])


def test_compound_keys_nested_arrays_and_a_table_between_two(mapped, sql):
    sql("""
        CREATE TABLE tag (id integer PRIMARY KEY, name text);
        INSERT INTO tag VALUES (1, 'a'), (2, 'b');
        CREATE TABLE post (org text, no integer, title text, PRIMARY KEY (org, no));
        CREATE TABLE part (id serial PRIMARY KEY, org text, no integer,
                           FOREIGN KEY (org, no) REFERENCES post);
        CREATE TABLE word (id integer PRIMARY KEY, part integer REFERENCES part);
        CREATE TABLE tagged (part integer REFERENCES part, tag integer REFERENCES tag,
                             PRIMARY KEY (part, tag))""")
    tag = {"table": "tag", "on": {"id": "tag"}, "fields": columns("id", "name")}
    inner = {
        "id": "id",
        "words": child("word", {"part": "id"}, "id"),
        "tags": child("tagged", {"part": "id"}, fields={"tag": tag}),
    }
    parts = child("part", columns("org", "no"), fields=inner)
    posts = mapped("post", writable=True, fields={"title": "title", "parts": parts})
    key = {"org": "é", "no": 1}
    posts.insert_one(
        {"_id": key, "parts": [{"tags": [{"tag": {"id": 2}}], "words": [{"id": 5}]}, {}]}
    )
    posts.update_one({"_id": key}, {"$push": {"parts.0.tags": {"tag": {"id": 1}}}})
    assert posts.update_one({"_id": key}, {"$set": {"title": "t"}}).modified_count == 1
    assert (
        posts.update_one({"_id": {"no": 1, "org": "é"}}, {"$set": {"title": "u"}}).matched_count
        == 0
    )
    assert [entry["tag"]["name"] for entry in posts.find_one()["parts"][0]["tags"]] == ["a", "b"]
    sql("INSERT INTO tag VALUES (3, 'c')")
    posts.update_one({}, {"$set": {"parts.0.tags.1.tag.id": 3}})
    assert sql("SELECT tag FROM tagged ORDER BY tag") == [(1,), (3,)]
    with fails_with(BAD_VALUE, "cannot move to another parent"):
        posts.update_one({}, {"$set": {"parts.0.words": [], "parts.1.words": [{"id": 5}]}})
    with pytest.raises(DuplicateKeyError) as caught:
        posts.insert_one({"_id": key})
    assert caught.value.details["keyValue"] == {"_id.org": "é", "_id.no": 1}
    assert posts.delete_one({"_id": key}).deleted_count == 1
    assert sql("SELECT (SELECT count(*) FROM part), (SELECT count(*) FROM tag)") == [(0, 3)]


def test_a_refusal_names_its_cause_and_changes_nothing(shop, sql):
    before = sql(VERSIONS)
    for code, mentioning, fields in [
        (BAD_VALUE, "'lines.1.colour'", {"lines.1.colour": "red"}),
        (TYPE_MISMATCH, "'lines.3'", {"lines.3": 5}),
        (INVALID, "some_qty", {"lines.2.qty": 0}),
        (INVALID, '"sku"', {"lines.2.sku": None}),
        (DUPLICATE, "line_pkey", {"lines.3": {"id": 1, "sku": "again"}}),
    ]:
        with fails_with(code, mentioning):
            shop.update_one({"_id": 1}, {"$set": {"note": "x", "lines.0.qty": 7} | fields})
    with pytest.raises(DuplicateKeyError) as duplicate:
        shop.update_one({"_id": 1}, {"$set": {"code": "b"}})
    assert duplicate.value.details["keyValue"] == {"code": "b"}
    with pytest.raises(WriteError) as invalid:
        shop.insert_one({"_id": 9, "lines": [{"sku": "x", "qty": -1}]})
    assert invalid.value.details["errInfo"]["constraint"] == "some_qty"
    assert sql(VERSIONS) == before


def test_triggers_and_generated_columns_apply(db, mapped, sql):
    sql(TABLES)
    sql("""
        ALTER TABLE orders ADD twice integer GENERATED ALWAYS AS (visits * 2) STORED;
        CREATE FUNCTION count_line() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          IF NEW.sku = 'skip' THEN RETURN NULL; END IF;
          IF NEW.sku = 'bad' THEN RAISE 'not sold here'; END IF;
          UPDATE orders SET visits = visits + 10 WHERE id = NEW.order_id;
          NEW.sku := upper(NEW.sku);
          RETURN NEW;
        END $$;
        CREATE TRIGGER t BEFORE INSERT ON line FOR EACH ROW EXECUTE FUNCTION count_line()""")
    lines = child("line", {"order_id": "id"}, "id", "sku", order={"place": 1})
    orders = mapped("orders", writable=True, fields=columns("visits", "twice") | {"lines": lines})
    update = {"$inc": {"visits": 1}, "$push": {"lines": {"sku": "x"}}}
    after = orders.find_one_and_update({"_id": 2}, update, return_document=ReturnDocument.AFTER)
    assert after == {"_id": 2, "visits": 11, "twice": 22, "lines": [{"id": 100, "sku": "X"}]}
    for sku, mentioning in [("skip", "kept the row from being written"), ("bad", "not sold here")]:
        with fails_with(INVALID, mentioning):
            orders.update_one({"_id": 2}, update | {"$push": {"lines": {"sku": sku}}})
    for change in [{"$set": {"twice": 1}}, {"$unset": {"twice": 1}}]:
        with fails_with(IMMUTABLE, "'twice'"):
            orders.update_one({"_id": 2}, change)
    assert orders.find_one(2) == after


def test_deferred_constraints_and_triggers_run_at_the_commit(client, mapped, sql):
    sql("""
        CREATE TABLE node (id integer PRIMARY KEY, name text UNIQUE INITIALLY DEFERRED,
                           next integer CONSTRAINT has_next REFERENCES node INITIALLY DEFERRED);
        CREATE TABLE audit (id integer);
        CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql
          AS 'BEGIN INSERT INTO audit VALUES (NEW.id); RETURN NULL; END';
        CREATE CONSTRAINT TRIGGER t AFTER INSERT ON node INITIALLY DEFERRED
          FOR EACH ROW EXECUTE FUNCTION note()""")
    nodes = mapped("node", "name", "next", writable=True)
    with fails_with(INVALID, "has_next"):
        nodes.insert_one({"_id": 1, "next": 2})
    with begin(client) as session:
        ring = [{"_id": 1, "name": "a", "next": 2}, {"_id": 2, "next": 1}]
        nodes.insert_many(ring, session=session)
        session.commit_transaction()
    with fails_with(DUPLICATE, '{ name: "a" }'):
        nodes.update_one({"_id": 2}, {"$set": {"name": "a"}})
    with begin(client) as session, fails_with(INVALID, "has_next"):
        nodes.delete_one({"_id": 1}, session=session)
        session.commit_transaction()
    assert (list(nodes.find()), sql("TABLE audit")) == (ring, [(1,), (2,)])


def test_a_transaction_spans_mapped_tables_and_collections(client, db, shop, sql):
    db.log.insert_one({"_id": 0})
    for ending, expected in [("abort", 0), ("commit", 1)]:
        with begin(client) as session:
            shop.update_one({"_id": 2}, {"$push": {"lines": {"sku": "x"}}}, session=session)
            shop.update_one({"lines.sku": "x"}, {"$inc": {"lines.$.qty": 1}}, session=session)
            db.log.insert_one({"_id": 1}, session=session)
            assert sql("SELECT FROM line WHERE sku = 'x'") == []
            getattr(session, f"{ending}_transaction")()
        assert len(sql("SELECT FROM line WHERE sku = 'x' AND qty = 2")) == expected
        assert db.log.count_documents({"_id": 1}) == expected
    # This refusal comes after the rows have been written.
    with begin(client) as session:
        with fails_with(IMMUTABLE):
            wrong = {"customer": {"id": 2, "name": "x"}}
            shop.update_one({"_id": 1}, {"$set": wrong}, session=session)
        with fails_with(251):
            session.commit_transaction()


def test_a_retryable_write_applies_once(member, db, shop):
    session = {"lsid": {"id": Binary.from_uuid(uuid.uuid4())}}
    update = {"update": "shop", "updates": [{"q": {"_id": 2}, "u": {"$inc": {"visits": 1}}}]}
    push = {"findAndModify": "shop", "query": {"_id": 2}, "new": True}
    push["update"] = {"$push": {"lines": {"sku": "x"}}}
    insert = {"insert": "shop", "documents": [{"note": "a"}, {"note": "b"}]}
    with Wire(member.address[1]) as wire:
        for number, command in enumerate([update, push, insert], 1):
            sent = command | session | {"txnNumber": Int64(number)}
            replies = [wire.command(sent, db.name) for _ in range(2)]
            first, again = ([reply.get(key) for key in ("ok", "n", "value")] for reply in replies)
            assert first == again and first[0] == 1, replies
    assert (shop.find_one(2)["visits"], skus(shop, 2), shop.count_documents({})) == (1, ["x"], 4)


def test_a_plain_update_by_id_is_one_round_trip_and_any_other_two(client, shop):
    for update, expected in [
        ({"$inc": {"visits": 1}}, 1),
        ({"$inc": {"lines.0.qty": 1}}, 1),
        ({"$inc": {"visits": 1, "lines.1.qty": 1}}, 1),
        ({"$mul": {"lines.0.qty": 2}}, 2),
    ]:
        shop.update_one({"_id": 1}, update)
        assert round_trips(client, lambda u=update: shop.update_one({"_id": 1}, u)) == expected


def test_writes_follow_a_migration(mapped, sql):
    sql("CREATE TABLE t (id integer PRIMARY KEY, n numeric(4, 2)); INSERT INTO t VALUES (1, 1)")
    t = mapped("t", "n", key="id", writable=True)
    t.update_one({"_id": 1}, {"$set": {"n": 2}})
    sql("ALTER TABLE t ALTER n TYPE numeric(4, 1)")
    with fails_with(BAD_VALUE, "exactly"):
        t.update_one({"_id": 1}, {"$set": {"n": 1.25}})
    sql("ALTER TABLE t ALTER n TYPE text")
    t.insert_one({"_id": 2, "n": "text"})
    sql("ALTER TABLE t DROP CONSTRAINT t_pkey; INSERT INTO t VALUES (2, 'twin')")
    with fails_with(UNFIT):
        t.update_one({"_id": 2}, {"$set": {"n": "both"}})
    assert sql("SELECT FROM t WHERE n = 'both'") == []


def test_create_says_what_a_table_lacks_for_writing(db, schema, mapped, sql):
    sql(TABLES + "CREATE VIEW v AS TABLE orders")
    with fails_with(UNFIT, "it is a view"):
        mapped("v", "note", key="id", writable=True)
    with fails_with(UNFIT, "'id' must be a field"):
        mapped("orders", writable=True, fields={"a": child("line", {"order_id": "id"}, "sku")})
    with fails_with(UNFIT, "unique index"):
        lines = child("line", {"order_id": "id"}, "sku", key="sku")
        mapped("orders", writable=True, fields={"lines": lines})
    db.create_collection("fixed", mapping=shop_mapping(schema, writable=False))
    with fails_with(IS_A_VIEW):
        db.fixed.update_one({}, {"$set": {"lines.0.qty": 2}})
    db.create_collection("open", mapping=shop_mapping(schema))
    listed = {entry["name"]: entry["info"]["readOnly"] for entry in db.list_collections()}
    assert listed == {"fixed": True, "open": False}


def test_a_reference_may_share_a_column_with_the_key_and_be_named_by_another(mapped, sql):
    sql("""CREATE TABLE depot (org integer, id integer, code text UNIQUE, PRIMARY KEY (org, id));
           CREATE TABLE van (org integer, id integer, depot integer, PRIMARY KEY (org, id));
           INSERT INTO depot VALUES (1, 1, 'ours'), (2, 1, 'theirs');
           INSERT INTO van VALUES (1, 1)""")
    depot = {"table": "depot", "key": "code", "on": {"org": "org", "id": "depot"}}
    vans = mapped("van", writable=True, fields={"depot": depot | {"fields": columns("code")}})
    with fails_with(IMMUTABLE, "'depot.code'"):
        vans.update_one({}, {"$set": {"depot.code": "theirs"}})
    vans.update_one({}, {"$set": {"depot.code": "ours"}})
    assert sql("TABLE van") == [(1, 1, 1)]
    vans.update_one({}, {"$unset": {"depot": 1}})
    assert sql("TABLE van") == [(1, 1, None)]


def test_random_arrays_read_back_as_they_were_given(shop, sql):
    sql("ALTER TABLE line ADD made serial")
    generator = random.Random(1)
    made = dict(sql("SELECT id, made FROM line"))
    for _ in range(60):
        keys = generator.sample(range(1, 9), generator.randint(0, 7))
        lines = [{"id": key, "sku": generator.choice(WORLD_TEXTS), "qty": 1} for key in keys]
        shop.update_one({"_id": 1}, {"$set": {"lines": lines}})
        assert shop.find_one(1)["lines"] == lines
        before, made = made, dict(sql("SELECT id, made FROM line"))
        assert all(made[key] == before[key] for key in made.keys() & before.keys())


def test_a_row_that_a_policy_keeps_from_being_locked_is_refused(
    start_server, new_postgres_database, db
):
    database = new_postgres_database()
    query(database, f"CREATE ROLE {db.name} LOGIN PASSWORD 'x'; {TABLES}")
    query(
        database,
        f"""GRANT CREATE ON DATABASE {conninfo_to_dict(database)["dbname"]} TO {db.name};
            GRANT SELECT, UPDATE ON customer, orders, line TO {db.name};
            ALTER TABLE line ENABLE ROW LEVEL SECURITY;
            CREATE POLICY reading ON line FOR SELECT USING (true);
            CREATE POLICY writing ON line FOR UPDATE USING (id <> 2)""",
    )
    client = start_server(postgres=make_conninfo(database, user=db.name, password="x")).client()
    shop = client.shop.create_collection("orders", mapping=shop_mapping("public"))
    with fails_with(UNAUTHORIZED, "row security policy"):
        shop.update_one({"_id": 1}, {"$max": {"lines.0.qty": 5}})
    with fails_with(UNAUTHORIZED, "permission denied"):
        shop.insert_one({"_id": 3})


@pytest.mark.parametrize("operator", ["$set", "$inc", "$unset"])
@pytest.mark.parametrize("position", ["1", "$"])
def test_an_operator_cannot_change_the_key_of_an_element(shop, sql, operator, position):
    before = sql(LINES)
    with fails_with(IMMUTABLE, "lines.1"):
        shop.update_one({"lines.id": 2}, {operator: {f"lines.{position}.id": 55}})
    assert sql(LINES) == before
    shop.update_one({"_id": 1}, {"$set": {"lines.1": {"id": 55, "sku": "new"}}})
    assert skus(shop) == ["pen", "new", "pad"]
