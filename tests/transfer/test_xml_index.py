"""`shale xml index` and `search`."""

import pytest

from support.xml_tools import Xml, write

BOOK = """<!DOCTYPE book [<!ENTITY sand "Dune">]>
<book xmlns:d="urn:dc" id="b1"><title> &sand; <i>II</i> </title><d:title>a.*b</d:title>
  <part id="p1"><title>One</title></part></book>"""


@pytest.fixture
def xml(server, db):
    return Xml(server.uri, db.name)


def found(xml, *arguments):
    return [tuple(line.split("\t")[::2]) for line in xml("search", *arguments).splitlines()]


def test_documents_are_found_whether_put_before_or_after_the_path(xml, db, tmp_path):
    xml("put", write(tmp_path / "before", BOOK))
    xml("index", "/book/title", "//title", "//@id", "//x:title", "--ns", "x=urn:dc")
    xml("put", write(tmp_path / "after", BOOK), write(tmp_path / "other", "<title>One</title>"))

    def entries(name):
        kept = {"_id": 0, "doc": 0, "document": 0}
        return list(db.xml_index.find({"document": name}, kept).sort([("path", 1), ("node", 1)]))

    assert entries("before") == entries("after")
    assert [(e["path"], e["name"], e["namespace"], e["content"]) for e in entries("after")] == [
        ("//@id", "id", "", "b1"),
        ("//@id", "id", "", "p1"),
        ("//title", "title", "", "Dune II"),
        ("//title", "title", "", "One"),
        ("//{urn:dc}title", "title", "urn:dc", "a.*b"),
        ("/book/title", "title", "", "Dune II"),
    ]
    assert found(xml, "//title", "One") == [("before", "One"), ("after", "One"), ("other", "One")]
    assert found(xml, "/book/title", "One") == []
    assert xml("search", "//@id", "-l") == "before\nafter\n"
    assert len(found(xml, "//x:title", "a.*b")) == 2
    assert len(found(xml, "//title", "--ns", "=urn:dc", ".*", "--contains")) == 2
    assert found(xml, "//title", ".*", "--contains") == []

    name, node, _ = xml("search", "//@id", "p1").splitlines()[0].split("\t")
    assert "<title>One</title></part>" in xml("get", name, "--node", node)


def test_entries_follow_their_document_and_their_path(xml, db, tmp_path):
    xml("index", "//a", "//b")
    xml("index", "a")
    assert xml("index") == "//a\n//b\n"
    xml("put", write(tmp_path / "d", "<a>old</a>"))
    xml("put", write(tmp_path / "d", "<a><b>new\tline\n2</b></a>"), "--replace")
    assert len(xml("search", "//a").splitlines()) == 1
    assert found(xml, "//a", "old") == []
    xml("index", "--remove", "//b")
    assert "not registered" in xml.refuses("search", "//b")
    assert db.xml_index.count_documents({}) == 1

    db.xml_index.insert_one({"document": "d", "doc": 99, "path": "//a", "node": 1, "content": "x"})
    assert found(xml, "//a", "x") == [], "an entry of a load that was never committed"
    xml("rm", "d")
    assert db.xml_index.count_documents({"doc": {"$ne": 99}}) == 0


def test_an_index_that_was_stopped_is_not_searched_until_it_is_finished(xml, db, tmp_path):
    xml("put", write(tmp_path / "d", "<a>x</a>"))
    xml("index", "/a")
    db.xml_paths.update_one({}, {"$unset": {"complete": 1}})
    assert "not complete" in xml.refuses("search", "/a")
    xml("index", "/a")
    assert found(xml, "/a") == [("d", "x")]


@pytest.mark.parametrize("path", ["/a[1]", "/a/", "/@k/b", "/p:a", "a/../b", "/a/text()", "/{x"])
def test_a_path_outside_the_language_is_refused(xml, db, path):
    assert "cannot be used" in xml.refuses("index", "/fine", path)
    assert db.list_collection_names() == []
