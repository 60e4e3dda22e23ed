import socket
import subprocess
import sys

import pytest


@pytest.mark.parametrize(("address", "cause"), [("127.0.0.1", "in use"), ("a..b", "no host")])
def test_a_place_that_cannot_be_served_at_is_refused(address, cause):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        flags = "--no-browser", "--address", address, "--port", str(taken.getsockname()[1])
        command = sys.executable, "-m", "designlab", "serve", *flags
        ended = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert ended.returncode == 2
    assert cause in ended.stderr and len(ended.stderr.splitlines()) == 1
