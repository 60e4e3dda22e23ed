import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import designlab as dl
from designlab.ui.compare import Compare
from designlab.ui.download import PIECE_BYTES
from designlab.ui.page import VIEWS
from tests.browser.driver import App, free_port, serving

LAB = (Path(__file__).parents[2] / "docs/lab.md").read_text("utf-8")
PLAIN = "method=lhs&n=6&p=2&seed=1"
KEEP_SOCKETS = """
window.sockets = []
window.WebSocket = class extends WebSocket { constructor(...a) { super(...a); sockets.push(this) } }
"""
# Holds back the tab's token, by which the server finds its work, until `greet()`.
HOLD_GREETING = """
const send = WebSocket.prototype.send, queue = []
WebSocket.prototype.send = function (part) {
  if (queue.push(part) < 3) return
  const parts = queue.splice(0), pass = () => parts.forEach((p) => send.call(this, p))
  if (/[0-9a-f]{32} reload/.test(parts[2])) window.greet = pass
  else pass()
}
"""


def open_with_factors(app, tmp_path):
    (tmp_path / "factors.csv").write_text("name,low,high\nsecret,0,5\nother,1,2\n")
    app.open(f"view=factors&{PLAIN}")
    app.upload("Upload table", tmp_path / "factors.csv")
    app.sees("secret")
    return tmp_path / "factors.csv"


def test_every_view_works_offline_and_by_keyboard(app):
    """The fixture fails on an outside request or a console error. Lessons have their own walk."""
    app.open("method=sobol&n=16&p=3")
    app.page.get_by_role("tab", name="Explore").focus()
    signs = ["Click a cell", "16 runs of 3", "worst pair", "net in base 2", "tray is empty"]
    for view, sign in zip(list(VIEWS)[1:-1], signs, strict=True):
        app.page.keyboard.press("ArrowRight")
        app.page.keyboard.press("Enter")
        app.wait_for_address(f"view={view}")
        app.sees(re.compile(f"{sign}|Every pair"))
        assert app.overflow() <= 0
    for tool, (title, _) in list(Compare.sections.items())[1:]:
        app.page.get_by_role("button", name=title, exact=True).press("Enter")
        app.wait_for_address(f"tool={tool}")
    app.click("Lessons", "tab")
    app.wait_for_address("lesson=")
    app.click("Export")
    app.sees("Command line")
    assert app.page.get_by_text("Something went wrong").count() == 0


def test_a_reload_loses_nothing_and_another_visitor_sees_none_of_it(app, browser, tmp_path):
    app.page.add_init_script(KEEP_SOCKETS)
    design = dl.generate("lhs", n=6, factors=open_with_factors(app, tmp_path), seed=1)
    app.click("Compare", "tab")
    app.click("Pin this design")
    app.sees("6 × 2")
    app.click("Runs", "tab")
    app.sees("secret")
    app.page.reload()
    app.sees("secret")
    app.field("Runs to drop").fill("2")
    app.field("Runs to drop").blur()
    app.click("Drop runs")
    app.sees("5 runs of 2")
    app.page.reload()
    app.sees("5 runs of 2")
    app.click("Explore", "tab")
    app.shows(design.drop([2]))
    np.testing.assert_array_equal(
        app.column("design", "value1"), design.drop([2]).to_frame().secret
    )

    with app.page.expect_navigation():
        app.page.evaluate("sockets.at(-1).close()")
        app.sees("The connection was lost")
    app.shows(design.drop([2]))
    app.click("Compare", "tab")
    app.sees("6 × 2")

    with browser.new_context() as context:
        stranger = App(context, app.url).open(app.page.url.partition("?")[2])
        stranger.sees("The tray is empty")
        stranger.click("Factors", "tab")
        stranger.sees("x1")
        assert stranger.page.get_by_text("secret").count() == 0


