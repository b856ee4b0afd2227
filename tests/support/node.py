"""Runs the Node programs of tests/clients, which scripts/test installs."""

import json
import subprocess
from pathlib import Path

from support.process import ROOT, environment

CLIENTS = ROOT / "tests/clients"

# With these and the variables below, mongosh contacts only the server under test.
OFFLINE_CONFIG = {
    "enableTelemetry": False,
    "snippetAutoload": False,
    "updateURL": "",
    "telemetryEndpoint": "",
    "snippetIndexSourceURLs": "",
}


def offline_variables(home: Path) -> dict[str, str]:
    """Prepares `home` for mongosh."""
    config = home / ".mongodb/mongosh/config"
    config.parent.mkdir(parents=True, exist_ok=True)
    config.write_text(json.dumps(OFFLINE_CONFIG))
    return {"HOME": str(home), "CI": "1", "MONGOSH_FORCE_DISABLE_TELEMETRY_FOR_TESTING": "1"}


def run_node(*arguments: str | Path, home: Path, typed: str = "") -> str:
    """Returns what the program printed. It must succeed."""
    result = subprocess.run(
        ["node", *arguments],
        env=environment(offline_variables(home)),
        input=typed,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def run_mongosh(uri: str, typed: str, home: Path) -> str:
    return run_node(CLIENTS / "node_modules/.bin/mongosh", uri, home=home, typed=typed)


def run_application(uri: str, database: str, home: Path) -> None:
    run_node(CLIENTS / "application.js", uri, database, home=home)
