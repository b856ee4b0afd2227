"""A write reaches no row of a reference, of another document or of an element that it keeps."""

import pytest

from support.errors import BAD_VALUE, fails_with
from support.monitoring import wait_for_waiter
from support.writable_shop import child, columns

IMMUTABLE = 66
INVALID = 121
ACTIONS = ["CASCADE", "SET NULL", "NO ACTION"]


def reference(table, on, *names):
    return child(table, on, *names, array=False, writable=False)


@pytest.mark.parametrize("action", ACTIONS)
def test_a_subdocument_that_is_let_go_stays_for_whatever_refers_to_it(mapped, sql, action):
    sql(f"""CREATE TABLE address (id integer PRIMARY KEY, code text UNIQUE);
            CREATE TABLE o (id integer PRIMARY KEY, ship integer REFERENCES address,
                            bill integer REFERENCES address ON DELETE {action});
            INSERT INTO address VALUES (1, 'a'), (2, 'b'), (3, 'c');
            INSERT INTO o VALUES (1, 1, NULL), (2, 2, 1), (3, 3, NULL)""")
    ship = child("address", {"id": "ship"}, "id", array=False)
    bill = reference("address", {"id": "bill"}, "id")
    orders = mapped("o", writable=True, fields={"ship": ship, "bill": bill})
    orders.update_one({"_id": 1}, {"$unset": {"ship": 1}})
    sql(f"""CREATE TABLE depot (at text REFERENCES address (code) ON DELETE {action});
            INSERT INTO depot VALUES ('b')""")
    orders.update_one({"_id": 2}, {"$unset": {"ship": 1}})
    sql("ALTER TABLE depot RENAME TO store")
    orders.delete_one({"_id": 3})
    assert sql("TABLE o ORDER BY id") == [(1, None, None), (2, None, 1)]
    assert (sql("SELECT id FROM address ORDER BY id"), sql("TABLE store")) == (
        [(1,), (2,)],
        [("b",)],
    )


def threads(mapped, sql, action):
    sql(f"""CREATE TABLE post (id integer PRIMARY KEY);
            CREATE TABLE reply (id integer PRIMARY KEY, post integer REFERENCES post,
                                parent integer REFERENCES reply ON DELETE {action});
            INSERT INTO post VALUES (1), (2);
            INSERT INTO reply VALUES (1, 1, NULL), (2, 1, 1), (3, 1, 2)""")
    replies = child("reply", {"post": "id"}, "id", "parent")
    return mapped("post", writable=True, fields={"replies": replies})


@pytest.mark.parametrize("action", ACTIONS)
def test_an_element_is_detached_before_the_one_that_it_referred_to_goes(mapped, sql, action):
    posts = threads(mapped, sql, action)
    kept = [{"id": 2}, {"id": 3, "parent": 2}, {"id": 4, "parent": 3}]
    posts.update_one({"_id": 1}, {"$set": {"replies": kept}})
    assert sql("TABLE reply ORDER BY id") == [(2, 1, None), (3, 1, 2), (4, 1, 3)]


@pytest.mark.parametrize("action", ACTIONS[:2])
def test_a_delete_that_would_reach_a_kept_element_or_another_document_is_refused(
    mapped, sql, action
):
    posts = threads(mapped, sql, action)
    sql("INSERT INTO reply VALUES (4, 2, 3); UPDATE reply SET parent = 3 WHERE id = 1")
    before = list(posts.find())
    with fails_with(IMMUTABLE, "'replies': deleting the row of an element"):
        posts.update_one({"_id": 1}, {"$pull": {"replies": {"id": 2}}})
    with fails_with(IMMUTABLE, "reply that refer to it"):
        posts.delete_one({"_id": 1})
    assert list(posts.find()) == before
    posts.delete_one({"_id": 2})
    posts.delete_one({"_id": 1})
    assert sql("TABLE reply") == []


def test_a_row_that_comes_to_refer_during_the_write_is_seen(mapped, sql, other, background):
    posts = threads(mapped, sql, "CASCADE")
    other.execute("INSERT INTO reply VALUES (4, 2, 3)")
    pop = background.submit(posts.update_one, {"_id": 1}, {"$pop": {"replies": 1}})
    wait_for_waiter(sql, other)
    other.commit()
    with fails_with(IMMUTABLE):
        pop.result()
    assert len(sql("TABLE reply")) == 4


