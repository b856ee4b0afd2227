"""Updates that PostgreSQL carries out alone do what they would do in memory."""

import pytest
from bson import CodecOptions
from bson.raw_bson import RawBSONDocument
from pymongo.errors import WriteError

from support.errors import fails_with
from support.random_documents import KEYS, NUMBERS, PLAIN, RARE, Generator
from support.traffic import round_trips

RAW = CodecOptions(document_class=RawBSONDocument)
BSON_OBJECT_TOO_LARGE = 10334


def outcome(collection, key, update):
    try:
        result = collection.update_one({"_id": key}, update).raw_result
    except WriteError as error:
        return error.code
    return result["n"], result["nModified"]


@pytest.mark.parametrize(
    ("seed", "scalars"), [(1, PLAIN + RARE), (2, NUMBERS[:-8]), (3, [1, -1, 2**31 - 1, 0.5, 1e308])]
)
def test_random_edits_agree_with_memory(db, seed, scalars):
    generator = Generator(seed, scalars)
    documents = [{"_id": n, **generator.document(n % 2)} for n in range(250)]
    direct = db.get_collection("direct", RAW)
    # A validator needs the document, and so keeps every update in memory.
    checked = db.create_collection("checked", RAW, validator={"_id": {"$exists": True}})
    for collection in (direct, checked):
        collection.insert_many(documents)

    def compare():
        key = generator.randrange(len(documents) + 5)
        update = {}
        for name in generator.sample(KEYS, generator.choice([1, 1, 2])):
            operator = generator.choice(["$set", "$set", "$inc", "$push"])
            update.setdefault(operator, {})[name] = generator.choice(scalars)
        got = []
        trips = round_trips(db.client, lambda: got.append(outcome(direct, key, update)))
        assert got[0] == outcome(checked, key, update), update
        assert direct.find_one(key) == checked.find_one(key), update
        return trips == 1 and got[0] == (1, 1)

    assert sum(compare() for _ in range(400)) > 20
    assert db.command("validate", "direct")["valid"]


def test_edits_cannot_take_a_document_past_the_size_limit(db):
    part = "x" * 6_000_000
    db.c.insert_one({"_id": 1, "parts": [part], "note": ""})
    db.c.update_one({"_id": 1}, {"$push": {"parts": part}})
    for update in [{"$push": {"parts": part}}, {"$set": {"note": part}}]:
        with fails_with(BSON_OBJECT_TOO_LARGE):
            db.c.update_one({"_id": 1}, update)
    # Each counts as growth, until memory measures the document again.
    for letter in "abc":
        db.c.update_one({"_id": 1}, {"$set": {"note": letter * 2_000_000}})
    assert db.c.find_one()["note"] == "c" * 2_000_000
    assert db.command("validate", "c")["valid"]


def test_an_edit_heeds_what_another_server_has_changed(db, client_without_pushdown):
    other = client_without_pushdown[db.name].c
    db.c.insert_many([{"_id": 1, "a": 1}, {"_id": 2}, {"_id": 3, "list": []}])
    other.update_one({"_id": 2}, {"$set": {"later": 1}})
    db.c.update_one({"_id": 2}, {"$set": {"a": 2}})
    assert list(db.c.find_one(2)) == ["_id", "later", "a"]

    other.update_one({"_id": 3}, {"$push": {"list": 1}})
    assert db.c.delete_one({"_id": 3}).deleted_count == 1

    other.create_index("a")
    db.c.update_one({"_id": 1}, {"$inc": {"a": 4}})
    assert db.c.find_one({"a": 5}) == {"_id": 1, "a": 5}
    assert db.command("validate", "c")["valid"]


def test_a_sql_users_own_column_does_not_shift_the_others(db, sql):
    db.c.insert_one({"_id": 1, "inner": {"a": 1}})
    sql(f"ALTER TABLE {db.name}.c_inner ADD mine integer DEFAULT 7")
    assert db.c.find_one(1) == {"_id": 1, "inner": {"a": 1}}
    db.c.insert_one({"_id": 2, "inner": {"a": 1, "b": 2}})
    assert db.c.find_one(2) == {"_id": 2, "inner": {"a": 1, "b": 2}}


def test_a_prepared_read_serves_a_collection_that_is_made_anew(db):
    for value in [1, 2]:
        db.c.insert_one({"_id": 1, "inner": {"a": value}})
        assert db.c.find_one(1) == {"_id": 1, "inner": {"a": value}}
        db.c.drop()
