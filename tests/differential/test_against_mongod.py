"""A short run of run.py's comparison. SHALE_TEST_MONGODB_BIN names a folder with mongod."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path

import pytest

from cases.case_file import read_cases
from differential.peer import Peer
from differential.rounds import CONFIGURATIONS, ROUND_LENGTH, Peers, Run, start_servers
from support.mongod import PROGRAMS

pytestmark = [
    pytest.mark.long,
    pytest.mark.skipif(not PROGRAMS, reason="SHALE_TEST_MONGODB_BIN is not set"),
]


@pytest.fixture(scope="module")
def peers() -> Iterator[Peers]:
    with start_servers() as started:
        yield started


def test_shale_agrees_with_mongod() -> None:
    cases: list[str] = []
    run = Run(cases.append)
    run.rounds(seed=0, count=len(CONFIGURATIONS) * ROUND_LENGTH)
    tally = run.tally
    assert not tally.differences, "\n\n".join(cases)
    assert len(tally.configurations) == len(CONFIGURATIONS)
    for command in ("find", "aggregate", "update", "findAndModify", "delete", "createIndexes"):
        assert tally.effective[command] > tally.sent[command] / 2, str(tally)
    assert len(tally.codes) > 20
    assert tally.tolerated.total() < tally.operations / 100


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        (b"$gte\0", b"$lte\0"),
        (b"$inc\0", b"$mul\0"),
        (b"$max\0", b"$min\0"),
        (b"$sum\0", b"$avg\0"),
    ],
)
def test_a_wrong_operator_is_reported_as_a_case(
    peers: Peers, tmp_path: Path, right: bytes, wrong: bytes
) -> None:
    class Faulty(Peer):
        def send(self, message: bytes) -> Peer:
            return super().send(message.replace(right, wrong))

    faulty = Faulty(peers.uncached.port)
    cases: list[str] = []
    Run(cases.append, examples=1).round(dataclasses.replace(peers, uncached=faulty), 0, 500)
    faulty.close()
    assert cases
    path = tmp_path / "found.cases"
    path.write_text("\n\n".join(cases))
    commands = [step.command for case in read_cases(path) for step in case.steps]
    assert any(right[:-1].decode() in command for command in commands)