@pytest.mark.parametrize("action", ACTIONS[:2])
def test_the_rows_of_a_reference_are_safe_from_actions(mapped, sql, action):
    sql("""CREATE TABLE o (id integer PRIMARY KEY, code text UNIQUE);
            CREATE TABLE note (id integer PRIMARY KEY, code text);
            INSERT INTO o VALUES (1, 'a'), (2, 'b');
            INSERT INTO note VALUES (1, 'a')""")
    notes = child("note", {"code": "code"}, "id", writable=False)
    orders = mapped("o", writable=True, fields={"code": "code", "notes": notes})
    orders.update_one({"_id": 2}, {"$set": {"code": "c"}})
    sql(f"""ALTER TABLE note ADD FOREIGN KEY (code) REFERENCES o (code)
            ON DELETE {action} ON UPDATE {action}""")
    with fails_with(IMMUTABLE, "note that refer to it"):
        orders.update_one({"_id": 1}, {"$set": {"code": "z"}})
    with fails_with(IMMUTABLE, "note that refer to it"):
        orders.delete_one({"_id": 1})
    orders.update_one({"_id": 2}, {"$set": {"code": "d"}})
    orders.delete_one({"code": "d"})
    assert (sql("TABLE o"), sql("TABLE note")) == ([(1, "a")], [(1, "a")])


def test_an_update_in_place_heeds_a_new_foreign_key(mapped, sql):
    sql("""CREATE TABLE o (id integer PRIMARY KEY, code text UNIQUE, after text);
           INSERT INTO o VALUES (1, 'a', NULL), (2, 'b', 'a')""")
    orders = mapped("o", "code", "after", writable=True)
    orders.update_one({"_id": 2}, {"$set": {"code": "c"}})
    sql("ALTER TABLE o ADD FOREIGN KEY (after) REFERENCES o (code) ON UPDATE CASCADE")
    with fails_with(IMMUTABLE, "o that refer to it"):
        orders.update_one({"_id": 1}, {"$set": {"code": "z"}})
    assert orders.find_one(2)["after"] == "a"


def test_a_cascade_may_reach_other_tables_but_not_come_back(mapped, sql):
    sql("""CREATE TABLE o (id integer PRIMARY KEY, parcel integer);
           CREATE TABLE parcel (id integer PRIMARY KEY, o integer REFERENCES o ON DELETE CASCADE);
           ALTER TABLE o ADD FOREIGN KEY (parcel) REFERENCES parcel ON DELETE CASCADE;
           INSERT INTO o VALUES (1); INSERT INTO parcel VALUES (1, 1);
           UPDATE o SET parcel = 1; INSERT INTO o VALUES (2, 1)""")
    orders = mapped("o", "parcel", writable=True)
    with fails_with(IMMUTABLE, "cannot write the document"):
        orders.delete_one({"_id": 1})
    orders.delete_one({"_id": 2})
    orders.delete_one({"_id": 1})
    assert sql("TABLE parcel") == []


@pytest.mark.parametrize(
    ("clause", "is_mapped", "follows"),
    [
        ("ON UPDATE CASCADE", False, True),
        ("ON UPDATE CASCADE", True, False),
        ("ON UPDATE SET NULL", False, False),
        ("INITIALLY DEFERRED", False, False),
        ("", False, False),
    ],
)
def test_renumbering_takes_along_the_rows_that_refer_or_is_refused(
    mapped, sql, clause, is_mapped, follows
):
    sql(f"""CREATE TABLE o (id integer PRIMARY KEY);
            CREATE TABLE l (o integer REFERENCES o, no integer, sku text, PRIMARY KEY (o, no));
            CREATE TABLE sent (id integer PRIMARY KEY, o integer, no integer,
                               FOREIGN KEY (o, no) REFERENCES l {clause});
            INSERT INTO o VALUES (1); INSERT INTO l VALUES (1, 1, 'a'), (1, 2, 'b');
            INSERT INTO sent VALUES (1, 1, 1)""")
    sent = {"sent": child("sent", columns("o", "no"), "id", writable=False)} if is_mapped else {}
    lines = child("l", {"o": "id"}, order={"no": 1}, fields={"sku": "sku"} | sent)
    orders = mapped("o", writable=True, fields={"l": lines})
    update = {"$push": {"l": {"$each": [{"sku": "new"}], "$position": 0}}}
    if follows:
        orders.update_one({}, update)
    else:
        with fails_with(IMMUTABLE, "'l': renumbering"):
            orders.update_one({}, update)
    assert sql("SELECT sku FROM sent JOIN l USING (o, no)") == [("a",)]


