"""Runs the examples of the manual's pages, each page on an empty database `shop`.

Every `sh`, `js` and `sql` block must succeed. If a `text` block follows, it is what the example
prints, apart from white space, and `…` in it stands for anything. Other blocks are not run.
"""

import re
import subprocess
from itertools import pairwise

import pytest

from support.manual import blocks_of, terminal_variables
from support.process import ROOT, Server

PAGES = [
    "README",
    "docs/administration",
    "docs/aggregation",
    "docs/cache",
    "docs/collections",
    pytest.param("docs/geospatial", marks=pytest.mark.sphere),
    "docs/indexes",
    "docs/text-search",
    "docs/transactions",
    "docs/xml",
]
END = "end of the example"


class Reader:
    """Types blocks into bash, psql and one mongosh, which takes seconds to start."""

    def __init__(self, server, folder):
        self.client = server.client()
        self.variables = terminal_variables(server, folder)
        self.options = {
            "cwd": folder,
            "env": self.variables,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.STDOUT,
            "text": True,
        }
        self.mongosh = subprocess.Popen(["mongosh", "shop"], stdin=subprocess.PIPE, **self.options)

    def type_into_mongosh(self, typed):
        # .break ends an incomplete statement, which would otherwise wait for ever.
        self.mongosh.stdin.write(f'{typed}\n.break\nprint("{END}")\n')
        self.mongosh.stdin.flush()
        printed = ""
        for line in self.mongosh.stdout:
            if END in line:
                assert not re.search("Uncaught|Error", printed), typed + printed
                return re.sub(r"shop> (\| |\.\.\. )*", "", printed)
            printed += line
        pytest.fail(f"mongosh has ended: {printed}")

    def run(self, kind, typed):
        if kind == "js":
            return self.type_into_mongosh(typed)
        program = {"sh": "bash -e", "sql": "shale sql --read-only -- -v ON_ERROR_STOP=1"}[kind]
        result = subprocess.run(program.split(), input=typed, check=False, **self.options)
        assert result.returncode == 0, typed + result.stdout
        return result.stdout

    def follow(self, page):
        self.client.drop_database("shop")
        compared = 0
        for (kind, typed), (next_kind, shown) in pairwise([*blocks_of(page), ("", "")]):
            if kind not in ("sh", "js", "sql"):
                continue
            printed = self.run(kind, typed)
            if next_kind == "text":
                pattern = ".*".join(map(re.escape, "".join(shown.split()).split("…")))
                assert re.fullmatch(pattern, "".join(printed.split())), typed + printed
                compared += 1
        assert compared > 0


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    with Server("--layout=folded", "--sql-views", data_dir=folder / "shale-data") as server:
        reader = Reader(server, folder)
        with reader.mongosh:
            yield reader


@pytest.mark.parametrize("name", PAGES)
def test_the_examples_print_what_the_page_shows(reader, name):
    reader.follow(ROOT / f"{name}.md")


def test_the_mirror_of_the_example_copies_its_source(reader, start_server, new_postgres_database):
    source = start_server("--replica-set", "rs0", postgres=new_postgres_database())
    books = [{"_id": n} for n in range(3)]
    source.client().shop.book.insert_many(books)
    reader.variables["SOURCE"] = source.uri
    reader.follow(ROOT / "docs/mirror.md")
    assert list(reader.client.shop.book.find()) == books
