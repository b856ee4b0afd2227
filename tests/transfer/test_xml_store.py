"""`shale xml put`, `list`, `get` and `rm`."""

import getpass
import gzip
import subprocess
from datetime import UTC, datetime
from urllib.parse import quote

import pytest

from support.access import FIRST_USER, PASSWORD
from support.process import BINARY, environment, wait_until
from support.xml_tools import EVERYTHING, Xml, canonical, write, xmllint

BOOK_DTD = """<!ELEMENT book (title, (author+ | editor), note?, part*)>
<!ATTLIST book id ID #REQUIRED kind (novel | poem) "novel" version CDATA #FIXED "1 &#34;2">
<!ENTITY % text "(#PCDATA)">
<!ELEMENT title %text;> <!ELEMENT author %text;> <!ELEMENT editor EMPTY>
<!ELEMENT note ANY>
<!ELEMENT part (#PCDATA | title | part | ghost)*>
<!ATTLIST part see IDREF #IMPLIED tags NMTOKENS #IMPLIED xml:lang CDATA #IMPLIED>
"""
BOOKS = {
    '<book id="a"><title>T</title><author>A</author><author/></book>': True,
    '<book id="a" kind="poem" version="1 &#34;2"><title/><editor/></book>': True,
    '<book id="a"><title/><editor/><note>x<author/></note></book>': True,
    '<book id="a"><title/><editor/><part see="a" xml:lang="de">x<part/>y</part></book>': True,
    "<book><title/><editor/></book>": False,
    '<book id="1 2"><title/><editor/></book>': False,
    '<book id="a" kind="play"><title/><editor/></book>': False,
    '<book id="a" version="3"><title/><editor/></book>': False,
    '<book id="a" other=""><title/><editor/></book>': False,
    '<book id="a"><title/></book>': False,
    '<book id="a"><editor/><title/></book>': False,
    '<book id="a"><title/><author/><editor/></book>': False,
    '<book id="a"><title/><editor>x</editor></book>': False,
    '<book id="a"><title><part/></title><editor/></book>': False,
    '<book id="a">x<title/><editor/></book>': False,
    '<book id="a"><title/><editor/><note/><note/></book>': False,
    '<book id="a"><title/><editor/><note><unknown/></note></book>': False,
    '<book id="a"><title/><editor/><part><ghost/></part></book>': False,
    '<book id="a"><title/><editor/><part tags="a,b"/></book>': False,
}
ORDER_SCHEMA = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:o"
    xmlns="urn:o" elementFormDefault="qualified">
  <xs:include schemaLocation="types.xsd"/>
  <xs:element name="order"><xs:complexType>
    <xs:sequence><xs:element name="n" type="amount" maxOccurs="unbounded"/></xs:sequence>
    <xs:attribute name="by" fixed="a&amp;b"/></xs:complexType>
    <xs:unique name="u" xmlns:o="urn:o"><xs:selector xpath="o:n"/><xs:field xpath="."/></xs:unique>
  </xs:element></xs:schema>"""
ORDER_TYPES = """<schema xmlns="http://www.w3.org/2001/XMLSchema">
  <simpleType name="amount"><restriction base="int"/></simpleType></schema>"""
HINT = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:o order.xsd"'


@pytest.fixture
def xml(server, db):
    return Xml(server.uri, db.name)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_get_gives_what_was_put_with_its_doctype(xml, tmp_path, encoding):
    original = write(tmp_path / "a.xml", EVERYTHING.replace("\n", "\r\n").encode(encoding))
    xml("put", original)
    got = xml("get", "a.xml")
    assert canonical(write(tmp_path / "got.xml", got)) == canonical(original)
    assert got.startswith(EVERYTHING[: EVERYTHING.index("<doc ")])
    assert "&rich;&empty;&late;" in got
    assert "<![CDATA[a < b " in got


def test_nodes_are_nested_sets_in_a_table(xml, db, sql, tmp_path):
    text = '<!DOCTYPE a [<!ENTITY e "E">]><a k="v"><b>x&e;</b><![CDATA[y]]><!--z--><?p d?></a>'
    xml("put", write(tmp_path / "a.xml", text))
    table = f"{db.name}.xml_nodes"
    assert sql(
        f"SELECT left_l, right_l, parent_l, kind_s, name_s, value_s FROM {table} "
        "WHERE left_l > 1 ORDER BY left_l"
    ) == [
        (3, 20, 0, "element", "a", None),
        (4, 5, 3, "attribute", "k", "v"),
        (6, 13, 3, "element", "b", None),
        (7, 8, 6, "text", None, "x"),
        (9, 12, 6, "reference", "e", None),
        (10, 11, 9, "text", None, "E"),
        (14, 15, 3, "cdata", None, "y"),
        (16, 17, 3, "comment", None, "z"),
        (18, 19, 3, "instruction", "p", "d"),
    ]


def test_a_subtree_keeps_its_namespaces_and_entities(xml, db, tmp_path):
    text = """<!DOCTYPE a [<!ENTITY e "E">]><a xmlns="urn:1" xmlns:p="urn:p"><s xmlns:s="urn:s"/>
      <b xmlns="urn:2"><p:c xmlns:q="urn:q">&e;<d/></p:c><d/></b></a>"""
    xml("put", write(tmp_path / "a.xml", text))
    got = xml("get", "a.xml", "--path", "//x:c", "--ns", "x=urn:p")
    assert '<!DOCTYPE p:c [<!ENTITY e "E">]>' in got
    assert canonical(write(tmp_path / "c.xml", got)) == (
        b'<p:c xmlns="urn:2" xmlns:p="urn:p" xmlns:q="urn:q">E<d></d></p:c>'
    )
    left = db.xml_nodes.find_one({"name": "c"})["left"]
    assert xml("get", "a.xml", "--node", str(left)) == got
    assert "no element with the number" in xml.refuses("get", "a.xml", "--node", str(left + 1))
    assert "2 elements" in xml.refuses("get", "a.xml", "--path", "//*:d")
    assert "nothing at" in xml.refuses("get", "a.xml", "--path", "//d")


def test_list_replace_and_rm(xml, db, tmp_path):
    xml("put", write(tmp_path / "b.xml.gz", gzip.compress(b"<old/>")))
    xml("put", "-", "--name", "a'; --", input="<a>1</a>")
    rows = [line.split("\t") for line in xml("list").splitlines()]
    assert [(name, by, size) for name, _, by, size in rows] == [
        ("a'; --", getpass.getuser(), "2 nodes"),
        ("b.xml", getpass.getuser(), "1 node"),
    ]
    assert abs((datetime.now(UTC) - datetime.fromisoformat(rows[0][1])).total_seconds()) < 600

    newer = write(tmp_path / "b.xml", "<new/>")
    assert "--replace" in xml.refuses("put", newer)
    xml.refuses("put", "-", "--name", "b.xml", "--replace", input="<broken>")
    assert xml("get", "b.xml") == "<old/>\n"
    xml("put", newer, "--replace")
    assert xml("get", "b.xml") == "<new/>\n"
    assert db.xml_nodes.count_documents({}) == 3

    assert "no document c" in xml.refuses("rm", "b.xml", "c", "a'; --")
    assert "no document b.xml" in xml.refuses("get", "b.xml")
    assert db.xml_nodes.count_documents({}) == db.xml_documents.count_documents({}) == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ":1: the file is empty"),
        ("a,b\n1,2", ":1: this is not XML"),
        ("<a>\n<b></a>", ":2: Opening and ending tag mismatch"),
        ("<a>\n<b>x", ":2: the file ends inside <b>"),
        ("<a/>\n<b/>", ":2: Extra content"),
        ("<a>\n\nR & D</a>", ":3: a bare '&'"),
        ("<a>\n&nbsp;</a>", ":2: Entity 'nbsp' not defined"),
        ("<a>\n<p:b/></a>", ":2: Namespace prefix p"),
        (b"<a>\n\xe9</a>", ":2: the byte 0xE9 is not UTF-8; name the file's encoding"),
        ("<a>" + "<b/>\n" * 70_000 + "</c>", ":70001: "),
        ("<a>" * 300 + "</a>" * 300, ":1: elements are nested more than 256 deep"),
        ("<a>" + "x" * 10_100_000 + "</a>", ":1: a run of text is longer than 10 MB"),
    ],
    ids=lambda value: value[:12],
)
def test_a_malformed_file_stores_nothing(xml, db, tmp_path, text, message):
    assert f"a.xml{message}" in xml.refuses("put", write(tmp_path / "a.xml", text))
    assert db.list_collection_names() == []


def test_a_dtd_and_the_schema_made_of_it_accept_the_same_documents(xml, db, tmp_path):
    xml("put", write(tmp_path / "book.dtd", BOOK_DTD))
    schema = tmp_path / "book.xsd"
    xml("get", "book.dtd", "-o", schema)
    plain, typed = [], []
    for n, (text, valid) in enumerate(BOOKS.items()):
        plain.append(write(tmp_path / f"plain{n}", text))
        typed.append(write(tmp_path / f"typed{n}", f'<!DOCTYPE book SYSTEM "book.dtd">{text}'))
        assert (xmllint("--noout", "--valid", typed[-1]).returncode == 0) == valid, text
        assert (xmllint("--noout", "--schema", schema, plain[-1]).returncode == 0) == valid, text

    invalid = list(BOOKS.values()).count(False)
    assert xml.refuses("put", *typed).count("not valid by its DTD") == invalid
    assert xml.refuses("put", "--schema", schema, *plain).count("not valid by its") == invalid
    expected = {"book.dtd": "no"}
    for n, valid in enumerate(BOOKS.values()):
        expected |= {f"plain{n}": "schema", f"typed{n}": "dtd"} if valid else {}
    records = list(db.xml_documents.find())
    assert {record["name"]: record["validated"] for record in records} == expected
    assert db.xml_nodes.count_documents({}) == sum(record["nodes"] for record in records)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<a><b id="x"/><b id="x"/></a>', "ID x already defined"),
        ('<a><b id="x"/><b see="y"/></a>', 'unknown ID "y"'),
        ("<a>&two;&two;</a>", "does not follow the DTD"),
        ("<b/>", "root and DTD name do not match"),
    ],
)
def test_a_dtd_is_checked_across_the_document(xml, db, tmp_path, body, message):
    doctype = """<!DOCTYPE a [<!ELEMENT a (b, b)> <!ELEMENT b EMPTY> <!ENTITY two "<b/><b/>">
      <!ATTLIST b id ID #IMPLIED see IDREF #IMPLIED>]>"""
    assert message in xml.refuses("put", write(tmp_path / "a.xml", doctype + body))
    assert db.list_collection_names() == []
    xml("put", "--no-validate", tmp_path / "a.xml")
    xml("put", write(tmp_path / "b.xml", doctype + '<a><b see="x"/><b id="x"/></a>'))
    xml("put", write(tmp_path / "c.xml", doctype + "<a>&two;</a>"))


def test_the_schema_that_a_document_names_is_used(xml, tmp_path):
    folder = tmp_path / "odd name 100% é"
    write(folder / "order.xsd", ORDER_SCHEMA)
    write(folder / "types.xsd", ORDER_TYPES)

    def order(content):
        text = f'<!DOCTYPE order [<!ENTITY n "<n>7</n>">]><order xmlns="urn:o" by="a&amp;b" {HINT}>'
        return write(folder / "o.xml", f"{text}\n{content}</order>")

    assert "o.xml:2: not valid by its schema" in xml.refuses("put", order("<n>x</n>"))
    assert "Missing child" in xml.refuses("put", order(""))
    assert "Duplicate key" in xml.refuses("put", order("&n;<n>7</n>"))
    assert "validated: schema" in xml("put", order("&n;<n>8</n>"))
    (folder / "types.xsd").unlink()
    assert "types.xsd is not read" in xml.refuses("put", "--replace", folder / "o.xml")
    (folder / "order.xsd").unlink()
    assert "--no-validate" in xml.refuses("put", "--replace", folder / "o.xml")


def test_a_dtd_with_a_namespace_becomes_a_schema_for_it(xml, tmp_path):
    dtd = """<!ELEMENT l:a (l:b+, m:c?)> <!ELEMENT l:b EMPTY> <!ELEMENT m:c EMPTY>
      <!ATTLIST l:a xmlns:l CDATA #FIXED "urn:l" xmlns:m CDATA #FIXED "urn:m"
        l:k CDATA #REQUIRED>"""
    assert 'namespace "urn:m"' in xml.run("put", write(tmp_path / "l.dtd", dtd)).stderr
    schema = write(tmp_path / "l.xsd", xml("get", "l.dtd"))
    good = '<a xmlns="urn:l" xmlns:p="urn:l" p:k=""><b/><c xmlns="urn:m"/></a>'
    xml("put", "--schema", schema, write(tmp_path / "good.xml", good))
    xml.refuses("put", "--schema", schema, write(tmp_path / "bad.xml", '<a k=""><b/></a>'))
    assert "xmlns:x" in xml.refuses("put", write(tmp_path / "x.dtd", "<!ELEMENT x:a EMPTY>"))
    assert "y.dtd:2:" in xml.refuses("put", write(tmp_path / "y.dtd", "\n<!ELEMENT a (>"))


def test_a_load_that_the_server_refuses_midway_leaves_the_older_document(xml, db, tmp_path):
    db.create_collection("xml_nodes", validator={"name": {"$ne": "refused"}})
    xml("put", write(tmp_path / "a.xml", "<a/>"))
    xml.refuses("put", "--replace", write(tmp_path / "a.xml", "<b><c/><refused/></b>"))
    assert xml("get", "a.xml") == "<a/>\n"
    assert db.xml_nodes.count_documents({}) == 1


def test_a_killed_load_is_no_document_and_the_next_clears_it(xml, db, postgres, tmp_path):
    xml("put", write(tmp_path / "first.xml", "<a/>"))
    with postgres.transaction():
        postgres.execute(f"LOCK {db.name}.xml_nodes IN SHARE MODE".encode())
        command = [BINARY, "xml", "put", write(tmp_path / "b.xml", "<b><c/></b>")]
        with subprocess.Popen(command, env=environment(xml.env)) as load:
            waiting = b"SELECT 1 FROM pg_locks WHERE NOT granted AND relation = %s::regclass"
            table = [f"{db.name}.xml_nodes"]
            wait_until(lambda: postgres.execute(waiting, table).fetchone(), "the load waits")
            load.kill()
    wait_until(lambda: db.xml_nodes.count_documents({}) == 3, "its nodes arrive")
    assert "b.xml" not in xml("list")
    xml("put", write(tmp_path / "b.xml", "<b/>"))
    assert db.xml_nodes.count_documents({}) == 2


def test_get_notices_a_missing_node(xml, db, tmp_path):
    xml("put", write(tmp_path / "a.xml", "<a><b/><c/></a>"))
    db.xml_nodes.delete_one({"name": "b"})
    assert "2 of its 3 nodes" in xml.refuses("get", "a.xml", "-o", tmp_path / "out.xml")
    assert not (tmp_path / "out.xml").exists()


def test_the_login_is_who_put_it(start_server, new_postgres_database, tmp_path):
    guarded = start_server("--auth", postgres=new_postgres_database(), env=FIRST_USER)
    xml = Xml(guarded.uri.replace("//", f"//root:{quote(PASSWORD)}@"), "docs?authSource=admin")
    xml("put", write(tmp_path / "a.xml", "<a/>"))
    assert "\troot@admin\t" in xml("list")
