"""Runs the blocks of some pages as they stand, and compares what they print with the page."""

import subprocess

import pytest

from support.manual import blocks_of, terminal_variables
from support.process import ROOT

# What the reader types each kind of block into.
PROGRAMS = {"sh": "bash -e", "js": "mongosh shop", "sql": "shale sql --read-only"}


@pytest.mark.parametrize(
    ("name", "flags", "kinds"),
    [("tour", ["--layout=folded", "--sql-views"], set(PROGRAMS)), ("sql-views", [], {"js", "sql"})],
)
def test_every_block_prints_what_the_page_shows(start_server, tmp_path, name, flags, kinds):
    folder = tmp_path / "tour"
    folder.mkdir()
    server = start_server(*flags, data_dir=folder / "shale-data")

    variables = terminal_variables(server, tmp_path)

    blocks = blocks_of(ROOT / f"docs/{name}.md")
    assert {kind for kind, _ in blocks[::2]} == kinds
    for (kind, typed), (_, shown) in zip(blocks[::2], blocks[1::2], strict=True):
        printed = subprocess.run(
            PROGRAMS[kind].split(),
            input=typed,
            cwd=folder,
            env=variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        ).stdout
        assert printed.replace("shop> ", "").split() == shown.split(), typed
