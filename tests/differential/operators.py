"""Templates of expressions, by the kind of their result.

A template is an expression with holes. `Hole` is filled with an expression of a kind, and a tuple
with one of its members.
"""

from typing import Any, NamedTuple

from bson import Decimal128, Int64, Regex

from support.random_pipelines import COMPARISONS, DATE_PARTS


class Hole(NamedTuple):
    kind: str
    nullable: bool = True
    # The variables that the expression may use, each with its kind.
    variables: tuple[tuple[str, str], ...] = ()


INT, NUMBER, STRING, DATE = Hole("int"), Hole("number"), Hole("string"), Hole("date")
BOOL, ARRAY, OBJECT, ANY = Hole("bool"), Hole("array"), Hole("object"), Hole("any")
AN_ARRAY, A_STRING = Hole("array", nullable=False), Hole("string", nullable=False)
# For where mongod would keep a place for a missing value: in an array, or among fields.
SOME = {"$ifNull": [ANY, None]}
# mongod finds the empty string between the bytes of a character, and returns invalid UTF-8.
NOT_EMPTY = {"$let": {"vars": {"s": STRING}, "in": {"$cond": [{"$eq": ["$$s", ""]}, "a", "$$s"]}}}
THIS = (("this", "any"),)

COUNT = (1, 2, 3, Int64(2), 2.0)
PLACE = (0, 1, 2, -1, -2, 5, 1.0)
ZONE = ("UTC", "Europe/Berlin", "America/New_York", "Asia/Kolkata", "+05:45", "-08")
UNIT = ("year", "quarter", "month", "week", "day", "hour", "minute", "second", "millisecond")
WEEKDAY = ("monday", "sun", "Friday")
PATTERN = ("a", "^.", "(a)(b)?", r"\w+", "", Regex("[A-Z]", "i"), Regex(r"(\d)|$"), r"\s*")
FORMAT = ("%Y-%m-%d", "%H:%M:%S.%L", "%j %w %U", "%G-%V-%u", "%z %Z %%", "%d %b %Y")
TARGET = ("int", "long", "double", "decimal", "bool", "date", "objectId", 1, 16)
DIRECTION = (1, -1)
KEY = ("a", "b", "c", "a.b")


def each(names: str, argument: Any) -> list[Any]:
    return [{"$" + name: argument} for name in names.split()]


def in_order(elements: Any) -> Any:
    """MongoDB promises no order for the elements of a set."""
    return {"$sortArray": {"input": elements, "sortBy": 1}}


def of_any_kind(kind: str) -> list[Any]:
    same = Hole(kind)
    inside = Hole(kind, variables=(("v", kind),))
    branch = {"case": BOOL, "then": same}
    return [
        {"$cond": [BOOL, same, same]},
        {"$cond": {"if": ANY, "then": same, "else": same}},
        {"$ifNull": [same, same]},
        {"$switch": {"branches": [branch, branch], "default": same}},
        # mongod does not evaluate a variable that is not used.
        {"$let": {"vars": {"v": same}, "in": {"$cond": [{"$gt": ["$$v", same]}, inside, "$$v"]}}},
    ]


