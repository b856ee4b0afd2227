"""docs/configuration.md names every setting of `shale serve`, and gives the true defaults."""

import re
import subprocess

from support.process import BINARY, ROOT

PAGE = (ROOT / "docs/configuration.md").read_text()


def defaults():
    """What the help shows in brackets for each flag, which is nothing for a switch."""
    usage = subprocess.check_output([BINARY, "serve", "--help"], text=True)
    flags = re.findall(r"^  --([\w-]+)(.*(?:\n {3,}.*)*)", usage, re.MULTILINE)
    return {name: "".join(re.findall(r"\[(\S+)\]$", text)) for name, text in flags}


def test_every_setting_is_named():
    assert {name for name in defaults() if f"`{name}`" not in PAGE} == {"config"}


def test_the_table_has_the_true_defaults():
    table = PAGE.split("## Settings")[1].split("\n## ")[0]
    rows = re.findall(r"^\| `([\w-]+)` \|(.*?)\|", table, re.MULTILINE)
    shown = {name: default.strip(" `").replace("false", "") for name, default in rows}
    assert "pool-size" in shown
    assert shown.items() - defaults().items() == set()
