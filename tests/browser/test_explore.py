import io
import re
import shlex
import subprocess
import sys

import numpy as np
from playwright.sync_api import expect
from scipy.spatial.distance import pdist, squareform

import designlab as dl
from designlab.plots.tiling import PITCH
from tests.browser.driver import App, serving

INKED = """() => { const canvas = document.querySelector("canvas[data-frame]")
const pen = canvas?.getContext("2d")
return pen?.getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean) }"""


def read_csv(data):
    return np.loadtxt(io.BytesIO(data), delimiter=",", skiprows=1)[:, 1:]


def test_opens_on_a_finished_example_that_can_be_inspected(app):
    design = dl.generate("anneal", n=64, p=4, criterion="centered_l2", seed=1)
    app.open().shows(design)
    app.holds("convergence", best=design.history["best"], rtol=1e-5)
    app.sees(f"{dl.score(design, 'maximin'):.5g}")
    app.sees("beats all 200")
    assert app.overflow() == 0
    distances = squareform(pdist(design.points)) + np.eye(64)
    first, second = sorted(np.unravel_index(distances.argmin(), distances.shape))
    app.sees(f"runs {first + 1} and {second + 1}")

    x1, x4 = design.points[6, [0, 3]]  # the bottom-left panel
    app.page.mouse.move(*app.screen_position("matrix", x1, x4))
    app.sees("Run 7")
    app.sees(f"x3 = {design.points[6, 2]:.4f}")

    app.page.mouse.move(*app.screen_position("matrix", PITCH + 0.25, 0.25))
    app.page.mouse.down()
    app.page.mouse.move(*app.screen_position("matrix", PITCH + 0.75, 0.75), steps=4)
    app.page.mouse.up()
    app.wait_for("design", "m.selected.indices.length")
    inside = (np.abs(design.points[:, [1, 3]] - 0.5) < 0.25).all(axis=1)
    assert sorted(app.model("design", "[...m.selected.indices]")) == np.flatnonzero(inside).tolist()

    app.text("Cell lines").click()
    app.wait_for("cells", "m.data.x0.length == 12 * 2 * 63")
    app.field("First runs").fill("54")
    app.wait_for("design", "m.data.alpha.filter((a) => a > 0.5).length == 54")
    app.type("Seed", 2)
    app.sees("Playing back")
    app.page.wait_for_function(INKED)
    app.click("Skip")
    app.shows(dl.generate("anneal", n=64, p=4, criterion="centered_l2", seed=2))
    app.wait_for("design", "!m.selected.indices.length && m.data.alpha.every((a) => a > 0.5)")


def test_controls_rebuild_and_only_those_that_apply_are_shown(app):
    app.open("method=anneal&n=20&p=3&seed=0&criterion=phi_p")
    app.type("Runs (n)", 30)
    app.type("Power", 20)
    app.shows(dl.generate("anneal", n=30, p=3, seed=0, criterion=dl.criterion("phi_p", power=20)))
    app.choose("Method", "Sobol' sequence")
    app.shows(dl.generate("sobol", n=30, p=3))
    app.sees("30 runs are not a net")
    for label in ("Seed", "Iterations", "Power"):
        expect(app.field(label)).to_have_count(0)
    app.page.get_by_role("switch", name="Scramble").click()
    app.shows(dl.generate("sobol", n=30, p=3, scramble=True, seed=0))
    app.click("Re-roll")
    expect(app.field("Seed")).not_to_have_value("0")
    seed = int(app.field("Seed").input_value())
    app.shows(dl.generate("sobol", n=30, p=3, scramble=True, seed=seed))
    app.type("Factors (p)", 12)
    app.sees("Factors shown: 10 of 12")
    app.type("Runs (n)", "1,000")
    app.sees("1,000 runs of 12 factors")


def test_stop_export_continue_and_replay(app, tmp_path):
    app.open("method=anneal&n=40&p=3&seed=2&iterations=1000")
    for n in (41, 40):  # twice, without leaving the field
        app.field("Runs (n)").press("Control+a")
        app.page.keyboard.type(f"{n}\n")
        app.wait_for("design", f"m.data.x1.length == {n}")
    app.type("Iterations", "1e11")  # far too long to finish
    app.wait_for("design", "m.data.x1.length == 40")
    app.sees(re.compile(r"iteration [1-9][\d,]* of 100,000,000,000"))
    app.click("Stop")
    app.wait_for_address("stop_after=")
    app.click("Export")
    saved = read_csv(app.download("Download"))
    app.shows(saved)
    python, command, link = (
        app.page.locator("pre:not(.preview)").nth(i).inner_text() for i in range(3)
    )
    scope = {}
    exec(python, scope)
    assert np.array_equal(scope["design"].points, saved)
    subprocess.run([sys.executable, "-m", *shlex.split(command)], cwd=tmp_path, check=True)
    assert np.array_equal(read_csv((tmp_path / "design.csv").read_bytes()), saved)
    assert app.downloaded == "design-0-percent-done.csv"
    assert app.download("Scatter matrix SVG").count(b"<path") >= 40 * 6
    assert b"Iteration" in app.download("Temperature SVG")
    app.open(link.partition("?")[2]).shows(saved)


def test_nets_pass_and_fail_in_words_and_pictures(app):
    app.open("view=nets&method=sobol&n=16&p=2&theme=dark")
    app.sees("x1 and x2: a (0,4,2)-net in base 2.")
    assert app.page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(20, 24, 29)"
    titles = (
        "m.renderers.flatMap((r) => r.data_source.data.text ?? []).filter((t) => t.includes('×'))"
    )
    app.wait_for("grids", f"{titles}.length")
    assert [t.split("  ")[0] for t in app.model("grids", titles)] == [
        "1 × 16",
        "2 × 8",
        "4 × 4",
        "8 × 2",
        "16 × 1",
    ]
    assert app.overflow() == 0
    app.type("Skip", 1)
    app.sees("the box with x2 in [0, 1/4) holds 3 runs, not 4")
    app.wait_for("grids", f"{titles}.some((t) => t.includes('wrong'))")
    app.page.mouse.move(*app.screen_position("grids", 1.3, 0.3))
    app.sees("runs in this box")
    app.click("Export")
    assert b"16 " in app.download("Grids SVG")


def test_net_grids_fill_a_laptops_screen_without_scrolling(app):
    app.page.set_viewport_size({"width": 1366, "height": 768})

    def fills():
        box = app.page.locator(".fitted").bounding_box()
        assert box and box["y"] + box["height"] > 720
        assert app.page.evaluate("document.documentElement.scrollHeight") == 768

    for p in (2, 3):
        app.open(f"view=nets&method=sobol&n=16&p={p}").eventually(fills)


def test_panel_serve_works_and_a_first_compile_says_so(context, tmp_path):
    command = sys.executable, "-m", "panel", "serve", "app.py"
    with serving(*command, env={"NUMBA_CACHE_DIR": str(tmp_path)}) as server:
        app = App(context, f"{server.url}/app").open("n=10&p=2", settled=False)
        app.sees("Compiling for this computer")
        app.shows(dl.generate("anneal", n=10, p=2, seed=1))
    assert app.problems == []
