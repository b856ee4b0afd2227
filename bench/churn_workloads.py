"""The workloads of churn.py. The amount of live data in each is the same from start to end."""

import random
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, ClassVar

from pymongo import ReturnDocument
from pymongo.collection import Collection

Document = dict[str, Any]


@dataclass
class Workload:
    """Each client process has its own instance."""

    # Of the workload and of its collection.
    name: ClassVar[str]
    # The commands that one step sends.
    commands: ClassVar[int] = 1

    collection: Collection[Document]
    generator: random.Random
    lifetime_seconds: int

    def prepare(self) -> None:
        raise NotImplementedError

    def step(self) -> None:
        raise NotImplementedError

    def check(self, steps: int) -> None:
        """Fails unless the collection is what so many steps, of all clients, must leave."""
        raise NotImplementedError


class Queue(Workload):
    """Adds a job, claims the oldest that waits, and deletes it."""

    name = "queue"
    commands = 3
    # Enough for the server to keep the collection's count.
    backlog = 20_000

    def job(self) -> Document:
        payload = {"to": f"{self.generator.getrandbits(64):x}@example.org", "template": "receipt"}
        return {"state": "ready", "created": datetime.now(UTC), "attempts": 0, "payload": payload}

    def prepare(self) -> None:
        self.collection.create_index([("state", 1), ("created", 1)])
        self.collection.insert_many(self.job() for _ in range(self.backlog))

    def step(self) -> None:
        self.collection.insert_one(self.job())
        job = self.collection.find_one_and_update(
            {"state": "ready"},
            {"$set": {"state": "running"}, "$inc": {"attempts": 1}},
            sort=[("created", 1)],
            return_document=ReturnDocument.AFTER,
        )
        assert job and job["attempts"] == 1, f"claimed {job}"
        assert self.collection.delete_one({"_id": job["_id"]}).deleted_count == 1

    def check(self, steps: int) -> None:
        assert self.collection.count_documents({"state": "ready"}) == self.backlog
        assert self.collection.estimated_document_count() == self.backlog


class Counter(Workload):
    """Increments one document."""

    name = "counter"

    def prepare(self) -> None:
        self.collection.insert_one({"_id": "hits", "n": 0})

    def step(self) -> None:
        self.collection.update_one({"_id": "hits"}, {"$inc": {"n": 1}})

    def check(self, steps: int) -> None:
        assert self.collection.find_one() == {"_id": "hits", "n": steps}


class Arrays(Workload):
    """Appends to an array of numbers and one of subdocuments, and empties them when they are full.

    They start at every length, so their mean length does not change.
    """

    name = "arrays"
    documents = 100
    longest = 400

    def prepare(self) -> None:
        for number in range(self.documents):
            length = number * self.longest // self.documents
            events = [{"kind": "view", "value": n} for n in range(length)]
            self.collection.insert_one(
                {"_id": number, "length": length, "values": list(range(length)), "events": events}
            )

    def step(self) -> None:
        number, value = self.generator.randrange(self.documents), self.generator.randrange(1000)
        push = {"values": value, "events": {"kind": "view", "value": value}}
        if not self.collection.update_one(
            {"_id": number, "length": {"$lt": self.longest}},
            {"$push": push, "$inc": {"length": 1}},
        ).matched_count:
            self.collection.update_one(
                {"_id": number, "length": self.longest},
                {"$set": {"length": 0, "values": [], "events": []}},
            )

    def check(self, steps: int) -> None:
        for document in self.collection.find():
            assert len(document["values"]) == document["length"]
            assert document["values"] == [event["value"] for event in document["events"]]


class Expiring(Workload):
    """Inserts documents that a TTL index deletes."""

    name = "ttl"

    def prepare(self) -> None:
        self.collection.create_index("seen", expireAfterSeconds=self.lifetime_seconds)
        self.step()

    def step(self) -> None:
        token = f"{self.generator.getrandbits(128):032x}"
        self.collection.insert_one({"seen": datetime.now(UTC), "token": token, "roles": ["user"]})

    def overdue_seconds(self) -> float:
        """How long ago the oldest document expired."""
        oldest = self.collection.find_one(sort=[("seen", 1)])
        if not oldest:
            return 0
        expiry: datetime = oldest["seen"].replace(tzinfo=UTC)
        expiry += timedelta(seconds=self.lifetime_seconds)
        return max((datetime.now(UTC) - expiry).total_seconds(), 0)

    def check(self, steps: int) -> None:
        assert self.collection.count_documents({}) <= steps + 1


WORKLOADS: dict[str, type[Workload]] = {
    workload.name: workload for workload in [Queue, Counter, Arrays, Expiring]
}