# These never fail if the holes have their kinds. MongoDB does not promise to evaluate an expression
# whose result it can do without, so filters and the middle of a pipeline use only these.
TOTAL: dict[str, list[Any]] = {
    "int": [
        {"$cmp": [ANY, ANY]},
        {"$size": AN_ARRAY},
        {"$mod": [INT, (2, 3, -4)]},
        {"$indexOfArray": [ARRAY, ANY]},
        {"$strcasecmp": [STRING, STRING]},
        *each("strLenBytes strLenCP", A_STRING),
    ],
    "number": [
        *each("add subtract multiply", [NUMBER, NUMBER]) * 2,
        {"$add": [NUMBER, NUMBER, INT]},
        {"$divide": [NUMBER, (2, -4.0, Int64(8), 3)]},
        {"$mod": [NUMBER, (2, Int64(-3), 1.5)]},
        *each("ceil floor", NUMBER),
        {"$abs": INT},
        # mongod reorders several operands, which changes the one of equal values that is kept.
        *each("max min", ([INT, INT], [[NUMBER, NUMBER]])),
        INT,
    ],
    "string": [
        {"$concat": [STRING, STRING]},
        *each("toLower toUpper", STRING),
        {"$type": ANY},
        {"$substrCP": [STRING, (0, 1), (1, 2)]},
        *each("trim ltrim rtrim", ({"input": STRING}, {"input": STRING, "chars": STRING})),
    ],
    "date": [*each("max min", [DATE, DATE])],
    "bool": [
        *({name: [hole, hole]} for name in COMPARISONS for hole in (ANY, NUMBER, STRING)),
        *each("and or", [BOOL, (BOOL, ANY)]) * 2,
        {"$not": [(BOOL, ANY)]},
        {"$in": [ANY, AN_ARRAY]},
        *each("isArray isNumber", [ANY]),
        *each("anyElementTrue allElementsTrue", [AN_ARRAY]),
        *each("setEquals setIsSubset", [AN_ARRAY, AN_ARRAY]),
        {"$regexMatch": {"input": STRING, "regex": PATTERN}},
    ],
    "array": [
        [ANY, ANY],
        [NUMBER, NUMBER, INT],
        {"$concatArrays": [ARRAY, ARRAY]},
        {"$reverseArray": [ARRAY]},
        {"$slice": ([ARRAY, PLACE], [ARRAY, PLACE, COUNT])},
        {"$map": {"input": ARRAY, "in": Hole("any", True, THIS)}},
        {"$filter": {"input": ARRAY, "cond": Hole("bool", True, THIS)}},
        {"$objectToArray": [OBJECT]},
    ],
    "object": [{"a": SOME, "b": ANY}, {"$mergeObjects": [OBJECT, OBJECT]}],
    "any": [
        {"$arrayElemAt": [ARRAY, PLACE]},
        *each("first last", [ARRAY]),
        *each("max min", ([[ANY, ANY]], [ARRAY])),
        {"$cond": [BOOL, ANY, "$$REMOVE"]},
        {"$ifNull": [ANY, ANY, ANY]},
    ],
}

