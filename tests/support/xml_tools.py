"""Runs `shale xml`, and libxml2's own tools to compare it with."""

import subprocess
from pathlib import Path
from typing import Any

from support.process import environment, run_shale


class Xml:
    """xml("put", file) runs `shale xml put` on one database, and returns what it printed."""

    def __init__(self, uri: str = "", database: str = "") -> None:
        self.env = {"SHALE_URI": f"{uri}/{database}"} if uri else {}

    def run(self, *arguments: str | Path, **options: Any) -> subprocess.CompletedProcess[str]:
        return run_shale("xml", *arguments, env=self.env, **options)

    def __call__(self, *arguments: str | Path, **options: Any) -> str:
        done = self.run(*arguments, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def refuses(self, *arguments: str | Path, **options: Any) -> str:
        """Returns the message."""
        done = self.run(*arguments, **options)
        assert done.returncode == 1, done.stdout + done.stderr
        return done.stderr


def write(path: Path, content: str | bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def xmllint(*arguments: str | Path, **options: Any) -> subprocess.CompletedProcess[bytes]:
    command = ["xmllint", "--nonet", "--nocatalogs", *arguments]
    return subprocess.run(command, capture_output=True, **options)


def canonical(path: Path) -> bytes:
    done = xmllint("--c14n", path)
    assert done.returncode == 0 and done.stdout, done.stderr
    return done.stdout


def xsltproc(*arguments: str | Path) -> bytes:
    command = ["xsltproc", "--nonet", *arguments]
    no_catalogs = environment({"XML_CATALOG_FILES": ""})
    return subprocess.run(command, env=no_catalogs, capture_output=True, check=True).stdout


def stylesheet(body: str, attributes: str = "") -> str:
    return (
        f'<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" '
        f"{attributes}>{body}</xsl:stylesheet>"
    )


IDENTITY = """<xsl:template match="@*|node()">
  <xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>"""

# Every kind of node, and text that a careless writer changes.
EVERYTHING = """<?xml version="1.0" standalone="no"?>
<!-- before: it's "quoted" <!DOCTYPE no> -->
<?first?>
<!DOCTYPE doc [
  <!-- a ] and a ' and a > -->
  <!ENTITY ns "urn:by-entity">
  <!ENTITY who "W &amp; co
next">
  <!ENTITY empty "">
  <!ENTITY rich "<b k='&who;'>bold &who;</b><!--c--> ]> tail">
  <!ENTITY % more "<!ENTITY late 'late'>"> %more;
  <!ATTLIST p lang CDATA "en" tokens NMTOKENS #IMPLIED>
]>
<doc xmlns="urn:d?a&amp;b" xmlns:x="&ns;" x:a="1&#10;2&#9;3&#13;&quot;&lt;" by="&who;" none="">
  <p tokens=" a  &late; ">Mixed <i>text</i>&#13;, &rich;&empty;&late; é 😀 ]]&gt;</p>
  <x:g xml:lang="de"><p xmlns=""><![CDATA[a < b ]]]]><![CDATA[> c]]><?pi some data?></p><p/></x:g>
  <p lang="fr"></p><!-- between -->
</doc>
<!-- after -->
"""
