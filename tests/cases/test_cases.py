"""Replays every recorded case, with pushdown and the cache on and off, and in both layouts."""

import re
from pathlib import Path

import pytest
from case_file import Case, read_cases
from replay import replay

FOLDER = Path(__file__).parent
ALL_CASES = [case for path in sorted(FOLDER.rglob("*.cases")) for case in read_cases(path)]
# These need a server with --javascript.
SCRIPT_CASES = [case for case in ALL_CASES if case.path.parent.name == "javascript"]
CASES = [case for case in ALL_CASES if case.path.parent.name != "javascript"]


TARGETS = {
    "sql": "client",
    "memory": "client_without_pushdown",
    "folded": "folding_client",
    "cached": "caching_client",
}


def case_name(case: Case) -> str:
    return f"{case.path.relative_to(FOLDER).with_suffix('')}: {case.title}"


def marked(case: Case) -> object:
    return pytest.param(case, marks=[pytest.mark.sphere] if case.path.stem == "sphere" else [])


@pytest.mark.parametrize("case", [marked(case) for case in CASES], ids=case_name)
@pytest.mark.parametrize("target", TARGETS.values(), ids=TARGETS)
def test_answers_as_mongodb_does(request: pytest.FixtureRequest, target: str, case: Case) -> None:
    check(request, target, case)


@pytest.mark.parametrize("case", SCRIPT_CASES, ids=case_name)
@pytest.mark.parametrize("target", ["javascript_client", "folding_javascript_client"])
def test_scripts_answer_as_in_mongodb(
    request: pytest.FixtureRequest, target: str, case: Case
) -> None:
    check(request, target, case)


def check(request: pytest.FixtureRequest, target: str, case: Case) -> None:
    assert case.steps, "the case has no command"
    differences = []
    for step, actual in replay(request.getfixturevalue(target), case):
        if target.startswith("folding"):  # listCollections shows the layout, which MongoDB has not
            actual = [re.sub(r'(, )?layout: "folded"', "", line) for line in actual]
        if actual != step.answer:
            differences.append(f"{case.path}:{step.line}: {step.command}")
            differences += [f"  expected {line}" for line in step.answer or ["(not recorded)"]]
            differences += [f"  actual   {line}" for line in actual]
    if differences:
        pytest.fail("\n".join(differences), pytrace=False)