def test_a_file_past_the_limit_is_refused(app, tmp_path):
    (tmp_path / "huge.csv").write_bytes(b"0.5,0.5\n" * 3_400_000)
    app.open(f"view=runs&{PLAIN}")
    app.upload("Open a study or design", tmp_path / "huge.csv")
    app.sees("up to 25 MiB")
    app.problems.clear()  # the widget also logs its refusal


@pytest.mark.skipif(
    not shutil.which("nginx") and "CI" not in os.environ, reason="nginx is not installed"
)
def test_a_password_behind_the_manuals_proxy(context, tmp_path):
    command = sys.executable, "-m", "designlab", "serve", "--no-browser", "--prefix", "/doe"
    with serving(*command, env={"DESIGNLAB_PASSWORD": "open sesame"}) as server:
        port, block = free_port(), re.findall(r"```nginx\n(.*?)```", LAB, re.S)[0]
        block = block.replace(":5006", f":{server.url.rpartition(':')[2]}")
        folders = "".join(
            f"{kind}_temp_path {tmp_path};"
            for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        (tmp_path / "nginx.conf").write_text(
            f"daemon off; master_process off; pid {tmp_path}/pid; events {{}} http {{ {folders}"
            f"access_log off; server {{ listen 127.0.0.1:{port}; {block} }} }}"
        )
        proxy = subprocess.Popen(["nginx", "-e", "stderr", "-c", tmp_path / "nginx.conf"])
        try:
            app = App(context, f"http://room.localhost:{port}/doe/")
            app.page.wait_for_timeout(300)
            app.page.goto(f"{app.url}?{PLAIN}")
            for password, sign in (("wrong", "not the password"), ("open sesame", "6 runs of 2")):
                app.page.get_by_label("Password").fill(password)
                app.click("Sign in")
                app.sees(sign)
            app.shows(dl.generate("lhs", n=6, p=2, seed=1))
            assert app.problems == []
        finally:
            proxy.terminate()
            proxy.wait()


def test_an_automatic_budget_is_still_automatic_after_a_reload(app):
    app.open("method=anneal&n=20&p=3&seed=1").wait_for_address("iterations=60000")
    app.page.reload()
    app.sees("automatic: 60,000")
    app.type("Runs (n)", 10)
    app.shows(dl.generate("anneal", n=10, p=3, seed=1))


def test_a_change_made_before_the_kept_work_arrives_is_not_undone(app, tmp_path):
    open_with_factors(app, tmp_path)
    app.click("Runs", "tab")
    app.wait_for_address("view=runs")
    app.sees("secret")
    app.page.add_init_script(HOLD_GREETING)
    app.page.reload()
    app.page.wait_for_function("'greet' in window")
    app.type("Runs (n)", 9)
    app.sees("9 runs of 2")
    app.page.evaluate("greet()")
    app.sees("secret")
    app.click("Explore", "tab")
    app.shows(dl.generate("lhs", n=9, p=2, seed=1))


def test_a_widget_shows_a_value_that_arrives_while_it_is_being_drawn(app):
    app.open("method=lhs&n=8&p=2&seed=1")
    app.page.evaluate("""() => {
      const models = Bokeh.require("base").default_resolver
      const component = models.get("panel.models.esm.ReactComponent").prototype, {watch} = component
      component.watch = function (view, name, ...rest) {
        if (this.data.label == "Runs to drop" && name == "value_input")
          this.data.setv({value_input: "7"}, {sync: false})
        watch.call(this, view, name, ...rest)
      }}""")
    app.click("Runs", "tab")
    expect(app.field("Runs to drop")).to_have_value("7")


def test_a_download_of_several_pieces_arrives_whole(app, tmp_path):
    dl.generate("random", n=2000, p=60, seed=1).save(tmp_path / "design.csv")
    expected = (tmp_path / "design.csv").read_bytes()
    assert len(expected) > 2 * PIECE_BYTES
    app.open("view=runs&method=random&n=2000&p=60&seed=1").click("Export")
    assert app.download("Download") == expected
