"""Runs a real mongod as a child process. SHALE_TEST_MONGODB_BIN names the folder that it is in."""

import os
import re
import signal
import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from support.process import wait_until

PROGRAMS = os.environ.get("SHALE_TEST_MONGODB_BIN", "")


class MongodAbortedError(Exception):
    """It has failed one of its own checks."""


@contextmanager
def mongod(folder: Path, *more_flags: str, programs: str | Path = PROGRAMS) -> Iterator[int]:
    """Gives its port, once it listens. Its data and its log go into the folder."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    flags = ["--port", str(port), "--dbpath", folder, "--logpath", folder / "log"]
    flags += ["--bind_ip", "127.0.0.1", "--wiredTigerCacheSizeGB", "0.25", *more_flags]
    with subprocess.Popen([Path(programs, "mongod"), *flags], stdout=subprocess.DEVNULL) as process:

        def fatal_lines() -> str:
            lines = (folder / "log").read_text(errors="replace").splitlines()
            return "\n".join([line for line in lines if re.search('"s":"[EF]"', line)][:5])

        def listens() -> bool:
            assert process.poll() is None, f"mongod ended:\n{fatal_lines()}"
            with socket.socket() as attempt:
                return attempt.connect_ex(("127.0.0.1", port)) == 0

        try:
            wait_until(listens, "mongod listens")
            yield port
        finally:
            process.terminate()
            if process.wait() == -signal.SIGABRT:
                raise MongodAbortedError(fatal_lines())
            assert process.returncode == 0, f"mongod failed:\n{fatal_lines()}"
