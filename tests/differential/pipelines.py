"""Pipelines in which every stage that depends on the order of documents gets a promised one."""

from typing import Any

from differential.documents import descend, related
from differential.draw import SCALARS, Document, Draw
from differential.expressions import RESULT_KINDS, Expressions, computed
from differential.filters import Filters
from differential.operation import COLLECTION, INEXACT, Operation
from differential.operators import in_order
from differential.projections import separate_paths, sort_keys


class Pipeline:
    """Follows what the stages so far have made of the documents."""

    def __init__(self, draw: Draw, witness: Document, kinds: dict[str, str]) -> None:
        self.draw = draw
        self.stages: list[Document] = []
        # Something like one of the documents, for filters and paths to be drawn from.
        self.witness = dict(witness)
        self.kinds = dict(kinds)
        # The fields that together tell the documents apart, and that no stage may change.
        self.key = ["_id"]
        self.ordered = False
        self.chooses_among_equals = False

    def operation(self) -> Operation:
        draw = self.draw
        if draw.chance(0.4):
            self.match()
        for _ in range(draw.pick([0, 0, 1, 1, 2, 3])):
            draw.pick(MIDDLE_STAGES)(self)
        draw.pick(LAST_STAGES)(self)
        command = {"aggregate": COLLECTION, "pipeline": self.stages, "cursor": {}}
        return Operation(command, self.ordered, self.chooses_among_equals)

    def expression(self, kind: str = "any", depth: int = 1) -> Any:
        return Expressions(self.draw, self.kinds).of(kind, depth if self.draw.chance(0.4) else 0)

    def path(self, *kinds: str) -> str:
        fitting = [path for path, kind in self.kinds.items() if kind in kinds and "[]" not in path]
        return self.draw.pick(fitting) if fitting else "absent"

    def forget(self, path: str) -> None:
        self.kinds = {other: kind for other, kind in self.kinds.items() if not related(path, other)}

    def define(self, name: str, kind: str) -> None:
        self.forget(name)
        self.kinds[name] = kind
        self.witness[name] = self.draw.scalar(kind)

    def is_free(self, path: str) -> bool:
        return not any(related(path, field) for field in self.key)

    def total_order(self) -> Document:
        keys = sort_keys(self.draw, self.witness, self.kinds) if self.draw.chance(0.8) else {}
        return keys | {field: self.draw.pick([1, 1, -1]) for field in self.key}

    def match(self) -> None:
        if self.draw.chance(0.2):
            query = {"$expr": Expressions(self.draw, self.kinds).of("bool")}
        else:
            query = Filters(self.draw).filter(self.witness)
        self.stages.append({"$match": query})

    def sort(self) -> None:
        self.stages.append({"$sort": self.total_order()})
        self.ordered = True

    def slice(self) -> None:
        if not self.ordered:
            self.sort()
        if self.draw.chance(0.4):
            self.stages.append({"$skip": self.draw.pick([0, 1, 3])})
        if self.draw.chance(0.8):
            self.stages.append({"$limit": self.draw.pick([1, 3, 5, 20])})

    def add_fields(self) -> None:
        kind, name = self.draw.pick(RESULT_KINDS), self.draw.pick("xyza")
        value = computed(self.expression(kind, 2))
        nested = descend(self.draw, self.witness, positions=0)[0]
        if self.draw.chance(0.2) and self.is_free(nested):
            name = nested
        self.stages.append({self.draw.pick(["$set", "$addFields"]): {name: value}})
        if "." in name or kind in ("object", "any"):
            self.forget(name.partition(".")[0])
            self.kinds[name] = "any"
        else:
            self.define(name, kind)

    def project(self) -> None:
        paths = list(filter(self.is_free, separate_paths(self.draw, self.witness, 4)))
        if paths and self.draw.chance(0.4):
            self.stages.append({"$unset": paths})
            return
        kind = self.draw.pick(SCALARS)
        fields = dict.fromkeys(self.key + paths, 1) | {"w": computed(self.expression(kind, 2))}
        self.stages.append({"$project": fields})
        kept = {path.partition(".")[0] for path in fields}
        self.witness = {key: value for key, value in self.witness.items() if key in kept}
        self.kinds = {p: k for p, k in self.kinds.items() if p.partition(".")[0] in kept}
        self.define("w", kind)

    def unwind(self, is_last: bool = False) -> None:
        """Without the positions, nothing tells the documents apart afterwards."""
        path = self.path("array") if self.draw.chance(0.8) else self.path("any", "object", "int")
        if not self.is_free(path):
            return
        options: Document = {"path": "$" + path}
        if self.draw.chance(0.3):
            options["preserveNullAndEmptyArrays"] = True
        if not is_last:
            self.key.append(f"at{len(self.key)}")
            options["includeArrayIndex"] = self.key[-1]
            self.define(self.key[-1], "number")
        self.stages.append({"$unwind": options})
        if self.kinds.get(path) == "array":
            del self.kinds[path]
            inside = {p: k for p, k in self.kinds.items() if p.startswith(path + ".[]")}
            self.kinds = {p: k for p, k in self.kinds.items() if p not in inside}
            self.kinds |= {p.replace(path + ".[]", path, 1): k for p, k in inside.items()}
        if isinstance(array := self.witness.get(path), list) and array:
            self.witness[path] = self.draw.pick(array)

    def lookup(self) -> None:
        draw = self.draw
        local = descend(draw, self.witness, positions=0.03)[0]
        foreign = local if draw.chance(0.6) else descend(draw, self.witness, positions=0)[0]
        join: Document = {"from": COLLECTION, "as": "joined"}
        roll = draw.random()
        if roll < 0.7:
            join |= {"localField": local, "foreignField": foreign}
        else:
            test = {draw.pick(["$eq", "$eq", "$lt", "$gte"]): ["$" + foreign, "$$local"]}
            join |= {"let": {"local": "$" + local}, "pipeline": [{"$match": {"$expr": test}}]}
        if roll > 0.5:
            first = [{"$sort": {"_id": draw.pick([1, -1])}}, {"$limit": draw.pick([1, 3])}]
            join["pipeline"] = join.get("pipeline", []) + first
        self.stages += [{"$lookup": join}, {"$set": {"joined": in_order("$joined._id")}}]

    def graph_lookup(self) -> None:
        # mongod takes a regular expression that it follows for a pattern, unlike in $lookup.
        followed = [p.replace(".[]", "") for p, kind in self.kinds.items() if kind in SCALARS]
        start, source = (self.draw.pick(followed or ["absent"]) for _ in range(2))
        # What null finds at a longer path depends on what mongod has cached for earlier documents.
        target = self.draw.pick([start, self.path("int", "number", "array")]).partition(".")[0]
        search = {"from": COLLECTION, "startWith": "$" + start, "as": "reached"}
        search |= {"connectFromField": source, "connectToField": target, "depthField": "depth"}
        if self.draw.chance(0.5):
            search["maxDepth"] = self.draw.pick([0, 1, 2])
        brief = {"$map": {"input": "$reached", "in": ["$$this._id", "$$this.depth"]}}
        self.stages += [{"$graphLookup": search}, {"$set": {"reached": in_order(brief)}}]

    def compute(self) -> None:
        """The one place for expressions that may fail, since all their results are returned."""
        expressions = Expressions(self.draw, self.kinds, may_fail=True)
        fields = {
            name: computed(expressions.of("any", 3)) for name in "xy"[: self.draw.pick([1, 2])]
        }
        self.stages.append({self.draw.pick(["$project", "$project", "$replaceWith"]): fields})

    def power(self) -> None:
        expressions = Expressions(self.draw, self.kinds, may_fail=True)
        base, exponent = (expressions.of("number", self.draw.pick([0, 1])) for _ in range(2))
        # mongod loses the sign of a decimal power that overflows.
        small = self.draw.pick([2, 3, -1, 0, 0.5])
        operands = self.draw.pick([[{"$abs": [base]}, exponent], [base, small]])
        # It also makes 0 of ten to the power of zero, if either is a decimal.
        has_decimal = {"$in": ["decimal", [{"$type": [each]} for each in operands]]}
        is_faulty = {"$and": [{"$eq": [operands, [10, 0]]}, has_decimal]}
        self.stages.append({"$project": {INEXACT: {"$cond": [is_faulty, 1, {"$pow": operands}]}}})
        self.chooses_among_equals = True

    def accumulators(self, ordered: bool) -> tuple[Document, Document]:
        """The output fields of a group, and a $set that puts its sets in order."""
        draw = self.draw
        fields: Document = {"count": draw.pick([{"$sum": 1}, {"$count": {}}])}
        sets: Document = {}
        for name in "pq"[: draw.pick([0, 1, 1, 2])]:
            value, roll, n = self.expression(), draw.random(), draw.pick([1, 2, 5])
            if isinstance(value, list):
                value = {"$concatArrays": [value]}
            if ordered and roll < 0.7:
                fields[name] = draw.pick(
                    [
                        *({operator: value} for operator in ("$first", "$last", "$push")),
                        {draw.pick(["$firstN", "$lastN"]): {"input": value, "n": n}},
                        {"$mergeObjects": "$" + self.path("object")},
                    ]
                )
            elif roll < 0.35 or roll > 0.9:
                operator = draw.pick(["$sum", "$sum", "$sum", "$avg", "$avg"])
                number = self.expression("number") if draw.chance(0.8) else value
                fields[f"{INEXACT}_{name}"] = {operator: number}
            elif roll < 0.4:
                spread = draw.pick(["$stdDevPop", "$stdDevSamp"])
                fields[f"{INEXACT}_{name}"] = {spread: "$" + self.path("int")}
            elif roll < 0.65:
                fields[name] = {draw.pick(["$min", "$max"]): value}
            elif roll < 0.7:
                fields[name] = {draw.pick(["$minN", "$maxN"]): {"input": value, "n": n}}
            elif roll < 0.8:
                fields[name], sets[name] = {"$addToSet": value}, in_order("$" + name)
            elif roll < 0.83:
                fields[name] = {
                    "$median": {"input": "$" + self.path("int"), "method": "approximate"}
                }
            else:
                order = {self.path(*SCALARS): draw.pick([1, -1])} | dict.fromkeys(self.key, 1)
                ranked = {"sortBy": order, "output": value}
                one = {draw.pick(["$top", "$bottom"]): ranked}
                several = {draw.pick(["$topN", "$bottomN"]): ranked | {"n": n}}
                fields[name] = draw.pick([one, several])
        return fields, sets

    def _end_with_groups(self, stage: Document, sets: Document, ordered: bool = False) -> None:
        self.stages += [stage, {"$set": sets}] if sets else [stage]
        self.ordered, self.chooses_among_equals = ordered, True

    def group(self) -> None:
        draw = self.draw
        if draw.chance(0.25):
            self.sort()
        elif draw.chance(0.3):
            self.ordered = False
            self.unwind(is_last=True)
            self.key = []
        kind = draw.pick([*SCALARS, "any", "any", None, "compound"])
        if kind == "compound":
            key = {name: self.expression(draw.pick([*SCALARS, "any"])) for name in "uv"}
        else:
            key = kind and self.expression(kind)
        fields, sets = self.accumulators(self.ordered)
        if not self.key:
            fields = {name: field for name, field in fields.items() if "sortBy" not in str(field)}
        self._end_with_groups({"$group": {"_id": key} | fields}, sets)
        # What follows must not tell equal values apart, as $type or arithmetic would.
        if draw.chance(0.2):
            name = draw.pick([name for name in ["_id", *fields] if not name.startswith(INEXACT)])
            operand = draw.scalar("int" if name == "count" else draw.pick([kind, "number"]))
            self.stages.append({"$match": {name: {draw.pick(["$gte", "$lte", "$ne"]): operand}}})
        if draw.chance(0.3) and kind != "any":
            self.stages.append({"$sort": {"count": -1, "_id": draw.pick([1, -1])}})
            self.stages += [{"$limit": 3}] * draw.pick([0, 1])
            self.ordered = True
        elif draw.chance(0.1):
            self.stages.append({"$group": {"_id": "$count", "all": {"$sum": "$count"}}})

    def bucket(self) -> None:
        fields, sets = self.accumulators(ordered=False)
        options = {"groupBy": "$" + self.path("int", "number", "any"), "output": fields}
        if self.draw.chance(0.6):
            bounds = self.draw.pick([[0, 2, 5], [-5, 0.5, 3, 1000], [1, 2]])
            stage = {"$bucket": options | {"boundaries": bounds, "default": "other"}}
        else:
            stage = {"$bucketAuto": options | {"buckets": self.draw.pick([1, 2, 3, 5])}}
        self._end_with_groups(stage, sets, ordered=True)

    def count(self) -> None:
        by_value = {"$sortByCount": "$" + self.path(*SCALARS, "any", "array")}
        self._end_with_groups(self.draw.pick([{"$count": "n"}, by_value]), {})

    def window(self) -> None:
        draw = self.draw
        options: Document = {"sortBy": dict.fromkeys(self.key, draw.pick([1, -1]))}
        if draw.chance(0.6):
            options["partitionBy"] = "$" + self.path(*SCALARS)
        value, number = "$" + self.path(*SCALARS, "any"), "$" + self.path("int", "number")
        bounds = [draw.pick(["unbounded", -2, -1, "current"]), draw.pick(["unbounded", 0, 1])]
        frame = {"window": {"documents": bounds}}
        roll = draw.random()
        if roll < 0.3:
            options["sortBy"] = {self.path("int", "number", "string"): draw.pick([1, -1])}
            output = {"w": {draw.pick(["$rank", "$denseRank"]): {}}}
        elif roll < 0.5:
            whole = "$" + self.path("int")
            output = {INEXACT: draw.pick([{"$sum": number}, {"$avg": whole}]) | frame}
        elif roll < 0.8:
            name = draw.pick(["$min", "$max", "$push", "$first", "$last"])
            output = {"w": draw.pick([{name: value}, {name: value}, {"$count": {}}]) | frame}
        else:
            shift = {"$shift": {"output": value, "by": draw.pick([-1, 1, 2]), "default": "none"}}
            output = {"w": draw.pick([shift, {"$locf": value}])}
        self._end_with_groups({"$setWindowFields": options | {"output": output}}, {})

    def fill(self) -> None:
        output = {self.draw.pick("abcdefg"): {"value": self.expression()}}
        self.stages.append({"$fill": {"output": output}})

    def redact(self) -> None:
        test = {self.draw.pick(["$ne", "$gte", "$lt"]): ["$" + self.draw.pick("abc"), 2]}
        verdicts = ["$$DESCEND", self.draw.pick(["$$PRUNE", "$$PRUNE", "$$KEEP"])]
        self.stages.append({"$redact": {"$cond": [test, *verdicts]}})

    def replace_root(self) -> None:
        root = {"$ifNull": [self.expression("object"), {"was": "$_id"}]}
        self.stages.append({"$replaceRoot": {"newRoot": root}})

    def union(self) -> None:
        other = [{"$match": Filters(self.draw).filter(self.witness)}]
        self.stages.append({"$unionWith": {"coll": COLLECTION, "pipeline": other}})
        self.ordered = False

    def facet(self) -> None:
        facets = {}
        for name in "uv":
            branch = Pipeline(self.draw, self.witness, self.kinds)
            branch.key = list(self.key)
            self.draw.pick([Pipeline.match, Pipeline.unwind, Pipeline.project])(branch)
            branch.slice()
            facets[name] = branch.stages + [{"$count": "n"}] * self.draw.pick([0, 0, 1])
        self.stages.append({"$facet": facets})


MIDDLE_STAGES = [
    *[Pipeline.match, Pipeline.add_fields, Pipeline.unwind] * 3,
    *[Pipeline.project, Pipeline.project, Pipeline.sort, Pipeline.slice],
]
LAST_STAGES = [
    *[Pipeline.compute] * 14,
    *[Pipeline.group] * 10,
    *[Pipeline.slice, Pipeline.match, Pipeline.lookup, Pipeline.count, Pipeline.window] * 2,
    *[Pipeline.bucket, Pipeline.graph_lookup, Pipeline.fill, Pipeline.redact, Pipeline.project],
    *[Pipeline.replace_root, Pipeline.union, Pipeline.facet, Pipeline.add_fields, Pipeline.power],
]
