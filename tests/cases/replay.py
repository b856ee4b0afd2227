"""Runs a case on a server, and gives each answer as the lines that a case file would hold."""

from collections.abc import Callable, Iterator
from typing import Any

from bson.codec_options import CodecOptions, DatetimeConversion
from case_file import Case, Step
from notation import parse_values, show
from pymongo import MongoClient
from pymongo.database import Database
from pymongo.errors import OperationFailure

Document = dict[str, Any]

DATABASE = "cases"
COLLECTION = "c"
CODEC: CodecOptions[Document] = CodecOptions(datetime_conversion=DatetimeConversion.DATETIME_MS)
# Wording is not part of the contract, and the rest depends on the deployment.
UNCOMPARED_FIELDS = {"ok", "errmsg", "$clusterTime", "operationTime"}


def find(query: Document, **options: Any) -> Document:
    return {"find": COLLECTION, "filter": query, **options}


def aggregate(pipeline: list[Document], **options: Any) -> Document:
    return {"aggregate": COLLECTION, "pipeline": pipeline, "cursor": {}, **options}


def evaluate(expression: Any, **options: Any) -> Document:
    return aggregate([{"$replaceWith": {"value": expression}}], **options)


def insert(documents: list[Document], **options: Any) -> Document:
    return {"insert": COLLECTION, "documents": documents, **options}


def update(query: Document, change: Any, **options: Any) -> Document:
    return {"update": COLLECTION, "updates": [{"q": query, "u": change, **options}]}


def delete(query: Document, **options: Any) -> Document:
    return {"delete": COLLECTION, "deletes": [{"q": query, "limit": 0, **options}]}


def modify(query: Document, change: Any, **options: Any) -> Document:
    return {"findAndModify": COLLECTION, "query": query, "update": change, "new": True, **options}


def show_all(documents: list[Document]) -> list[str]:
    return [show(document) for document in documents]


def show_values(documents: list[Document]) -> list[str]:
    return [show(document["value"]) if "value" in document else "missing" for document in documents]


def show_ids(documents: list[Document]) -> list[str]:
    return [show([document["_id"] for document in documents])]


# For each verb: what makes its command, how many arguments come before the options, and what shows
# the documents that come back.
VERBS: dict[str, tuple[Callable[..., Document], int, Callable[[list[Document]], list[str]]]] = {
    "run": (dict, 1, show_all),
    "find": (find, 1, show_all),
    "ids": (find, 1, show_ids),
    "aggregate": (aggregate, 1, show_all),
    "eval": (evaluate, 1, show_values),
    "insert": (insert, 1, show_all),
    "update": (update, 2, show_all),
    "delete": (delete, 1, show_all),
    "modify": (modify, 2, show_values),
}


def comparable(reply: Document) -> Document:
    if "writeErrors" in reply:
        reply["writeErrors"] = [comparable(error) for error in reply["writeErrors"]]
    return {key: value for key, value in reply.items() if key not in UNCOMPARED_FIELDS}


def run_command(database: Database[Document], command: Document) -> list[Document]:
    """All of the cursor's documents, or else the reply alone."""
    with database.client.start_session() as session:
        reply = database.command(command, session=session, codec_options=CODEC)
        if "cursor" not in reply:
            return [comparable(reply)]
        cursor = reply["cursor"]
        documents: list[Document] = cursor["firstBatch"]
        while cursor["id"]:
            more = {"getMore": cursor["id"], "collection": cursor["ns"].split(".", 1)[1]}
            cursor = database.command(more, session=session, codec_options=CODEC)["cursor"]
            documents += cursor["nextBatch"]
        return documents


def parse_command(text: str) -> tuple[str, Document]:
    """A step's verb, and the command that it stands for."""
    verb, _, rest = text.removeprefix("unordered ").partition(" ")
    if verb not in VERBS:
        raise ValueError(f"{verb} is none of {', '.join(VERBS)}")
    make_command, arity, _ = VERBS[verb]
    values = parse_values(rest)
    if len(values) not in (arity, arity + 1):
        raise ValueError(f"{verb} takes {arity} arguments and then options")
    options = values.pop() if len(values) > arity else {}
    return verb, make_command(*values, **options)


def answer(database: Database[Document], text: str) -> list[str]:
    verb, command = parse_command(text)
    try:
        documents = run_command(database, command)
    except OperationFailure as failure:
        return [f"error {failure.code}"]
    if text.startswith("unordered "):
        documents.sort(key=show)
    _, _, show_documents = VERBS[verb]
    return show_documents(documents) or ["nothing"]


def replay(client: MongoClient[Document], case: Case) -> Iterator[tuple[Step, list[str]]]:
    client.drop_database(DATABASE)
    database = client[DATABASE]
    if case.documents:
        database[COLLECTION].insert_many(parse_values(case.documents))
    for step in case.steps:
        try:
            yield step, answer(database, step.command)
        except ValueError as error:
            raise ValueError(f"{case.path}:{step.line}: {error}") from None
