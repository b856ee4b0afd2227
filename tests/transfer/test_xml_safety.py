"""What a document or a stylesheet can make Shale read, write and compute."""

import resource
import select
import socket

import pytest

from support.xml_tools import IDENTITY, Xml, stylesheet, write

SECRET = "s3cret"
XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
EXSL = 'xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl"'


@pytest.fixture
def xml(server, db):
    return Xml(server.uri, db.name)


@pytest.fixture
def url():
    """An address of this test's own, which nothing may connect to."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        assert not select.select([listener], [], [], 0)[0]


def root_template(body):
    return f'<xsl:template match="/"><o>{body}</o></xsl:template>'


def test_a_document_reaches_no_network_address(xml, db, url, tmp_path):
    documents = [
        f'<!DOCTYPE a SYSTEM "{url}/a.dtd">\n<a k="x&nbsp;y">&nbsp;</a>\n',
        f'<!DOCTYPE a [<!ENTITY % p SYSTEM "{url}/a.ent"> %p;]>\n<a/>\n',
        f'<!DOCTYPE a [<!ENTITY e SYSTEM "{url}/e">]>\n<a>&e;</a>\n',
        f'<a {XSI} xsi:noNamespaceSchemaLocation="{url}/a.xsd"/>\n',
    ]
    for n, text in enumerate(documents):
        done = xml.run("put", write(tmp_path / str(n), text))
        assert "warning" in done.stderr
        assert "validated: no" in done.stdout
        assert xml("get", str(n)) == text

    schema = f'<schema xmlns="http://www.w3.org/2001/XMLSchema"><include schemaLocation="{url}/b"/>'
    write(tmp_path / "a.xsd", schema + "</schema>")
    assert "on the network" in xml.refuses("put", "--replace", tmp_path / "3")
    dtd = write(tmp_path / "b.dtd", f'<!ENTITY % p SYSTEM "{url}/p.ent"> %p;')
    assert "on the network" in xml.refuses("put", dtd)

    write(tmp_path / "a.dtd", "<!ELEMENT b EMPTY><!ENTITY nbsp ' '>")
    assert "not valid" in xml.refuses("put", "--replace", tmp_path / "0"), "the copy beside it"


def test_a_document_reads_only_a_dtd_beside_it(xml, db, tmp_path):
    declaration = f'<!ENTITY e "{SECRET}">'
    outside = write(tmp_path / "outside.dtd", declaration)
    folder = tmp_path / "in"
    write(folder / "notes.txt", declaration)
    write(folder / "below/below.dtd", declaration)
    (folder / "link.dtd").symlink_to(outside)
    places = ["../outside.dtd", outside, outside.as_uri(), "%2e%2e/outside.dtd", "link.dtd"]
    for place in [*places, "notes.txt", "below/below.dtd"]:
        document = write(folder / "a.xml", f'<!DOCTYPE a SYSTEM "{place}"><a>&e;</a>')
        assert "is not read" in xml.refuses("put", document)
        write(document, f'<!DOCTYPE a [<!ENTITY % p SYSTEM "{place}"> %p;]><a>&e;</a>')
        xml("put", "--replace", document)
        assert db.xml_nodes.count_documents({"value": SECRET}) == 0

    write(document, '<!DOCTYPE a SYSTEM "../outside.dtd"><a>&e;</a>')
    xml.refuses("put", "-", "--name", "b", input=document.read_text(), cwd=folder)
    xml("put", "--replace", "--allow", tmp_path, document)
    assert db.xml_nodes.count_documents({"value": SECRET}) == 1


@pytest.mark.parametrize("name", ["secret.txt", "secret.dtd"])
def test_an_external_entity_is_never_read(xml, db, tmp_path, name):
    write(tmp_path / name, SECRET)
    text = f'<!DOCTYPE a [<!ELEMENT a ANY><!ENTITY e SYSTEM "{name}">]><a>&e;</a>'
    document = write(tmp_path / "a.xml", text)
    assert "validated: no" in xml("put", document)
    assert "<a>&e;</a>" in xml("get", "a.xml")
    assert db.xml_nodes.count_documents({"value": SECRET}) == 0
    style = write(tmp_path / "s.xsl", stylesheet(IDENTITY))
    assert "external entity" in xml.refuses("transform", style, document)


def nested(first, kind=""):
    use = "&#37;" if kind else "&"
    levels = (f'<!ENTITY {kind} e{n + 1} "{f"{use}e{n};" * 10}">' for n in range(9))
    return f'<!ENTITY {kind} e0 "{first}">' + "".join(levels)


WIDE = f'<!ENTITY e "{"x" * 50_000}">'
RUNAWAYS = {
    "nested": (nested("ha"), "<a>&e9;</a>"),
    "nested and empty": (nested(""), "<a>&e9;</a>"),
    "nested elements": (nested("<a/>") + "<!ELEMENT a ANY>", "<a>&e9;</a>"),
    "nested in an attribute": (nested("ha"), '<a k="&e9;"/>'),
    "nested in a default": (nested("ha") + '<!ATTLIST a k CDATA "&e9;">', "<a/>"),
    "nested parameters": (nested(" ", "%") + "%e9;", "<a/>"),
    "a wide parameter": (f'<!ENTITY % p "{" " * 50_000}">' + "%p;" * 50_000, "<a/>"),
    "wide": (WIDE, f"<a>{'&e;' * 50_000}</a>"),
    "wide in an attribute": (WIDE, f'<a k="{"&e;" * 50_000}"/>'),
    "wide in a namespace": (WIDE, f'<a xmlns="{"&e;" * 50_000}"/>'),
    "a wide default": (f'<!ATTLIST b k CDATA "{"x" * 50_000}">', f"<a>{'<b/>' * 50_000}</a>"),
    "a loop": ('<!ENTITY e "&f;"><!ENTITY f "&e;">', "<a>&e;</a>"),
}


def limit_work():
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


@pytest.mark.parametrize("name", RUNAWAYS)
def test_runaway_expansion_is_refused(xml, db, tmp_path, name):
    subset, body = RUNAWAYS[name]
    document = write(tmp_path / "a.xml", f"<!DOCTYPE a [{subset}]>{body}")
    style = write(tmp_path / "s.xsl", stylesheet(IDENTITY))
    assert "runaway" in xml.refuses("put", document, preexec_fn=limit_work)
    assert "runaway" in xml.refuses("transform", style, document, preexec_fn=limit_work)
    assert db.list_collection_names() == []

    prolog = f"<!DOCTYPE a [{subset}]>"
    schema = f'<schema xmlns="http://www.w3.org/2001/XMLSchema"><annotation><appinfo>{body}'
    write(tmp_path / "s.xsd", f"{prolog}{schema}</appinfo></annotation></schema>")
    write(style, prolog + stylesheet(root_template(body)))
    write(document, "<a/>")
    assert "runaway" in xml.refuses("transform", style, document, preexec_fn=limit_work)
    flags = ["--schema", tmp_path / "s.xsd"]
    assert "runaway" in xml.refuses("put", *flags, document, preexec_fn=limit_work)


def test_a_stylesheet_reads_only_stylesheets_beside_it_and_writes_nothing(url, tmp_path):
    xml = Xml()
    folder = tmp_path / "in"
    document = write(folder / "a.xml", "<a/>")
    write(folder / "secret.xml", f"<s>{SECRET}</s>")
    write(folder / "part.xsl", stylesheet(root_template("beside")))
    write(tmp_path / "far.xsl", stylesheet(root_template("far")))

    def command(body, prolog=""):
        return "transform", write(folder / "s.xsl", prolog + stylesheet(body, EXSL)), document

    def read(place):
        return root_template(f"<xsl:copy-of select=\"document('{place}')\"/>")

    def save(place):
        return root_template(f'<exsl:document href="{place}"><x/></exsl:document>')

    assert "beside" in xml(*command('<xsl:import href="part.xsl"/>'))
    assert "xsl:template" in xml(*command(read("")))
    assert "<o/>" in xml(*command(root_template(""), f'<!DOCTYPE s SYSTEM "{url}/s.dtd">'))
    for body in [read("secret.xml"), '<xsl:import href="../far.xsl"/>']:
        assert "--allow" in xml.refuses(*command(body))
        xml(*command(body), "--allow", tmp_path)
    for body in [read(f"{url}/x"), f'<xsl:include href="{url}/x.xsl"/>']:
        assert "on the network" in xml.refuses(*command(body))
    entity = '<!DOCTYPE s [<!ENTITY e SYSTEM "secret.xml">]>'
    assert "is not read" in xml.refuses(*command(root_template("&e;"), entity))
    for place in [folder / "written.xml", f"{url}/x"]:
        assert "refused" in xml.refuses(*command(save(place)), "--allow", tmp_path)
    assert not (folder / "written.xml").exists()

    endless = '<xsl:template match="/" name="t"><xsl:call-template name="t"/></xsl:template>'
    assert "infinite template recursion" in xml.refuses(*command(endless))
