"""XML records in `shale import` and `shale export`."""

import gzip
from datetime import datetime

import pytest
from bson import Binary, Code, Decimal128, Int64, MaxKey, ObjectId, Regex

from support.files import raw
from support.xml_tools import xmllint

BOOKS = """<?xml version="1.0" encoding="{}"?>
<!DOCTYPE shelf [<!ENTITY f "Frank"><!ATTLIST book lang CDATA "en">]>
<shelf xmlns:dc="urn:dc" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><note>no book</note>
  <book id="007">
    <title>Dune</title><author>&f; H.</author><price>9.90</price><id>inner</id>
    <text>Sand <b>and</b> <![CDATA[<spice>\n]]></text>
  </book>
  <box><book lang="fr">
    <author>A</author><dc:title>Été … 1</dc:title><author xsi:nil="true"/>
    <price unit="€">5</price><title/>
  </book></box>
</shelf>
"""
DOCUMENTS = [
    {
        "@id": "007",
        "lang": "en",
        "title": "Dune",
        "author": ["Frank H."],
        "price": {"#text": "9.90"},
        "id": "inner",
        "text": {"b": "and", "#text": "Sand and <spice>\n"},
    },
    {
        "lang": "fr",
        "author": ["A", None],
        "dc:title": "Été … 1",
        "price": {"unit": "€", "#text": "5"},
        "title": "",
    },
]
CLEAN = BOOKS.format("UTF-8")
SAVED = {
    "clean": CLEAN.encode(),
    "with a mark": CLEAN.encode("utf-8-sig"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "UTF-16": BOOKS.format("UTF-16").encode("utf-16"),
    "UTF-16 that says UTF-8": CLEAN.encode("utf-16-be"),
    "UTF-8 that says UTF-16": BOOKS.format("utf-16").encode(),
    "Windows-1252": BOOKS.format("windows-1252").encode("cp1252"),
    "blank lines first": ("\n \n" + BOOKS.format("windows-1252")).encode("cp1252"),
    "packed": gzip.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_path_has_one_shape_however_the_file_was_saved(files, way):
    files.load("b.xml", SAVED[way], "--record", "book")
    assert files.stored("b") == DOCUMENTS


def test_standard_input_gives_the_same_shape(files):
    files.run("import", "-", "--collection", "b", "--record", "book", input=CLEAN)
    assert files.stored("b") == DOCUMENTS


def test_an_undeclared_code_page_needs_its_flag(files):
    content = CLEAN.encode("cp1252")
    message = files.load("a.xml", content, "--record", "book", status=1).stderr
    assert "a.xml:10: the byte 0xC9 is not UTF-8" in message
    assert "--encoding" in message
    files.load("b.xml", content, "--record", "book", "--encoding", "windows-1252")
    assert files.stored("b") == DOCUMENTS


def test_a_child_can_be_declared_an_array(files):
    files.load("a.xml", "<a><r><tag>x</tag><n>1</n></r></a>", "--array", "tag")
    assert files.stored("a") == [{"tag": ["x"], "n": "1"}]


def test_records_that_cannot_be_told_name_the_flag(files):
    assert "<note> and <box>" in files.load("a.xml", "<a><note/><box/></a>", status=1).stderr
    message = files.load("a.xml", CLEAN, "--record", "Book", status=1).stderr
    assert "no <Book>; --record may name one of author, b, book, box" in message
    assert "no <x>" in files.load("a.xml", "<a>text</a>", "--record", "x", status=1).stderr
    assert files.stored("a") == []


def test_a_bad_record_is_told_by_line_and_the_others_are_stored(files):
    text = '<!DOCTYPE a [<!ENTITY e SYSTEM "e.txt">]><a>' + "\n" * 70_000
    text += (
        '<r _id="1"/>\n<r>&e;</r>\n<r _id="1"/>\n<r _id="2"/><r _id="3"><n/></r><r>&</r><r/></a>'
    )
    done = files.load("a.xml", text, status=1)
    assert "a.xml:70002: it refers to an external entity" in done.stderr
    assert "a.xml:70003: E11000" in done.stderr
    assert "a.xml:70004: a bare '&'" in done.stderr
    assert "3 documents" in done.stdout
    assert [document["_id"] for document in files.db.a.find()] == ["1", "2", "3"]


def test_a_packed_file_that_is_cut_short_is_not_taken_for_whole(files):
    files.load("a.xml.gz", gzip.compress(b"<a><r/></a>")[:-4], status=1)


def test_export_writes_plain_elements_with_marks_for_the_rest(files):
    document = {"_id": 1, "a b": "<", "tags": ["x"], "price": {"@unit": "€", "#text": "5"}}
    files.db.c.insert_one(document | {"on": datetime(2024, 2, 29), "n": [1.5, None]})
    assert files.export("c", "--format", "xml", "--record", "book").stdout == (
        """<?xml version="1.0" encoding="UTF-8"?>
<records xmlns:shale="urn:shale:records" shale:typed="true">
  <book>
    <_id shale:type="int">1</_id>
    <field shale:key="a b">&lt;</field>
    <tags shale:array="true">x</tags>
    <price unit="€">5</price>
    <on shale:type="date">2024-02-29T00:00:00.000Z</on>
    <n shale:type="double">1.5</n>
    <n shale:type="null"></n>
  </book>
</records>
"""
    )


def test_an_export_imports_to_the_same_bytes(files):
    values = [Int64(1), -0.0, float("nan"), Decimal128("1.0E+3"), ObjectId(), Binary(b"\0", 5)]
    values += [Regex("a", "i"), Code("f"), MaxKey(), True, "", " \r\n", "\0\x01", [], [[]], {}]
    values += [{"": {"#text": "t"}, "@xmlns": "x"}, [[1], [{}]], "€" * 400_000]
    files.db.c.insert_many({"_id": n, "v": value} for n, value in enumerate(values))
    files.export("c", "--out", "again.xml")
    assert xmllint("--noout", files.folder / "again.xml").returncode == 0
    files.run("import", "again.xml")
    assert raw(files.db.again) == raw(files.db.c)

    edited = (files.folder / "again.xml").read_text().replace('"long">1<', '"long">one<')
    assert 'a.xml:3: "one" is not of type long' in files.load("a.xml", edited, status=1).stderr
    assert len(files.stored("a")) == len(values) - 1
