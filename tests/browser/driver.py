"""Start the app, and use it through a real browser."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import psutil
from playwright.sync_api import Error, expect

ROOT = Path(__file__).parents[2]
PATIENCE = int(
    os.environ.get("DESIGNLAB_TEST_PATIENCE", 90_000)
)  # milliseconds: a first run also compiles
expect.set_options(timeout=PATIENCE)

_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
_MODEL = """(name) =>
[...window.Bokeh?.documents?.[0]?.all_models ?? []].findLast((m) => m.name == name)"""
_SETTLED = """document.body.ariaBusy == "false" && document.querySelector("#view > *")
&& !document.querySelector(".activity, button[data-do*=skip], .plot:empty")"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def serving(*command, env=None, cwd=ROOT, port=None):
    """Run a server on a free loopback port, and yield its process, with `url` and `log()`."""
    port = port or free_port()
    command = command or (sys.executable, "-m", "designlab", "serve", "--no-browser")
    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "log"), "w") as log:
        process = subprocess.Popen(
            [*command, "--port", str(port)],
            cwd=cwd,
            env={**os.environ, **(env or {})},
            stdout=log,
            stderr=subprocess.STDOUT,
        )
        process.url, process.log = f"http://localhost:{port}", Path(folder, "log").read_text
        try:
            deadline = time.monotonic() + PATIENCE / 1000
            while True:
                assert process.poll() is None and time.monotonic() < deadline, process.log()
                with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.1)
            yield process
        finally:
            children = psutil.Process(process.pid).children() if process.poll() is None else []
            for one in (process, *children):
                one.kill()
            process.wait()


def launch(playwright):
    path = next(filter(None, map(shutil.which, _BROWSERS)), None)
    flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    return playwright.chromium.launch(executable_path=path, args=flags)


class App:
    """One tab. `problems` collects console errors and requests to other hosts."""

    def __init__(self, context, url):
        self.url, self.problems, self.downloaded = url, [], ""
        self.page = page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: self.problems.append(error.stack or str(error)))
        page.on("console", lambda m: m.type == "error" and self.problems.append(m.text))
        page.on("request", self._note_request)

    def _note_request(self, request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob") and address.netloc != urlsplit(self.url).netloc:
            self.problems.append(f"outside request: {request.url}")

    def open(self, query="", settled=True):
        self.page.goto(f"{self.url}?{query}")
        return self.settle() if settled else self

    def settle(self):
        """Wait until every action is answered and stored, and no work or playback is under way."""
        self.page.wait_for_function(_SETTLED)
        return self

    def wait_for_address(self, part):
        self.page.wait_for_function("(part) => location.search.includes(part)", arg=part)

    def model(self, name, expression):
        """Evaluate JavaScript in which `m` is the Bokeh model of this name."""
        return self.page.evaluate(
            f"(name) => {{ const m = ({_MODEL})(name); return {expression} }}", name
        )

    def wait_for(self, name, condition):
        script = f"(name) => {{ const m = ({_MODEL})(name); return m && ({condition}) }}"
        self.page.wait_for_function(script, arg=name)

    def column(self, source, name):
        return np.array(self.model(source, f"Array.from(m.data[{name!r}])"))

    def eventually(self, check):
        """Repeat assertions until they hold: a plot's data arrives just after its caption."""
        deadline = time.monotonic() + PATIENCE / 1000
        while time.monotonic() < deadline:
            with contextlib.suppress(AssertionError, Error):
                return check()
            self.page.wait_for_timeout(100)
        return check()

    def holds(self, source, rtol=0, **columns):
        """Wait until a source's columns have these values."""

        def check():
            for name, expected in columns.items():
                found = self.column(source, name)
                assert found.shape == np.shape(expected)
                np.testing.assert_allclose(found, expected, rtol=rtol)

        self.eventually(check)

    def points(self, p):
        return np.column_stack([self.column("design", f"x{k + 1}") for k in range(p)])

    def shows(self, design):
        """Wait until the matrix holds exactly this design."""
        columns = np.asarray(design).T
        self.holds("design", **{f"x{k + 1}": column for k, column in enumerate(columns)})

    def field(self, label, within=None):
        return (within or self.page).get_by_label(label, exact=True).locator("visible=true").last

    def type(self, label, value, within=None):
        self.field(label, within).fill(str(value))
        self.field(label, within).press("Enter")

    def choose(self, label, option):
        self.field(label).select_option(label=option)

    def control(self, label):
        """A button or link. While the dialog is open, one of its own."""
        root = self.page.locator("dialog[open], body:not(:has(dialog[open]))")
        button, link = (root.get_by_role(r, name=label, exact=True) for r in ("button", "link"))
        return button.or_(link).first

    def click(self, label):
        self.control(label).click()

    def text(self, words):
        return self.page.get_by_text(words).locator("visible=true").first

    def sees(self, words):
        expect(self.text(words)).to_be_visible()

    def upload(self, label, path):
        with self.page.expect_file_chooser() as chooser:
            self.text(label).click()
        chooser.value.set_files(path)

    def download(self, label):
        with self.page.expect_download() as download:
            self.click(label)
        self.downloaded = download.value.suggested_filename
        return Path(download.value.path()).read_bytes()

    def screen_position(self, figure, x, y):
        """Where a figure's data point is in the window."""
        self.wait_for(figure, "Bokeh.index.find_one(m)?.has_finished()")
        return self.model(
            figure,
            f"""(() => {{ const v = Bokeh.index.find_one(m)
            const box = v.canvas_view.el.getBoundingClientRect()
            return [box.left + v.frame.x_scale.compute({x}),
                    box.top + v.frame.y_scale.compute({y})] }})()""",
        )

    def overflow(self):
        """How far the page would scroll sideways, in pixels."""
        return self.page.locator("html").evaluate("(e) => e.scrollWidth - e.clientWidth")
