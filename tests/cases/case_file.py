"""Reads *.cases files. docs/testing.md describes the format."""

from dataclasses import dataclass, field
from pathlib import Path

ANSWER = "< "
PINNED_ANSWER = "8.2< "


@dataclass
class Step:
    """A command and its expected answer."""

    line: int
    command: str
    # The answer is in the file's lines [answer_start, answer_start + len(answer)), counted from 0.
    answer_start: int
    answer: list[str] = field(default_factory=list)
    # The answer was written from MongoDB 8.2's behaviour, and is not to be recorded over.
    pinned: bool = False


@dataclass
class Case:
    path: Path
    title: str
    documents: str = ""
    steps: list[Step] = field(default_factory=list)


def add_line(case: Case, number: int, line: str) -> None:
    step = case.steps[-1] if case.steps else None
    if line.startswith("> "):
        case.steps.append(Step(line=number, command=line[2:], answer_start=number))
    elif step is None:
        case.documents += line
    elif number != step.answer_start + len(step.answer) + 1:
        raise ValueError("only a command may follow a comment or an empty line")
    elif line.startswith((ANSWER, PINNED_ANSWER)):
        step.pinned |= line.startswith(PINNED_ANSWER)
        step.answer.append(line.split(" ", 1)[1])
    elif line.startswith(" ") and not step.answer:
        step.command += line
        step.answer_start = number
    else:
        raise ValueError("expected a command, its continuation or its answer")


def read_cases(path: Path) -> list[Case]:
    cases: list[Case] = []
    for number, line in enumerate(path.read_text("utf-8").split("\n"), 1):
        if not line.strip() or line.startswith("#"):
            continue
        try:
            if line.startswith("== "):
                cases.append(Case(path, line[3:]))
            elif cases:
                add_line(cases[-1], number, line)
            else:
                raise ValueError("expected a title: == what the case shows")
        except ValueError as error:
            raise ValueError(f"{path}:{number}: {error}") from None
    return cases
