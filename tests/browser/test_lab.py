import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

import designlab as dl
from tests.browser.driver import App, free_port, serving

LAB = (Path(__file__).parents[2] / "docs/lab.md").read_text("utf-8")
PLAIN = "method=lhs&n=6&p=2&seed=1"


def enter_factors(app):
    app.open(f"view=factors&{PLAIN}")
    app.type("name", "secret")
    app.field("Constraints").fill("secret <= 0.8")
    app.click("Apply")
    app.sees("% of the box is feasible")


def test_work_survives_the_title_back_another_link_and_a_reload(app, browser):
    enter_factors(app)
    for view in ("designlab", "Runs"):
        app.click(view)
        app.settle()
    app.page.go_back()
    app.sees("closest pair")
    app.page.go_back()
    expect(app.field("name")).to_have_value("secret")
    app.settle().open("view=runs&method=sobol&n=8&p=3").sees("Sobol' sequence: 8 runs of 3")
    app.page.go_back()
    expect(app.field("Constraints")).to_have_value("secret <= 0.8")

    app.click("Add factor")
    app.sees("needs low and high")
    app.field("low").press_sequentially("-12")  # and never left
    app.page.reload()
    expect(app.field("low")).to_have_value("-12")
    app.sees("needs high")
    for _ in range(2):  # after a reload, and after Back
        app.settle().click("Pairs")
        app.wait_for_address("view=pairs")
        app.page.go_back()
        app.wait_for_address("view=factors")
    expect(app.field("low")).to_have_value("-12")
    with browser.new_context() as context:
        stranger = App(context, app.url).open(app.page.url.partition("?")[2])
        expect(stranger.field("name")).to_have_value("x3")
        assert "secret" not in stranger.page.content()


def test_work_survives_a_restart_into_two_processes(context):
    panel = sys.executable, "-m", "panel", "serve", "app.py", "--address", "127.0.0.1"
    design, port = dl.generate("lhs", n=6, p=2, seed=1), free_port()
    with serving(*panel, port=port) as server:
        app = App(context, f"{server.url}/app").open(f"view=compare&{PLAIN}")
        app.click("Pin this design")
        app.click("Runs")
        app.type("Runs to drop", 2)
        app.sees("5 runs of 2")
        app.settle()
    app.sees("The connection was lost")
    app.field("Runs to add").fill("3")
    with serving(*panel, "--num-procs", "2", port=port) as server:
        expect(app.page.locator("#alarm")).to_be_hidden()
        for _ in range(2):
            expect(app.field("Runs to add")).to_have_value("3")
            app.settle().page.reload()
        app.settle().click("Explore")
        app.shows(design.drop([2]))
        app.click("Compare")
        app.sees("6 × 2")
        assert "Traceback" not in server.log()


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


SMALL_SERVER = """
from designlab.cli import main
from designlab.ui.server import bridge
bridge.WORKER.memory.budget, bridge.IDLE_SECONDS = 115 * 2**20, 4
main()
"""


def test_an_idle_tab_makes_room_for_a_queued_one_and_comes_back(context):
    large = "view=runs&method=random&n=10000&p=100&seed={}"  # 107 MiB to make, and 15 to hold
    with serving(sys.executable, "-c", SMALL_SERVER, "serve", "--no-browser") as server:
        idle, queued = App(context, server.url), App(context, server.url)
        queued.open("view=runs&method=random&n=10&p=100&seed=2")
        idle.open(large.format(1)).type("Runs to add", "kept")
        queued.type("Runs (n)", 10_000)
        queued.sees("queued for memory")
        queued.sees("10,000 runs of 100")
        idle.sees("Your work is kept")
        queued.page.close()
        idle.click("Resume")
        idle.sees("10,000 runs of 100")
        expect(idle.field("Runs to add")).to_have_value("kept")
        assert "Traceback" not in server.log()
