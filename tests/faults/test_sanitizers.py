import signal

import pytest

from support.process import BINARY


def test_a_report_in_a_server_that_is_never_stopped_is_noticed(start_server, sanitizer_reports):
    if b"SanitizerTool" not in BINARY.read_bytes():
        pytest.skip("this build has no sanitizer")
    server = start_server()
    server.process.send_signal(signal.SIGSEGV)
    server.process.wait(timeout=120)
    with pytest.raises(pytest.fail.Exception, match="Sanitizer: SEGV"):
        sanitizer_reports.check()
