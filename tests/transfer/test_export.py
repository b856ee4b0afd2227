"""`shale export`, and the way back in."""

import csv
import gzip
import io
import json
from datetime import datetime

import bson
import pytest
from bson import ObjectId, json_util
from bson.raw_bson import RawBSONDocument

from support.files import raw
from support.random_documents import PLAIN, RARE, REGEXES, Generator

NOT_UTF8 = RawBSONDocument(bson.encode({"_id": 2, "text": "??"}).replace(b"??", b"\xff\xfe"))


def test_every_format_but_a_table_gives_back_the_same_bytes(files):
    generator = Generator(1, PLAIN + RARE + REGEXES)
    files.db.c.insert_many({"_id": n, "x": generator.value(1)} for n in range(600))
    for name, *flags in [
        ["lines.json"],
        ["canonical.jsonl.gz", "--canonical"],
        ["array.json", "--array", "--pretty"],
        ["pretty.json", "--pretty"],
        ["raw.bson"],
        ["records.xml"],
    ]:
        assert "600 documents exported" in files.export("c", "--out", name, *flags).stderr
        files.run("import", name)
        assert raw(files.db[name.split(".")[0]]) == raw(files.db.c), name
    assert len(json.loads((files.folder / "array.json").read_text())) == 600
    with gzip.open(files.folder / "canonical.jsonl.gz") as lines:
        options = json_util.JSONOptions(datetime_conversion=bson.DatetimeConversion.DATETIME_MS)
        read = [bson.encode(json_util.loads(line, json_options=options)) for line in lines]
    assert read == raw(files.db.c)


def test_filter_fields_sort_and_limit(files):
    files.db.c.insert_many({"_id": n, "a": {"b": n, "c": 0}, "d": 0} for n in range(9))
    flags = ["--filter", "{'a.b': {$lt: 5}}", "--fields", "a.b", "--sort", "{_id: -1}"]
    output = files.export("c", *flags, "--limit", "2").stdout
    assert output == '{"_id":4,"a":{"b":4}}\n{"_id":3,"a":{"b":3}}\n'
    assert files.export("c", "--filter", "{d: 1}", "--array").stdout == "[]\n"


@pytest.mark.parametrize("extension", ["csv", "tsv"])
def test_a_table_has_a_column_for_each_path_and_reads_back(files, extension):
    documents = [
        {"_id": ObjectId(), "zip": "01067", "at": {"day": datetime(2024, 2, 1), "x": -1.5}},
        {"_id": ObjectId(), "zip": "80331", "tags": ["a", {"b": 1}], "note": ' "a",\r\n\tb; '},
        {"_id": ObjectId(), "note": "=1+1", "ok": True, "=key": "'=text"},
    ]
    files.db.c.insert_many(documents)
    files.export("c", "--out", f"back.{extension}", "--bom")
    assert (files.folder / f"back.{extension}").read_bytes().startswith(b"\xef\xbb\xbf_id")
    files.run("import", f"back.{extension}")
    assert raw(files.db.back) == raw(files.db.c)


def test_given_columns_reach_into_arrays(files):
    files.db.c.insert_one({"_id": 1, "tags": ["x", "y"], "items": [{"n": 1}, {"n": 2}]})
    output = files.export("c", "--format", "csv", "--fields", "tags.1,items.n,none,tags").stdout
    assert list(csv.reader(io.StringIO(output))) == [
        ["tags.1", "items.n", "none", "tags"],
        ["y", "[1,2]", "", '["x","y"]'],
    ]


def test_cells_that_a_spreadsheet_would_run_stay_text(files):
    formulas = ["=SUM(A1)", "+1+1", "-2+3", "@A1", "\t=1", " =1", "\uff1d1"]
    files.db.c.insert_many({"=v": value} for value in [*formulas, -5, float("-inf"), "a=b"])
    output = files.export("c", "--format", "csv", "--fields", "=v").stdout
    assert [row[0] for row in csv.reader(io.StringIO(output))] == [
        *(f"'{text}" for text in ["=v", *formulas]),
        *["-5", '{"$numberDouble":"-Infinity"}', "a=b"],
    ]


def test_a_document_that_the_format_cannot_hold_is_named(files):
    files.db.c.insert_many([{"_id": 1}, NOT_UTF8, {"_id": 3, "a": {"$numberLong": "5"}}])
    result = files.export("c", "--array", status=1)
    assert json.loads(result.stdout) == [{"_id": 1}]
    assert "the document 2 is left out: it holds text that is not UTF-8" in result.stderr
    assert "the document 3 is left out" in result.stderr


def test_a_failure_leaves_the_older_file_as_it_was(files):
    files.db.c.insert_many({"_id": n} for n in range(200))
    files.write("out.json", "older")
    late_failure = "{$expr: {$divide: [1, {$subtract: ['$_id', 199]}]}}"
    for collection, flags, message in [
        ("c", ["--filter", late_failure], "zero"),
        ("c", ["--filter", "{a: "], "--filter: invalid JSON"),
        ("c", ["--fields", "a..b"], "not the path of a field"),
        ("typo", [], "there is no collection"),
    ]:
        assert message in files.export(collection, "-o", "out.json", *flags, status=1).stderr
        assert [path.read_text() for path in files.folder.iterdir()] == ["older"]
    assert "No space left" in files.export("c", "--out", "/dev/full", status=1).stderr
