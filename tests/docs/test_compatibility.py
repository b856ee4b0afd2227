"""The lists in docs/compatibility.md have just what the server's tables have.

Every row of a table has its name as a string literal, so the sources give all the candidates, and
the server tells which table knows each, and whether it is refused there.
"""

import re
from collections import Counter

import pytest

from support.process import ROOT

PAGE = ROOT / "docs/compatibility.md"
REFUSALS = {115, 238, 31264}  # CommandNotSupported, NotImplemented, and no JavaScript


def aggregate(*stages, on="c"):
    return {"aggregate": on, "pipeline": list(stages), "cursor": {"batchSize": 0}}


# For each heading: what the server says of an unknown name, and commands that use the name.
KINDS = {
    "Stages": (
        "Unrecognized pipeline stage",
        lambda use: [aggregate(use), aggregate(use, on=1)],
    ),
    "Query operators": (
        "unknown (top level )?operator",
        lambda use: [{"find": "c", "filter": use}, {"find": "c", "filter": {"a": use}}],
    ),
    "Update operators": (
        "Unknown modifier",
        lambda use: [{"findAndModify": "c", "update": {"$unset": {"a": 1}} | use}],
    ),
    "Expressions": (
        "Unrecognized expression",
        lambda use: [{"find": "c", "filter": {"$expr": use}}],
    ),
    "Accumulators": (
        "unknown group operator",
        lambda use: [aggregate({"$group": {"_id": 1, "a": use}})],
    ),
    "Window operators": (
        "Unrecognized window function",
        lambda use: [aggregate({"$setWindowFields": {"output": {"a": use}}})],
    ),
}


def literals(pattern, files):
    return {name for file in files for name in re.findall(pattern, file.read_text())}


def operators_of(db, heading):
    """Whether each name that the server knows works."""
    unknown, commands = KINDS[heading]
    names = literals(r'"(\$\w+)"', (ROOT / "query").rglob("*.cpp")) - {"$ref", "$id", "$db"}
    known = {}
    for name in names:

        def replies(argument, name=name):
            return [db.command(command, check=False) for command in commands({name: argument})]

        first = replies({})
        if not all(re.search(unknown, reply.get("errmsg", "")) for reply in first):
            # Some check their argument's type before they refuse.
            known[name] = not any(reply.get("code") in REFUSALS for reply in first + replies("x"))
    return known


def commands_of(db):
    rows = db.command("listCommands")["commands"]
    known = {name: not row["help"].startswith("Refuses") for name, row in rows.items()}
    for name in literals(r'\{"(\w+)",', [ROOT / "server/commands/refusals.cpp"]):
        assert name not in known, f"remove {name} from server/commands/refusals.cpp"
        assert db.command(name, check=False)["code"] in REFUSALS
        known[name] = False
    return known


def listed(heading):
    """The names under a heading: those that work, and those that are refused."""
    section = re.search(rf"^### {heading}\n(.*?)^#", PAGE.read_text(), re.MULTILINE | re.DOTALL)
    assert section, f"{PAGE.name} has no heading '### {heading}'"
    working, _, refused = section[1].partition("Refused:")
    return [set(re.findall(r"`([$\w]+)`", text)) for text in (working, refused)]


@pytest.mark.parametrize("heading", ["Commands", *KINDS])
def test_the_list_has_what_the_server_has(db, javascript_client, heading):
    db = javascript_client[db.name]
    db.c.insert_one({})
    known = commands_of(db) if heading == "Commands" else operators_of(db, heading)
    edits = []
    for names, works in zip(listed(heading), [True, False], strict=True):
        actual = {name for name in known if known[name] == works}
        place = "the list" if works else "the list after 'Refused:'"
        edits += [f"add `{name}` to {place}" for name in sorted(actual - names)]
        edits += [f"remove `{name}` from {place}" for name in sorted(names - actual)]
    if edits:
        where = f"In docs/compatibility.md, under '### {heading}':"
        pytest.fail("\n  ".join([where, *edits]), pytrace=False)


def test_an_option_that_is_declared_and_never_read_is_listed():
    """Reading an option takes a second string literal with its name."""
    files = [file for folder in ["server", "query"] for file in (ROOT / folder).rglob("*.[ch]pp")]
    source = "".join(file.read_text() for file in files)
    tables = "".join(re.findall(r"Option \w+\[\] =(.*?);", source, re.DOTALL))
    declared = Counter(re.findall(r'\{(?:\.name = )?"([\w$]+)"', tables))
    unread = {name for name, count in declared.items() if source.count(f'"{name}"') == count}
    assert "readOnce" in unread
    section = PAGE.read_text().split("## Accepted without effect")[1].split("\n## ")[0]
    assert unread - set(re.findall(r"`([$\w]+)`", section)) == set()
