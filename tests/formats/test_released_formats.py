"""The scripts and the fixture of a released format never change."""

import hashlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

from support.process import ROOT

HERE = Path(__file__).parent
CATALOG = ROOT / "storage/catalog"

# A release adds its format to both. No entry is ever changed.
SCRIPT_DIGESTS = {
    1: "4971cc16c223aa7b72c4a70d55b63ee5",
    2: "a02ab88278ffc834e5856febb5aaeac9",
    3: "c168f93e725b7aff99d0152b62c196ae",
}
FIXTURE_DIGESTS = {
    "format-2.json": "0ce62e96412517f72bc8cbe0550a14a9",
    "format-2.sql": "d7f66668262ff9795c59f81d894057e4",
    "format-3.json": "8fa17fcfa9ec8d1658d028ac9cc77efe",
    "format-3.sql": "04bcd6fee320a3fdca10cea61ba75f31",
}

# Dollar quotes hold code in these scripts, so their contents are split like the rest.
COMMENT_OR_TOKEN = re.compile(r"""--[^\n]*|/\*.*?\*/|('(?:[^']|'')*'|"[^"]*"|\w+|\S)""", re.DOTALL)


def digest(content):
    return hashlib.sha256(content).hexdigest()[:32]


def script_digest(text):
    return digest(" ".join(filter(None, COMMENT_OR_TOKEN.findall(text))).encode())


def script_of(version):
    """The files that make this format of the one before, in the order in which they run."""
    stem = "catalog" if version == 1 else f"upgrade_{version}"
    files = {file.name: file for file in [*CATALOG.glob(f"{stem}.sql"), *CATALOG.glob(f"{stem}/*")]}
    install = (CATALOG / "install.cpp").read_text()
    included = re.findall(r'^#include "(\w+\.sql)\.inc"', install, re.MULTILINE)
    return "\n".join(files[name].read_text() for name in included if name in files)


@pytest.mark.parametrize("version", SCRIPT_DIGESTS)
def test_the_scripts_of_a_released_format_are_unchanged(version):
    assert script_digest(script_of(version)) == SCRIPT_DIGESTS[version], (
        f"format {version} is released, and stores that have it will not run its scripts again:"
        " undo the change in storage/catalog/, and make it in the script of a new format"
    )


@pytest.mark.parametrize("name", FIXTURE_DIGESTS)
def test_the_fixture_of_a_released_format_is_unchanged(name):
    assert digest((HERE / name).read_bytes()) == FIXTURE_DIGESTS[name], (
        f"{name} records what a release stored: restore it from Git"
    )


def test_only_the_present_format_may_lack_its_digests(sql):
    [(present,)] = sql("SELECT version FROM shale.format")
    assert set(range(1, present)) <= set(SCRIPT_DIGESTS)
    recorded = set(SCRIPT_DIGESTS) - {1}
    assert set(FIXTURE_DIGESTS) == {f"format-{n}.{e}" for n in recorded for e in ["json", "sql"]}


def test_a_digest_ignores_only_comments_and_whitespace():
    script = "INSERT INTO t VALUES (15, 'a -- b');"
    same = "-- It's new.\nINSERT  INTO t /* and\nso */\nVALUES(15,'a -- b') ; -- done"
    assert script_digest(same) == script_digest(script)
    for old, new in [("15", "16"), ("-- b", "-- c"), ("a ", "a  "), ("INTO t", "INTOt")]:
        assert script_digest(script.replace(old, new)) != script_digest(script), new


@pytest.mark.parametrize("suffix", ["sql", "json"])
def test_an_existing_fixture_is_not_recorded_again(sql, tmp_path, suffix):
    [(present,)] = sql("SELECT version FROM shale.format")
    existing = tmp_path / f"format-{present}.{suffix}"
    existing.write_text("released")
    command = [sys.executable, HERE / "make_fixture.py", tmp_path]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 1
    assert f"{existing.name} exists" in result.stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["released"]
