"""The XML of Debian's shared-mime-info, iso-codes and docbook-xsl, judged by xmllint and xsltproc.

The usual run takes a few files that differ in kind, and the long run takes all of them.
"""

import gzip
import shutil
import subprocess
from pathlib import Path

import pytest

from support.xml_tools import IDENTITY, Xml, stylesheet, write, xmllint, xsltproc

PACKAGES = ["shared-mime-info", "iso-codes", "docbook-xsl"]
EXTENSIONS = (".xml", ".xml.gz", ".xsl", ".xsd", ".rng", ".svg", ".xhtml", ".its", ".loc")
MIME = Path("/usr/share/mime/packages/freedesktop.org.xml")
DOCBOOK = Path("/usr/share/xml/docbook/stylesheet/docbook-xsl")
SAMPLE = [
    "shared-mime-info-spec.xml.gz",  # packed, with its DTD on the network
    "iso_15924.xml",  # valid by its internal subset
    "iso_3166-2.xml",  # not well formed
    "common/l10n.xml",  # valid by a DTD beside it
    "html/glossary.xsl",  # entities from another folder, in attributes
    "roundtrip/blocks2dbk.xsl",  # entities from a file beside it
    "callouts/1.svg",  # entities in namespace declarations
    "fo/callout.xsl",  # a namespace that has no canonical form
]


def installed_files():
    listing = subprocess.run(["dpkg", "-L", *PACKAGES], capture_output=True, text=True, check=True)
    paths = map(Path, listing.stdout.splitlines())
    return [p for p in paths if p.name.endswith(EXTENSIONS) and p.is_file() and not p.is_symlink()]


def normal_form(path, like):
    """The canonical form that `path` would have in the place of `like`. Where xmllint has none,
    for a relative namespace or an entity on the network, the tree as xmllint writes it."""
    text = path.read_bytes()
    text = gzip.decompress(text) if path.suffix == ".gz" else text
    done = xmllint("--c14n", "-", input=text, cwd=like.parent)
    if b"Relative namespace" in done.stderr or b"not defined" in done.stderr:
        done = xmllint("--noent", "--encode", "UTF-8", "-", input=text, cwd=like.parent)
    return done.stdout if done.returncode == 0 else None


def check(xml, source, folder):
    shutil.rmtree(folder, ignore_errors=True)
    identity = write(folder / "identity.xsl", stylesheet(IDENTITY))
    out = folder / "out.xml"
    expected = normal_form(source, source)
    if expected is None:
        assert f"{source}:" in xml.refuses("put", source)
        assert f"{source}:" in xml.refuses("split", source, "-o", folder)
        return

    xml("put", source, "--name", source)
    xml("get", source, "-o", out)
    assert normal_form(out, source) == expected, f"put and get of {source}"

    xml("split", source, "--every", "7", "-o", folder / "pieces")
    pieces = list((folder / "pieces").iterdir())
    # Those that use entities of another file are well formed only where the source is.
    assert xmllint("--noout", *pieces).returncode == 0 or all(
        normal_form(p, source) for p in pieces
    )
    xml("join", folder / "pieces", "-o", out)
    assert normal_form(out, source) == expected, f"split and join of {source}"

    done = xml.run("transform", identity, source, "--every", "7", "--allow", DOCBOOK, "-o", out)
    if b"not defined" in xmllint("--noout", "--loaddtd", source).stderr:
        assert "unknown entity" in done.stderr, "xsltproc would drop the entity's text"
    else:
        assert done.returncode == 0, done.stderr
        assert out.read_bytes() == xsltproc(identity, source), f"transform of {source}"


@pytest.mark.parametrize("name", SAMPLE)
def test_a_sample_survives(server, db, tmp_path, name):
    sources = [path for path in installed_files() if str(path).endswith(f"/{name}")]
    if not sources and name.endswith(".gz"):
        pytest.skip("this system leaves out /usr/share/doc")
    check(Xml(server.uri, db.name), sources[0], tmp_path)


@pytest.mark.long
@pytest.mark.parametrize("part", range(4))
def test_all_survive(server, db, tmp_path, part):
    sources = installed_files()[part::4]
    assert len(sources) > 100
    for source in sources:
        check(Xml(server.uri, db.name), source, tmp_path)


def test_a_report_on_the_mime_database(tmp_path):
    body = """<xsl:output method="html"/>
      <xsl:template match="/*"><table><xsl:apply-templates select="*[m:glob]"/></table>
        </xsl:template>
      <xsl:template match="m:mime-type"><tr><td><xsl:value-of select="m:comment[@xml:lang='ja']"/>
        </td><td><xsl:value-of select="sum(m:glob/@weight)"/></td></tr></xsl:template>"""
    namespace = 'xmlns:m="http://www.freedesktop.org/standards/shared-mime-info"'
    style = write(tmp_path / "report.xsl", stylesheet(body, namespace))
    Xml()("transform", style, MIME, "--record", "mime-type", "-o", tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == xsltproc(style, MIME)


def test_docbook_stylesheets_run_unchanged(tmp_path):
    text = "<article><title>T</title><section><title>S</title><para>é</para></section></article>"
    source = write(tmp_path / "a.xml", text)
    flags = ["generate.consistent.ids", "1"]
    style = DOCBOOK / "html/docbook.xsl"
    out = tmp_path / "out"
    Xml()("transform", style, source, "--allow", DOCBOOK, "--param", "=".join(flags), "-o", out)
    assert out.read_bytes() == xsltproc("--stringparam", *flags, style, source)
