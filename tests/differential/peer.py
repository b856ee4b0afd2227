"""One server's side of the comparison. A driver would take more time than the server does."""

import socket
import struct
from dataclasses import dataclass, field
from typing import Any, Self

import bson
from bson.codec_options import CodecOptions, DatetimeConversion

from differential.draw import Document
from differential.operation import COLLECTION
from support.wire import body, op_msg

# mongod's messages may be cut off inside a character.
CODEC: CodecOptions[Document] = CodecOptions(
    datetime_conversion=DatetimeConversion.DATETIME_MS,
    unicode_decode_error_handler="backslashreplace",
)
DATABASE = "differential"
READ_ALL = {"find": COLLECTION, "batchSize": 10_000}
# What a reply says besides these is wording, or depends on the deployment.
COMPARED_FIELDS = [
    *["n", "nModified", "upserted", "value", "lastErrorObject"],
    *["numIndexesBefore", "numIndexesAfter", "nIndexesWas", "hidden_old", "hidden_new", "valid"],
]


@dataclass
class Answer:
    # A cursor's documents, the values of a distinct, or else the reply alone.
    results: list[Any] = field(default_factory=list)
    # The code of the command's error, or those of its statements' errors.
    codes: list[int] = field(default_factory=list)
    message: str = ""


def encode(command: Document) -> bytes:
    return op_msg(body(command, DATABASE))


class Peer:
    def __init__(self, port: int) -> None:
        self.port = port
        self._socket = socket.create_connection(("127.0.0.1", port), timeout=120)
        self._reader = self._socket.makefile("rb")

    def send(self, message: bytes) -> Self:
        self._socket.sendall(message)
        return self

    def reply(self) -> Document:
        header = self._reader.read(21)
        if not header:
            raise ConnectionError("the server closed the connection")
        content = self._reader.read(struct.unpack_from("<i", header)[0] - 21)
        return bson.decode(content, CODEC)

    def answers(self, count: int) -> list[Answer]:
        """To commands that were sent together, which saves the servers many a wake-up."""
        replies = [self.reply() for _ in range(count)]
        return [self._complete(reply) for reply in replies]

    def answer(self) -> Answer:
        return self._complete(self.reply())

    def _complete(self, reply: Document) -> Answer:
        results: list[Any] = []
        while cursor := reply.get("cursor"):
            results += cursor.get("firstBatch") or cursor.get("nextBatch") or []
            if not cursor["id"]:
                return Answer(results)
            more = {"getMore": cursor["id"], "collection": COLLECTION, "batchSize": 50}
            reply = self.send(encode(more)).reply()
        if not reply["ok"]:
            return Answer([], [reply["code"]], reply["errmsg"])
        if "values" in reply:
            return Answer(reply["values"])
        result = {name: reply[name] for name in COMPARED_FIELDS if name in reply}
        if errors := reply.get("writeErrors"):
            result["failed"] = [error["index"] for error in errors]
            return Answer([result], [error["code"] for error in errors], errors[0]["errmsg"])
        return Answer([result])

    def ask(self, command: Document) -> Answer:
        return self.send(encode(command)).answer()

    def do(self, command: Document, database: str = DATABASE) -> None:
        """For a command that must succeed."""
        answer = self.send(op_msg(body(command, database))).answer()
        assert not answer.codes, f"{command} failed: {answer.message}"

    def load(self, documents: list[Document]) -> None:
        """Makes these the collection's documents."""
        self.do({"delete": COLLECTION, "deletes": [{"q": {}, "limit": 0}]})
        if documents:
            self.do(
                {"insert": COLLECTION, "documents": documents, "bypassDocumentValidation": True}
            )

    def close(self) -> None:
        self._reader.close()
        self._socket.close()
