"""How many round trips to PostgreSQL everyday commands take."""

import pytest
from pymongo import UpdateOne

from support.traffic import round_trips


def post(number):
    return {
        "_id": number,
        "serial": number,
        "visits": 0,
        "user": {"name": "Ann"},
        "entities": {"mentions": [{"id": 1}, {"id": 2}]},
        "tags": ["a"],
    }


CASES = {
    "insert": (1, lambda c: c.insert_one(post(-1))),
    # The dids, and then two for the COPY of each of five tables and the index, and the commit.
    "bulk insert": (14, lambda c: c.insert_many(post(n) for n in range(1000, 2000))),
    "find by _id": (1, lambda c: c.find_one(5)),
    "indexed find": (1, lambda c: c.find_one({"serial": 5})),
    "sort with limit": (1, lambda c: list(c.find().sort("serial", -1).limit(10))),
    "$inc": (1, lambda c: c.update_one({"_id": 5}, {"$inc": {"visits": 1}})),
    "$push": (1, lambda c: c.update_one({"_id": 5}, {"$push": {"tags": "b"}})),
    "$set of an indexed key": (2, lambda c: c.update_one({"_id": 5}, {"$set": {"serial": -5}})),
    "$set of a nested key": (2, lambda c: c.update_one({"_id": 5}, {"$set": {"user.name": "Bo"}})),
    "delete with an index": (2, lambda c: c.delete_one({"_id": 5})),
    "count": (1, lambda c: c.count_documents({"user.name": "Ann"})),
    "group": (1, lambda c: list(c.aggregate([{"$sortByCount": "$user.name"}]))),
}


@pytest.mark.parametrize("name", CASES)
def test_a_command_takes_few_round_trips(db, name):
    db.c.create_index("serial")
    db.c.insert_many(post(n) for n in range(20))
    db.c.find_one({"serial": 1})
    expected, action = CASES[name]
    assert round_trips(db.client, lambda: action(db.c)) == expected


def test_upserts_by_a_unique_key_share_their_round_trips(db):
    db.c.create_index("serial", unique=True)
    db.c.insert_many(post(n) for n in range(20))
    db.c.find_one({"serial": 1})
    upserts = [UpdateOne({"serial": n}, {"$inc": {"visits": 1}}, upsert=True) for n in range(20)]
    # The keys, the root rows, the other rows, and the write.
    assert round_trips(db.client, lambda: db.c.bulk_write(upserts)) == 4


def test_a_delete_without_indexes_takes_one_and_leaves_no_row(db, sql):
    db.c.insert_many(post(n) for n in range(2))
    assert round_trips(db.client, lambda: db.c.delete_one({"_id": 0})) == 1
    assert db.c.delete_one({"_id": 0}).deleted_count == 0
    assert list(db.c.find()) == [post(1)]
    assert sql(f"SELECT count(*) FROM {db.name}.c_entities_mentions") == [(2,)]