def test_a_row_that_is_shown_twice_is_changed_once(mapped, sql):
    sql("""CREATE TABLE p (id integer PRIMARY KEY, n integer, m integer);
           CREATE TABLE o (id integer PRIMARY KEY);
           CREATE TABLE l (id integer PRIMARY KEY, o integer REFERENCES o, p integer REFERENCES p);
           INSERT INTO p VALUES (1, 7, 0); INSERT INTO o VALUES (1);
           INSERT INTO l VALUES (1, 1, 1), (2, 1, 1)""")
    product = child("p", {"id": "p"}, "n", "m", array=False)
    lines = child("l", {"o": "id"}, fields={"id": "id", "p": product})
    orders = mapped("o", writable=True, fields={"l": lines})
    for update in [
        {"$inc": {"l.0.p.n": -1, "l.1.p.n": -2}},
        {"$inc": {"l.$[].p.n": -1}},
        {"$set": {"l.0.p.n": 5, "l.1.p.n": 7}},
    ]:
        with fails_with(BAD_VALUE, "'l.1.p.n': it is the same column"):
            orders.update_one({}, update)
    assert sql("TABLE p") == [(1, 7, 0)]
    orders.update_one({}, {"$inc": {"l.0.p.n": 1, "l.1.p.m": 1}})
    orders.update_one({}, {"$set": {"l.$[].p.m": 5}})
    assert sql("TABLE p") == [(1, 8, 5)]


@pytest.mark.parametrize(
    ("kind", "first", "second", "path"),
    [
        ("integer", "0", "10", "n"),
        ("integer[]", "{0}", "{10}", "n.0"),
        ("jsonb", "[0]", "[10]", "n.0"),
    ],
)
def test_what_a_trigger_makes_of_a_sibling_is_not_overwritten(
    mapped, sql, kind, first, second, path
):
    sql(f"""CREATE TABLE o (id integer PRIMARY KEY);
            CREATE TABLE l (id integer PRIMARY KEY, o integer REFERENCES o, v integer, n {kind});
            INSERT INTO o VALUES (1);
            INSERT INTO l VALUES (1, 1, 0, '{first}'), (2, 1, 0, '{first}');
            CREATE FUNCTION bump() RETURNS trigger LANGUAGE plpgsql
              AS $$ BEGIN UPDATE l SET n = '{second}' WHERE id = 2; RETURN NULL; END $$;
            CREATE TRIGGER t AFTER UPDATE OF v ON l FOR EACH ROW EXECUTE FUNCTION bump()""")
    orders = mapped("o", writable=True, fields={"l": child("l", {"o": "id"}, "id", "v", "n")})
    with fails_with(INVALID, "'l.1.n': a trigger"):
        orders.update_one({}, {"$inc": {"l.0.v": 1, f"l.1.{path}": 1}})
    orders.update_one({}, {"$inc": {f"l.$[].{path}": 1}})
    assert sql("SELECT v, n::text FROM l") == [(0, first.replace("0", "1"))] * 2


@pytest.mark.parametrize(("each", "runs"), [("ROW", 0), ("STATEMENT", 1)])
def test_an_update_in_place_that_writes_nothing_leaves_no_work_of_triggers(mapped, sql, each, runs):
    sql(f"""CREATE TABLE o (id integer PRIMARY KEY, n integer); INSERT INTO o VALUES (1, 0);
            CREATE TABLE audit (n integer);
            CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql
              AS 'BEGIN INSERT INTO audit VALUES (1); RETURN NULL; END';
            CREATE TRIGGER t BEFORE UPDATE ON o FOR EACH {each} EXECUTE FUNCTION note()""")
    orders = mapped("o", "n", writable=True)
    assert orders.update_one({"_id": 1}, {"$set": {"n": 0}}).matched_count == 1
    if each == "ROW":
        with fails_with(INVALID, "kept the row"):
            orders.update_one({"_id": 1}, {"$set": {"n": 1}})
    else:
        orders.update_one({"_id": 1}, {"$set": {"n": 1}})
    assert len(sql("TABLE audit")) == runs
