"""The commands of one seed. Each is drawn for the documents and indexes that there are by then."""

from typing import Any

from differential.documents import Schema, descend, survey
from differential.draw import Document, Draw
from differential.expressions import Expressions, computed
from differential.filters import Filters
from differential.operation import COLLECTION, Operation
from differential.pipelines import Pipeline
from differential.projections import projection, sort_keys
from differential.updates import Update, element_condition

COLLATIONS = [
    {"locale": "en", "strength": 2},
    {"locale": "en", "strength": 1},
    {"locale": "en", "numericOrdering": True},
    {"locale": "sv", "caseFirst": "upper"},
    {"locale": "simple"},
]
# Past 128 documents, Shale chooses an index by counting keys.
SMALL, LARGE = 9, 140


class Workload:
    def __init__(self, seed: int) -> None:
        self.draw = draw = Draw(seed)
        self.schema = Schema(draw)
        self.filters = Filters(draw)
        self.size = LARGE if draw.chance(0.04) else SMALL
        self.most_indexes = draw.pick([0, 2, 4, 4]) if self.size == SMALL else 5
        self.collation = draw.pick(COLLATIONS)
        self.options: Document = {"collation": self.collation} if draw.chance(0.08) else {}
        if draw.chance(0.06):
            self.options["validator"] = {"$nor": [{"a": draw.scalar("int")}, {"b.a": {"$size": 1}}]}
        self.documents: list[Document] = []
        self.indexes: list[Document] = []
        self._kinds: dict[str, str] | None = None

    def batch(self, documents: list[Document], indexes: list[Document]) -> list[Operation]:
        """Some reads, some writes, or one change of the indexes."""
        draw = self.draw
        if documents is not self.documents:
            self._kinds = None
        self.documents, self.indexes = documents, indexes
        if len(documents) < self.size * 2 // 3:
            return [self.insert(self.size - len(documents))]
        if len(documents) > self.size + 5:
            ids = [document["_id"] for document in draw.sample(documents, 5)]
            return [self._delete({"q": {"_id": {"$in": ids}}, "limit": 0})]
        if self.most_indexes and draw.chance(0.06 if len(indexes) > 1 else 0.3):
            return [self.change_indexes()]
        if draw.chance(0.3):
            return [draw.pick(READS)(self, draw.pick(documents)) for _ in range(24)]
        writes = [draw.pick(WRITES)(self, witness) for witness in draw.sample(documents, 5)]
        # The kinds that an $expr relies on may not outlast the first write.
        return writes[:1] + [each for each in writes[1:] if "$expr" not in str(each.command)]

    @property
    def kinds(self) -> dict[str, str]:
        if self._kinds is None:
            self._kinds = survey(self.documents)
        return self._kinds

    def filter(self, witness: Document) -> Document:
        draw, roll = self.draw, self.draw.random()
        if roll < 0.03:
            return {}
        if roll < 0.1:
            test = {"$expr": Expressions(draw, self.kinds).of("bool")}
            return test | self.filters.clause(witness) if roll < 0.05 else test
        if roll < 0.45 and self.indexes:
            return self._indexed_filter(witness)
        return self.filters.filter(witness)

    def _indexed_filter(self, witness: Document) -> Document:
        roots = {path.partition(".")[0] for path in self.draw.pick(self.indexes)["key"]}
        part = {key: value for key, value in witness.items() if key in roots} or witness
        query = self.filters.filter(part, 1)
        return query | self.filters.clause(part) if len(roots) > 1 else query

    def total_sort(self, witness: Document) -> Document:
        keys = sort_keys(self.draw, witness, self.kinds) if self.draw.chance(0.85) else {}
        # What such an index holds has no parallel arrays.
        if self.indexes and self.draw.chance(0.4) and is_complete(self.indexes[-1]):
            sign, pattern = self.draw.pick([1, -1]), self.indexes[-1]["key"]
            keys = {path: way * sign for path, way in pattern.items() if way != "hashed"}
        return keys if "_id" in keys else keys | {"_id": self.draw.pick([1, 1, -1])}

    def options_of_read(self) -> Document:
        draw = self.draw
        options: Document = {"collation": self.collation} if draw.chance(0.06) else {}
        if self.indexes and draw.chance(0.12):
            index = draw.pick(self.indexes)
            # A hint of another kind of index is an error or not, depending on the planner.
            if is_complete(index) and not index.get("hidden"):
                options["hint"] = index["name"]
        return options

    def find(self, witness: Document) -> Operation:
        draw = self.draw
        command = {"find": COLLECTION, "filter": self.filter(witness)} | self.options_of_read()
        roll = draw.random()
        if roll < 0.3:
            command["projection"] = projection(draw, witness)
        elif roll < 0.34:
            value = computed(Expressions(draw, self.kinds).of())
            command["projection"] = {draw.pick(["x", "a.x"]): value, "b": 1}
        elif roll < 0.44:
            path, array = descend(draw, witness, positions=0)
            if isinstance(array, list) and array:
                command["filter"] = element_condition(self.filters, path, draw.pick(array))
                command["projection"] = {path + ".$": 1}
        if draw.chance(0.4):
            command["sort"] = self.total_sort(witness)
            if draw.chance(0.5):
                command["limit"] = draw.pick([1, 2, 5])
            if draw.chance(0.2):
                command["skip"] = draw.pick([1, 2])
        if draw.chance(0.04):
            command["batchSize"] = draw.pick([0, 2, self.size // 2])
        return Operation(command, ordered="sort" in command)

    def sort_all(self, witness: Document) -> Operation:
        """By keys that may be parallel arrays, or name a position ambiguously."""
        paths = [descend(self.draw, witness, positions=0.2)[0] for _ in self.draw.times(1, 3)]
        keys = {path: self.draw.pick([1, -1]) for path in [*paths, "_id"]}
        return Operation({"find": COLLECTION, "sort": keys, "projection": {"_id": 1}}, ordered=True)

    def count(self, witness: Document) -> Operation:
        command = {"count": COLLECTION, "query": self.filter(witness)} | self.options_of_read()
        if self.draw.chance(0.15):
            command[self.draw.pick(["skip", "limit"])] = 2
        return Operation(command)

    def distinct(self, witness: Document) -> Operation:
        command = {"distinct": COLLECTION, "key": descend(self.draw, witness)[0]}
        if self.draw.chance(0.6):
            command["query"] = self.filter(witness)
        return Operation(command | self.options_of_read(), chooses_among_equals=True)

    def aggregate(self, witness: Document) -> Operation:
        operation = Pipeline(self.draw, witness, self.kinds).operation()
        operation.command |= self.options_of_read()
        return operation

    def insert(self, count: int) -> Operation:
        documents = [self.schema.document() for _ in range(count)]
        if self.documents and self.draw.chance(0.08):
            self.draw.pick(documents)["_id"] = self.filters.equal(self.documents[0]["_id"])
        command = {"insert": COLLECTION, "documents": documents}
        return Operation(command | {"ordered": self.draw.chance(0.5)})

    def insert_few(self, _: Document) -> Operation:
        return self.insert(self.draw.pick([1, 1, 1, 3]))

    def _update(self, witness: Document, multi: bool = False) -> Document:
        """An update statement. Unless it is `multi`, its filter or its sort names one document."""
        draw = self.draw
        upsert, by_id = draw.chance(0.12), not multi and draw.chance(0.6)
        # A new document needs an _id that is the same on both servers.
        identifier = self.schema.new_id() if upsert and draw.chance(0.7) else witness["_id"]
        update = Update(self.schema, witness, positional=not upsert, whole=by_id)
        statement: Document = {"q": update.condition, "u": update.change}
        if not update.condition and (not by_id or draw.chance(0.25)):
            # mongod copies several equalities to a new document in an order that is random.
            statement["q"] = self.filters.clause(witness) if upsert else self.filter(witness)
        if by_id or upsert:
            statement["q"] = statement["q"] | {"_id": identifier}
        elif not multi:
            statement["sort"] = self.total_sort(witness)
        options = {"multi": multi, "upsert": upsert, "arrayFilters": update.array_filters}
        options["collation"] = draw.chance(0.04) and self.collation
        return statement | {name: value for name, value in options.items() if value}

    def update(self, witness: Document) -> Operation:
        statements = [self._update(witness, multi=self.draw.chance(0.25))]
        if "multi" not in statements[0] and self.draw.chance(0.08):
            more = (self._update(self.draw.pick(self.documents)) for _ in range(2))
            statements += [each for each in more if "$expr" not in each["q"]]
        command = {"update": COLLECTION, "updates": statements}
        return Operation(command | {"ordered": self.draw.chance(0.5)})

    def find_and_modify(self, witness: Document) -> Operation:
        draw = self.draw
        command: Document = {"findAndModify": COLLECTION}
        if draw.chance(0.1):
            command |= {"query": self.filter(witness), "sort": self.total_sort(witness)}
            command["remove"] = True
        else:
            statement = self._update(witness)
            command |= {"query": statement.pop("q"), "update": statement.pop("u"), **statement}
            command["new"] = draw.chance(0.7)
        if draw.chance(0.25):
            command["fields"] = projection(draw, witness)
        return Operation(command)

    def delete(self, witness: Document) -> Operation:
        if self.draw.chance(0.5):
            return self._delete({"q": {"_id": self.filters.equal(witness["_id"])}, "limit": 1})
        query: Any = self.filter(witness)
        if self.size == LARGE or self.draw.chance(0.7):
            some = [document["_id"] for document in self.draw.sample(self.documents, 3)]
            query = {"$and": [query, {"_id": {"$in": [witness["_id"], *some]}}]}
        return self._delete({"q": query, "limit": 0})

    def _delete(self, statement: Document) -> Operation:
        return Operation({"delete": COLLECTION, "deletes": [statement]})

    def change_indexes(self) -> Operation:
        draw = self.draw
        if len(self.indexes) < self.most_indexes:
            return Operation({"createIndexes": COLLECTION, "indexes": [self._index()]})
        index = draw.pick(self.indexes)
        if draw.chance(0.15):
            change = {"name": index["name"], "hidden": not index.get("hidden")}
            return Operation({"collMod": COLLECTION, "index": change})
        return Operation({"dropIndexes": COLLECTION, "index": index["name"]})

    def _index(self) -> Document:
        draw, witness = self.draw, self.draw.pick(self.documents)
        paths = [
            descend(draw, witness, positions=0.04)[0] for _ in range(draw.pick([1, 1, 2, 2, 3]))
        ]
        key: Document = {path: draw.pick([1, 1, -1]) for path in paths}
        index: Document = {"key": key, "name": f"i{draw.randrange(10**6)}"}
        roll = draw.random()
        if roll < 0.1:
            key[draw.pick(paths)] = "hashed"
        elif roll < 0.2:
            index["key"] = {draw.pick(["$**", paths[0].partition(".")[0] + ".$**"]): 1}
        elif roll < 0.35:
            index["unique"] = True
        elif roll < 0.55:
            key["_id"] = 1  # so that it can give a total sort
        roll = draw.random()
        if roll < 0.15:
            index["sparse"] = True
        elif roll < 0.3:
            path, value = descend(draw, witness, positions=0)
            tests = [{"$exists": True}, {"$gte": value}, {"$eq": value}, {"$in": [value, 1]}]
            index["partialFilterExpression"] = {path: draw.pick([*tests, {"$type": "number"}])}
        if draw.chance(0.1):
            index["collation"] = self.collation
        return index


def is_complete(index: Document) -> bool:
    """Whether it has every document."""
    partial = "sparse" in index or "partialFilterExpression" in index
    return not partial and not any("$" in path for path in index["key"])


READS = [
    *[Workload.find, Workload.aggregate] * 14,
    *[Workload.count] * 3,
    *[Workload.distinct] * 2,
    Workload.sort_all,
]
WRITES = [
    *[Workload.update] * 10,
    *[Workload.find_and_modify] * 3,
    *[Workload.insert_few] * 2,
    Workload.delete,
]