DATE_STEP = {"startDate": DATE, "unit": UNIT, "amount": (INT, PLACE)}
DATE_SPAN = {"startDate": DATE, "endDate": DATE, "unit": UNIT}
IN_ZONE = {"timezone": ZONE}
MAY_FAIL: dict[str, list[Any]] = {
    "int": [
        *({name: (DATE, {"date": DATE} | IN_ZONE)} for name in DATE_PARTS),
        *each("indexOfBytes indexOfCP", ([STRING, A_STRING], [STRING, A_STRING, INT, (2, 9)])),
        {"$indexOfArray": [ARRAY, ANY, (0, 1, INT), (2, 9)]},
        *each("bitAnd bitOr bitXor", [INT, (INT, Int64(6))]),
        {"$bitNot": INT},
        {"$toInt": (NUMBER, BOOL, ANY)},
        {"$binarySize": (STRING, Hole("id"))},
        {"$bsonSize": OBJECT},
    ],
    "number": [
        *each("divide mod atan2 log", [NUMBER, NUMBER]),
        *each("abs exp sqrt ln log10 sin cos tan atan sinh cosh tanh asinh", NUMBER),
        *each("degreesToRadians radiansToDegrees", NUMBER),
        *each("asin acos atanh acosh", (NUMBER, {"$sin": NUMBER})),
        *each("round trunc", ([NUMBER], [NUMBER, COUNT], [(15, 25, -35), PLACE])),
        # In mongod an int wraps around when it is rounded to tens beyond its range.
        *each("round trunc", [{"$multiply": [NUMBER, Int64(1)]}, (PLACE, INT)]),
        *each("sum avg stdDevPop stdDevSamp", ([ARRAY], [NUMBER, NUMBER, ANY])),
        *each("toLong toDouble toDecimal", (NUMBER, NUMBER, DATE, ANY)),
        {"$multiply": [NUMBER, NUMBER, (NUMBER, Decimal128("1.5"))]},
        {"$subtract": [DATE, DATE]},
        {"$dateDiff": (DATE_SPAN, DATE_SPAN | IN_ZONE | {"startOfWeek": WEEKDAY})},
        {"$median": {"input": ARRAY, "method": "approximate"}},
        {"$toHashedIndexKey": ANY},
    ],
    "string": [
        *each("substrBytes substr substrCP", [(STRING, STRING, NUMBER), (0, 1, INT), (COUNT, INT)]),
        {"$replaceOne": {"input": STRING, "find": STRING, "replacement": STRING}},
        {"$replaceAll": {"input": STRING, "find": NOT_EMPTY, "replacement": STRING}},
        {"$toString": [(NUMBER, NUMBER, DATE, ANY)]},
        {"$toUpper": [(NUMBER, DATE, ANY)]},
        {"$dateToString": ({"date": DATE}, {"date": DATE, "format": FORMAT} | IN_ZONE)},
    ],
    "date": [
        *each("add subtract", [DATE, NUMBER]),
        *each("dateAdd dateSubtract", (DATE_STEP, DATE_STEP | IN_ZONE)),
        {"$dateTrunc": {"date": DATE, "unit": UNIT, "binSize": COUNT, "startOfWeek": WEEKDAY}},
        {"$dateTrunc": {"date": DATE, "unit": UNIT, "binSize": COUNT} | IN_ZONE},
        {"$dateFromParts": {"year": (1970, 2024), "month": INT, "day": INT, "hour": INT} | IN_ZONE},
        {"$dateFromParts": {"isoWeekYear": (2020, 2021), "isoWeek": INT, "millisecond": NUMBER}},
        {"$dateFromString": {"dateString": {"$dateToString": {"date": DATE}}}},
        {"$toDate": (DATE, NUMBER, Hole("id"))},
    ],
    "bool": [{"$toBool": [ANY]}],
    "array": [
        *map(in_order, each("setUnion setIntersection setDifference", [ARRAY, ARRAY])),
        *each("firstN lastN maxN minN", {"input": AN_ARRAY, "n": (COUNT, COUNT, INT)}),
        {"$sortArray": {"input": ARRAY, "sortBy": (DIRECTION, {"a": DIRECTION, "b": DIRECTION})}},
        {"$range": [PLACE, (PLACE, 4), (1, 2, -1, INT)]},
        {"$split": [STRING, (STRING, "a", " ")]},
        {"$slice": [ARRAY, INT, INT]},
        {"$zip": {"inputs": [ARRAY, ARRAY], "useLongestLength": (True, False)}},
        {"$zip": {"inputs": [ARRAY, ARRAY], "useLongestLength": True, "defaults": [SOME, SOME]}},
        {"$filter": {"input": ARRAY, "cond": Hole("any", True, THIS), "limit": (COUNT, INT)}},
        {"$regexFindAll": {"input": STRING, "regex": PATTERN}},
        {"$percentile": {"input": ARRAY, "p": [0, 0.4, 1], "method": "approximate"}},
    ],
    "object": [
        {"$arrayToObject": [({"$objectToArray": [OBJECT]}, [[STRING, ANY], ["a", ANY]], ARRAY)]},
        {"$setField": {"field": KEY, "input": OBJECT, "value": (ANY, ANY, "$$REMOVE")}},
        {"$unsetField": {"field": KEY, "input": OBJECT}},
        {"$dateToParts": {"date": DATE, "iso8601": (True, False)} | IN_ZONE},
        {"$regexFind": {"input": STRING, "regex": PATTERN}},
        {"$mergeObjects": [ARRAY]},
    ],
    "any": [
        {"$getField": {"field": KEY, "input": (OBJECT, "$$ROOT", ANY)}},
        {"$arrayElemAt": [ARRAY, NUMBER]},
        {"$convert": {"input": (NUMBER, BOOL, ANY), "to": TARGET, "onError": "no", "onNull": ANY}},
        {"$switch": {"branches": [{"case": ANY, "then": ANY}]}},
        {
            "$reduce": {
                "input": ARRAY,
                "initialValue": ANY,
                "in": Hole("any", True, (*THIS, ("value", "any"))),
            }
        },
    ],
}
for kind, templates in TOTAL.items():
    templates.append(tuple(of_any_kind(kind)))
    MAY_FAIL[kind] = MAY_FAIL[kind] + templates
