"""What particular views and lessons do."""

import numpy as np
import pytest
from bokeh.document import Document
from bokeh.io.doc import patch_curdoc

import designlab as dl
from designlab.plots.still.nets import arrangement
from tests.ui.page import Page


def points(page, name):
    data = page.model(name).data
    return np.column_stack([data["x"], data["y"]])


def drag(page, start, end):
    for phase, place in (("down", start), ("move", np.mean([start, end], axis=0)), ("up", end)):
        page.act("drag", phase, *place, *start).settle()


def test_only_the_dragged_point_moves_and_near_its_place_is_back():
    page = Page("view=lessons&lesson=nets")
    own = points(page, "net_points")
    drag(page, own[3], own[3])
    drag(page, (0.51, 0.49), (0.14, 0.18))
    assert np.flatnonzero((points(page, "net_points") != own).any(axis=1)).tolist() == [1]
    assert "With 1 point moved" in page.text
    drag(page, (0.13, 0.19), (0.485, 0.52))
    assert np.array_equal(points(page, "net_points"), own) and "(0, 4, 2)-net" in page.text
    for _ in range(20):
        page.click("Right")
    assert points(page.settle().reload(), "net_points")[1].tolist() == [15 / 16, 0.5]


def test_the_best_swap_never_lets_the_hole_grow():
    page = Page("view=lessons&lesson=latin")
    while "local optimum" not in page.text:
        page.click("Make the best swap").settle()
    holes = page.model("latin_scores").data["fill"]
    assert len(holes) > 3 and (np.diff(holes) < 1e-6).all() and holes[-1] < holes[0] / 2
    shown = points(page, "latin_points")
    assert np.array_equal(page.click("Export").settle().download(), shown)
    assert np.array_equal(page.click("Close").click("Open in the explorer").settle().design, shown)


def test_side_by_side_shows_every_design_under_a_name_that_fits():
    page = Page("view=compare&tool=shapes&method=anneal&n=8&p=2&criterion=centered_l2")
    for seed in range(14):
        page.set("Seed", seed).click("Pin this design")
    page.settle()
    sources = (drawn.data_source.data for drawn in page.model("projections").renderers)
    (names,) = (data["text"] for data in sources if "text" in data)
    curves = [
        name for r in page.model("neighbours").renderers for name in r.data_source.data["name"]
    ]
    assert len(set(names)) == len(curves) == 14
    widest = max(len(line) for name in names for line in name.split("\n"))
    assert 7 * widest < page.model("projections").width / 7 / 1.08


def test_an_experiment_can_be_stopped_and_run_again_and_is_kept_while_away():
    page = Page("view=compare&tool=race&race.evaluations=10000&method=lhs&n=10&p=2", settled=False)
    page.work(3)
    assert "stopped at" in page.click("Stop").settle().text
    assert "After 10,000 evaluations each" in page.click("Run again").settle().text
    assert "After 10,000" in page.click("Runs").click("Compare").text
    assert "Use up to 1,000 runs" in page.set("Runs (n)", 5000).settle().text


@pytest.mark.parametrize("width", [360, 720, 700, 1040, 1600])
@pytest.mark.parametrize("grids", range(2, 10))
def test_grids_fit_the_width_and_stay_legible(grids, width):
    columns, side = arrangement(grids, width, 450)
    assert side >= 180 and columns * side < width


def test_drawing_nets_leaves_the_current_visitors_document_alone():
    theirs = Document()
    theme = theirs.theme
    with patch_curdoc(theirs):
        assert Page("view=nets&method=sobol&n=4&p=2").model("grids")
    assert theirs.theme is theme and not theirs.session_destroyed_callbacks


def test_free_points_are_set_against_the_free_catalogue():
    page = Page("method=free_points&n=20&p=2&seed=1&criterion=star&iterations=200")
    share = 0.0604 / dl.score(page.design, "star")
    assert f"{share:.1%} of the best published" in page.text and "Clément" in page.text
    assert page.model("published").data["y"] == [0.0604] * 2


def test_a_design_is_set_against_the_catalogue():
    page = Page("method=anneal&n=50&p=5&seed=1&criterion=maximin&iterations=20000")
    catalogue = 834**0.5 / 50
    assert f"{dl.score(page.design, 'maximin') / catalogue:.1%} of the best published" in page.text
    assert page.model("published").data["y"] == pytest.approx([catalogue] * 2)
