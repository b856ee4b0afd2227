import random

from support.errors import fails_with

WORDS = ["apple", "river", "stone", "cloud", "tiger", "violin", "река", "πέτρα", "田中", "نهر"]
INDEX_NOT_FOUND = 27
INVALID_OPTIONS = 72
DUPLICATE_KEY = 11000


def ids(cursor):
    return sorted(document["_id"] for document in cursor)


def search(words):
    return {"$text": {"$search": words}}


def test_a_search_reads_only_the_documents_with_its_terms(db):
    db.c.insert_many({"t": "needles" if n % 100 == 0 else "hay"} for n in range(1000))
    db.c.create_index({"t": "text"})
    stats = db.c.find(search("needle")).explain()["executionStats"]
    assert (stats["nReturned"], stats["totalDocsExamined"]) == (10, 10)


def test_a_unique_index_is_built_and_searched_with_terms_of_any_length(db):
    long = "x" * 3000
    db.c.insert_many({"_id": n, "t": f"{long}{n} " + "hay " * n} for n in range(1, 5))
    db.c.insert_one({"_id": 5, "t": "hay stack"})
    with fails_with(DUPLICATE_KEY, "hay"):
        db.c.create_index({"t": "text"}, unique=True)
    db.c.delete_one({"_id": 5})
    name = db.c.create_index({"t": "text"}, unique=True)
    assert ids(db.c.find(search("hay"), batch_size=2)) == [1, 2, 3, 4]
    assert ids(db.c.find(search(f"{long}2"))) == [2]
    with fails_with(DUPLICATE_KEY):
        db.c.insert_one({"t": f"{long}1 straw"})
    with fails_with(INVALID_OPTIONS):
        db.command("collMod", "c", index={"name": name, "forceNonUnique": True})
    assert db.command("validate", "c")["valid"]


def test_a_document_with_several_terms_comes_once(db):
    db.c.create_index({"t": "text"})
    db.c.insert_many({"_id": n, "t": "apple river stone"} for n in range(300))
    assert ids(db.c.find(search("apple river stone"), batch_size=7)) == list(range(300))
    assert db.c.count_documents(search("apple river")) == 300
    assert db.c.update_many(search("apple river"), {"$inc": {"n": 1}}).modified_count == 300
    assert db.c.distinct("n") == [1]


def test_the_index_follows_random_writes(db):
    rng = random.Random(5)
    db.c.create_index({"t": "text"})
    stored = {}
    for _ in range(200):
        key = rng.randrange(30)
        if rng.random() < 0.2:
            db.c.delete_one({"_id": key})
            stored.pop(key, None)
        else:
            stored[key] = rng.sample(WORDS, rng.randrange(4))
            db.c.update_one({"_id": key}, {"$set": {"t": " ".join(stored[key])}}, upsert=True)
    for word in WORDS:
        assert ids(db.c.find(search(word))) == sorted(k for k in stored if word in stored[k])
    assert db.command("validate", "c")["valid"]


def test_a_score_is_never_stored(db):
    db.c.insert_one({"_id": 1, "t": "apple"})
    db.c.create_index({"t": "text"})
    by_score = {"s": {"$meta": "textScore"}}
    db.c.aggregate([{"$match": search("apple")}, {"$sort": by_score}, {"$out": "copy"}])
    db.c.find_one_and_update(search("apple"), {"$set": {"n": 1}}, sort=list(by_score.items()))
    assert list(db.copy.find()) == [{"_id": 1, "t": "apple"}]
    assert list(db.c.find()) == [{"_id": 1, "t": "apple", "n": 1}]


def test_a_dropped_index_ends_searching(db):
    name = db.c.create_index({"t": "text"})
    assert db.c.find_one(search("apple")) is None
    db.c.drop_index(name)
    with fails_with(INDEX_NOT_FOUND):
        db.c.find_one(search("apple"))
