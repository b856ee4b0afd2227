"""Collects what the sanitizers report in any program that the tests start.

An exit status would not do: tests kill servers, and expect commands to fail.
"""

import os
from pathlib import Path

import pytest

OPTIONS = {
    "ASAN_OPTIONS": "handle_abort=1",
    "UBSAN_OPTIONS": "print_stacktrace=1",
    "TSAN_OPTIONS": "handle_abort=1:second_deadlock_stack=1",
}


class Reports:
    def __init__(self, directory: Path, patch: pytest.MonkeyPatch) -> None:
        # Some tests run Shale as another user.
        directory.chmod(0o1777)
        self._directory = directory
        for name, options in OPTIONS.items():
            patch.setenv(name, f"{options}:{os.environ.get(name, '')}:log_path={directory}/report")

    def take(self) -> str:
        """What has been reported since the last call."""
        text = ""
        for file in sorted(self._directory.iterdir()):
            # A server that is still running has the file open, and may add to it.
            with file.open("r+", errors="replace") as content:
                if new := content.read().replace("\0", ""):
                    content.truncate(0)
                    text += new
        return text

    def check(self) -> None:
        if text := self.take():
            pytest.fail(f"a sanitizer reported:\n{text}", pytrace=False)
