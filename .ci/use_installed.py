"""Use an installed designlab: its data files, the command line and the app."""

import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import designlab as dl
from designlab.analysis.published import rival_of

package, command = Path(dl.__file__).parent, str(Path(sys.executable).with_name("designlab"))
assert "site-packages" in package.parts
assert not os.access(package, os.W_OK)
assert (package / "py.typed").exists() and (package / "ui/login.html").exists()
assert rival_of(dl.generate("lhs", n=10, p=2, centered=True), dl.criterion("maximin"))

with socket.socket() as probe:
    probe.bind(("127.0.0.1", 0))
    port = probe.getsockname()[1]
serve = [command, "serve", "--no-browser", "--port", str(port)]
server = subprocess.Popen(serve, start_new_session=True)
try:
    flags = ["-n", "12", "--factors", "borehole_factors.csv", "-o", "study.json"]
    subprocess.run([command, "generate", "lhs", "--seed", "1", *flags], check=True)
    assert dl.load("study.json").to_frame().shape == (12, 8)
    subprocess.run([command, "score", "study.json", "--criterion", "centered_l2"], check=True)
    subprocess.run([command, "plot", "study.json", "-o", "matrix.pdf"], check=True)
    assert Path("matrix.pdf").read_bytes().startswith(b"%PDF")
    engine = dl.engine("sobol", d=2, scramble=False)
    assert engine.fast_forward(1).random(1).tolist() == [[0.5, 0.5]]
    deadline = time.monotonic() + 120
    while True:
        try:
            page = build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/").read()
            break
        except OSError:
            assert server.poll() is None and time.monotonic() < deadline
            time.sleep(0.3)
    assert b"<title>designlab</title>" in page
finally:
    os.killpg(server.pid, signal.SIGKILL)  # with its compiler, which would go on writing files
    server.wait()
