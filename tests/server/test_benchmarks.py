"""The benchmarks still run. Their figures are never asserted."""

import subprocess
import sys

from support.process import BINARY, ROOT, environment


def test_scaling_reports_every_row_at_a_tiny_size():
    command = [sys.executable, ROOT / "bench/scaling.py", "--binary", BINARY]
    command += ["--documents", "200", "--rounds", "3"]
    report = subprocess.check_output(command, env=environment(), text=True)
    for row in ["indexed lookup", "sort with limit", "update by _id", "group", "sort, no index"]:
        assert row in report
