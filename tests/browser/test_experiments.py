from collections import deque

import numpy as np
from playwright.sync_api import expect
from scipy.spatial.distance import pdist
from scipy.stats import qmc

import designlab as dl
from designlab.experiments.accuracy import accuracy
from designlab.experiments.frontier import frontier


def test_a_race_follows_its_controls_and_refuses_a_large_size(app):
    app.open("view=compare&tool=race&method=lhs&n=10&p=2&seed=1")
    app.sees("After 20,000 evaluations each")
    app.text("Searches: 5").click()
    app.page.get_by_label("Genetic algorithm").click()
    app.choose("Evaluations", "1,000")
    app.sees("After 1,000 evaluations each")
    app.wait_for_address("race.evaluations=1000")
    design = dl.generate("anneal", n=10, p=2, criterion="centered_l2", iterations=1000, seed=1)

    def check_curves():
        curves = app.model("race_curves", "m.data.best.map((curve) => Array.from(curve))")
        titles = app.model("race_curves", "m.data.title")
        assert len(curves) == 4 and len({curve[0] for curve in curves}) == 1
        end = curves[titles.index("Simulated annealing")][-1]
        np.testing.assert_allclose(end**2, qmc.discrepancy(design.points))
        ticks = "m.below[0].ticker.get_ticks(m.x_range.start, m.x_range.end, m.x_range, 0).major"
        decades = np.log10(app.model("race_seconds", ticks))
        assert len(decades) >= 2 and np.allclose(decades, decades.round())

    app.eventually(check_curves)
    assert app.overflow() <= 0
    app.type("Runs (n)", 5000)
    app.sees("too slow for 5,000 runs of 2 factors. Use up to 1,000 runs")
    app.type("Runs (n)", 12)
    app.sees("After 1,000 evaluations each")


def test_a_frontier_opens_its_designs_by_click_and_by_keyboard(app):
    def opens(index):
        app.sees(f"Design {index + 1} of {len(x)} on the frontier")
        app.wait_for("design", "m.data.x3?.length == 14")
        app.eventually(lambda: check_scores(app.points(3), index))

    def check_scores(points, index):
        scores = pdist(points).min(), qmc.discrepancy(points.astype(float)) ** 0.5
        np.testing.assert_allclose(scores, (x[index], y[index]), rtol=1e-5)

    app.open("view=compare&tool=frontier&method=lhs&n=14&p=3&seed=1")
    app.settle()
    x, y = np.transpose(deque(frontier(14, 3), maxlen=1)[0].values)
    app.holds("frontier_choices", x=x, y=y, rtol=1e-7)
    app.wait_for("frontier_random", "m.data.x.length == 100")
    assert app.overflow() <= 0
    app.page.mouse.click(*app.screen_position("frontier_close_up", x[-1], y[-1]))
    opens(len(x) - 1)
    app.click("Compare")
    app.choose("Chosen design", f"1: {x[0]:.4g}, {y[0]:.4g}")
    app.page.get_by_role("button", name="Open in Explore").locator("visible=true").press("Enter")
    opens(0)


def test_errors_can_be_stopped_and_are_those_of_the_library(app):
    app.open("view=compare&tool=accuracy&accuracy.n=256&accuracy.seeds=100", settled=False)
    app.sees("Working")  # long enough to be stopped on any machine
    app.click("Stop")
    app.sees("stopped at")
    app.choose("Seeds", "10")
    app.choose("Function", "Pure interaction (4 factors)")
    app.choose("Runs in each design", "16")
    app.sees("cannot be told from random points in 10 seeds")
    app.settle()
    table = deque(accuracy("interaction", 16, 10), maxlen=1)[0].table
    app.holds("integration_errors", y=table[0].ravel(), rtol=1e-7)
    app.holds("prediction_quartiles", median=np.median(table[1], axis=1), rtol=1e-3)
    app.click("Export")
    assert b"Maximin" in app.download("Prediction SVG")


def test_the_tray_is_filled_sorted_renamed_and_reopened(app):
    names = app.page.locator("td.name")
    app.open("view=compare&method=lhs&n=9&p=2&seed=5").control("Pin this design").dblclick()
    app.click("Latin hypercube")
    app.type("Its name", "Mine")
    expect(names).to_have_text(["Mine"])
    app.click("Add every family")
    app.sees(f"★ {np.sqrt(10) / 9:.5g}")  # the proven optimum at 9 × 2
    app.settle().click("Separation\xa0↑")
    expect(app.page.locator("tbody td:nth-child(3)").first).to_contain_text("★")
    app.click("Random")
    app.click("Remove")
    expect(names).to_have_count(10)
    app.click("Orthogonal")
    app.click("Export")
    saved = np.loadtxt(app.download("Download").splitlines(), delimiter=",", skiprows=1)[:, 1:]
    assert abs(np.corrcoef(saved.T)[0, 1]) < 1e-12
    app.page.keyboard.press("Escape")
    app.click("Open")
    app.shows(saved)


def test_the_heat_map_opens_on_the_worst_pair_and_follows_a_click(app):
    points = dl.generate("lhs", n=20, p=6, seed=3).points
    matrix = np.abs(np.corrcoef(points.T) - np.eye(6))
    worst = sorted(np.unravel_index(matrix.argmax(), matrix.shape))
    app.open("view=pairs&method=lhs&n=20&p=6&seed=3")
    app.sees(f"x{worst[0] + 1} and x{worst[1] + 1}: {matrix.max():.5g}. This is the worst pair.")
    app.page.mouse.click(*app.screen_position("heat_map", 4, 1))
    app.sees(f"x5 and x2: {matrix[4, 1]:.5g}")
    app.holds("pair_points", x=points[:, 4], y=points[:, 1])
    app.holds("chosen_pair", x=[4], y=[1])
    app.page.mouse.move(*app.screen_position("heat_map", 2, 3))
    app.sees(f"x3 and x4: {matrix[2, 3]:.4g}")
    app.page.mouse.wheel(0, -300)
    app.wait_for("heat_map", "m.x_range.end - m.x_range.start < 6")
    app.click("Export")
    drawing = app.download("Heat map SVG")
    assert b"Absolute correlation" in drawing and b">x3<" in drawing
    app.page.keyboard.press("Escape")
    app.choose("Colour by", "2-D t")
    app.sees("use 16 or 32")
    app.open("view=pairs&method=orthogonal_lhs&n=256&p=248").sees("Every pair has this value")
    app.wait_for("pair_values", "m.data.image[0]?.length == 248 ** 2")
