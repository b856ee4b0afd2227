"""What an operation did on both servers, and the means to ask mongod more about it."""

from dataclasses import dataclass, field

from differential.answers import same_values
from differential.draw import Document
from differential.operation import Operation
from differential.peer import READ_ALL, Answer, Peer


@dataclass
class Outcome:
    answer: Answer
    # The collection's documents afterwards.
    documents: list[Document]


@dataclass
class Dispute:
    operation: Operation
    # The collection that it met.
    options: Document
    indexes: list[Document]
    documents: list[Document]
    expected: Outcome
    actual: Outcome
    mongod: Peer
    agrees: bool = False
    # The writes that ran together, if the difference cannot be put down to one of them.
    batch: list[Operation] = field(default_factory=list)
    # Whether further questions have changed mongod's documents.
    disturbed: bool = False

    def ask_again(self, command: Document, documents: list[Document] | None = None) -> Outcome:
        """What mongod does with the command, on these documents or on those from before."""
        writes = self.operation.writes
        if writes or self.disturbed or documents is not None:
            self.disturbed = True
            self.mongod.load(self.documents if documents is None else documents)
        answer = self.mongod.ask(command)
        return Outcome(answer, self.mongod.ask(READ_ALL).results if writes else self.documents)

    @property
    def same_documents(self) -> bool:
        return same_values(self.expected.documents, self.actual.documents, ordered=False)
