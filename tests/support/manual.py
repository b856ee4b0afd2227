"""What it takes to run the manual's examples as they stand."""

import re
import shlex
from pathlib import Path

from support.node import CLIENTS, offline_variables
from support.process import BINARY, Server, environment


def blocks_of(page: Path) -> list[tuple[str, str]]:
    """The language and the text of each fenced block."""
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def terminal_variables(server: Server, home: Path) -> dict[str, str]:
    """An environment in which `shale` and `mongosh` find the server by themselves."""
    programs = home / "bin"
    programs.mkdir()
    (programs / "shale").symlink_to(BINARY)
    mongosh = shlex.quote(str(CLIENTS / "node_modules/.bin/mongosh"))
    (programs / "mongosh").write_text(
        f'#!/bin/sh\nexec {mongosh} --quiet --port {server.port} "$@"'
    )
    (programs / "mongosh").chmod(0o755)
    variables = environment(offline_variables(home) | {"SHALE_URI": server.uri})
    variables["PATH"] = f"{programs}:{variables['PATH']}"
    return variables
