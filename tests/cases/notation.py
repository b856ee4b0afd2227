"""BSON values as short text that keeps their types: {a: 1, b: 1.0, c: Long(1), d: [/x/i]}."""

import datetime
import json
import math
import re
from collections.abc import Callable, Mapping
from typing import Any

from bson import Binary, Code, DBRef, Decimal128, Int64, MaxKey, MinKey, ObjectId, Regex, Timestamp
from bson.datetime_ms import DatetimeMS

EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
MILLISECOND = datetime.timedelta(milliseconds=1)
REGEX_FLAGS = {
    "i": re.IGNORECASE,
    "l": re.LOCALE,
    "m": re.MULTILINE,
    "s": re.DOTALL,
    "u": re.UNICODE,
    "x": re.VERBOSE,
}

# A number, a name or a key, which may be a path such as a.$[].b.
WORD = r"(?:\$\[\w*\]|[\w$.+-])+"
TOKEN = re.compile(rf'\s*("(?:\\.|[^"\\])*"|/(?:\\.|[^/\\])+/[a-z]*|{WORD}|\S)')


def make_date(when: int | str) -> DatetimeMS:
    if isinstance(when, int):
        return DatetimeMS(when)
    moment = datetime.datetime.fromisoformat(when)
    return DatetimeMS(moment if moment.tzinfo else moment.replace(tzinfo=datetime.UTC))


CONSTANTS: dict[str, Any] = {
    "null": None,
    "true": True,
    "false": False,
    "NaN": math.nan,
    "Infinity": math.inf,
    "-Infinity": -math.inf,
    "MinKey": MinKey(),
    "MaxKey": MaxKey(),
}

CONSTRUCTORS: dict[str, Callable[..., Any]] = {
    "Long": Int64,
    "Decimal": Decimal128,
    "Date": make_date,
    "ObjectId": ObjectId,
    "Timestamp": Timestamp,
    "Binary": lambda subtype, digits: Binary(bytes.fromhex(digits), subtype),
    "Regex": Regex,
    "Code": Code,
}


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens = TOKEN.findall(text)[::-1]

    def take(self) -> str:
        if not self.tokens:
            raise ValueError("the text ends too early")
        return str(self.tokens.pop())

    def expect(self, wanted: str) -> None:
        if (token := self.take()) != wanted:
            raise ValueError(f"expected {wanted} but found {token}")

    def sequence(self, read: Callable[[], Any], closer: str) -> list[Any]:
        items: list[Any] = []
        while self.tokens[-1:] != [closer]:
            if items:
                self.expect(",")
            items.append(read())
        self.expect(closer)
        return items

    def field(self) -> tuple[str, Any]:
        key = self.take()
        self.expect(":")
        return json.loads(key) if key.startswith('"') else key, self.value()

    def value(self) -> Any:
        token = self.take()
        if token == "{":
            return dict(self.sequence(self.field, "}"))
        if token == "[":
            return self.sequence(self.value, "]")
        if token.startswith("/"):
            return Regex(*token[1:].rsplit("/", 1))
        if token in CONSTANTS:
            return CONSTANTS[token]
        if token in CONSTRUCTORS:
            self.expect("(")
            return CONSTRUCTORS[token](*self.sequence(self.value, ")"))
        try:
            return json.loads(token)
        except ValueError:
            raise ValueError(f"expected a value but found {token}") from None


def parse_values(text: str) -> list[Any]:
    """The values that follow one another in the text."""
    parser = Parser(text)
    values = []
    while parser.tokens:
        values.append(parser.value())
    return values


def show_date(date: DatetimeMS) -> str:
    try:
        moment = EPOCH + int(date) * MILLISECOND
    except OverflowError:
        return f"Date({int(date)})"
    text = moment.isoformat(timespec="milliseconds").removesuffix("+00:00")
    return f'Date("{text.removesuffix(".000").removesuffix("T00:00:00")}")'


def show_regex(regex: Regex[str]) -> str:
    flags = "".join(letter for letter, bit in REGEX_FLAGS.items() if regex.flags & bit)
    if re.fullmatch(r"[^/\n]+", regex.pattern):
        return f"/{regex.pattern}/{flags}"
    return f'Regex({show(regex.pattern)}, "{flags}")'


def show_field(key: str, value: Any) -> str:
    return f"{key if re.fullmatch(WORD, key) else show(key)}: {show(value)}"


def show(value: Any) -> str:
    """The one spelling of a value: texts are equal only if types and key order are."""
    match value:
        case DBRef():
            return show(value.as_doc())
        case Mapping():
            return "{" + ", ".join(show_field(*field) for field in value.items()) + "}"
        case list():
            return "[" + ", ".join(map(show, value)) + "]"
        case Int64():
            return f"Long({int(value)})"
        case Decimal128():
            return f'Decimal("{value}")'
        case DatetimeMS():
            return show_date(value)
        case ObjectId():
            return f'ObjectId("{value}")'
        case Timestamp():
            return f"Timestamp({value.time}, {value.inc})"
        case bytes():
            return f'Binary({getattr(value, "subtype", 0)}, "{value.hex()}")'
        case Regex():
            return show_regex(value)
        case Code():
            scope = "" if value.scope is None else f", {show(value.scope)}"
            return f"Code({show(str(value))}{scope})"
        case MinKey() | MaxKey():
            return type(value).__name__
    return json.dumps(value, ensure_ascii=False)
