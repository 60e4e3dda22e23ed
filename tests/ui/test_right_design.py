"""What is shown, pinned or exported is the finished design for the settings, or says what it is."""

import json
import re

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import designlab as dl
from designlab.app.screens import SCREENS
from designlab.factors.rows import TYPES
from designlab.ui.state import settings
from designlab.ui.state.model import LESSONS, TOOLS, VIEWS
from tests.ui.page import Page, frame_of

SEARCH = "method=anneal&n=30&p=2&seed=1&iterations=30000"
TEMP = {"temp": (20, 80), "x2": (0, 1)}


def with_temp(query):
    page = Page(f"view=factors&{query}")
    return page.act("paste", 0, "name", "temp\t20\t80\nx2\t0\t1").settle()


def test_an_export_straight_after_a_constraint_waits_for_it():
    page = with_temp(SEARCH).set("Constraints", "temp <= 40").click("Export")
    runs = page.download("Download when it is finished")
    options = {"factors": TEMP, "constraints": "temp <= 40", "iterations": 30000}
    assert runs.equals(dl.generate("anneal", n=30, seed=1, **options).to_frame())
    assert runs.temp.max() <= 40


def test_refused_settings_export_and_pin_nothing():
    page = with_temp(SEARCH).set("Method", "good_lattice").settle()
    page.set("Constraints", "temp <= 40").click("Export").click("Download when it is finished")
    page.settle().act("download", "final").act("download", "now").act("pin").settle()
    assert page.downloads == [] and page.state.work.tray == ()
    assert "Good lattice points cannot honour constraints" in page.text_of("dialog")
    assert page.click("Sobol' sequence").settle().download().temp.max() <= 40


def test_the_best_so_far_is_named_so_and_leaves_the_search_running():
    page = Page(f"view=runs&{SEARCH}", settled=False)
    page.work(8)
    label = re.search(r"Download the best so far, (\d+)% done", page.click("Export").text)
    done = page.state.made.request.stop_after
    assert int(label[1]) == 100 * done // 30000 > 0
    runs = page.download(label[0])
    assert page.downloads[0][0] == f"design-{label[1]}-percent-done.csv"
    assert np.array_equal(
        runs, dl.generate("anneal", n=30, p=2, seed=1, iterations=30000, stop_after=done)
    )
    assert np.array_equal(page.design, dl.generate("anneal", n=30, p=2, seed=1, iterations=30000))


def test_a_pin_waits_for_its_search_even_if_the_settings_move_on():
    page = Page("view=compare&method=lhs&n=20&p=3&seed=1")
    page.set("Method", "anneal").work(2)
    page.click("Pin this design").set("Method", "random").click("Pin this design").settle()
    annealed, random = (dl.generate(key, n=20, p=3, seed=1) for key in ("anneal", "random"))
    assert all(
        map(np.array_equal, (pin.design for pin in page.state.work.tray), (annealed, random))
    )
    assert f"★ {pdist(annealed.points).min():.5g}" in page.text


def test_an_export_during_a_links_rebuilding_gives_its_design_and_keeps_the_link():
    page = Page(f"view=runs&{SEARCH}", settled=False)
    page.work(3)
    page.click("Export")
    assert "stop_after" not in page.stored["address"]
    runs = page.download("Download when it is finished")
    assert np.array_equal(runs, dl.generate("anneal", n=30, p=2, seed=1, iterations=30000))
    assert (
        page.stored["address"]
        == "view=runs&method=anneal&n=30&p=2&criterion=phi_p&iterations=30000&seed=1"
    )


def test_a_waiting_download_is_called_off_when_its_settings_go():
    page = Page(f"view=runs&{SEARCH}", settled=False).click("Export")
    page.click("Download when it is finished").click("Close").set("Runs (n)", 9)
    assert "called off" in page.text and page.settle().downloads == []


@pytest.mark.parametrize(
    ("view", "sign"), [("pairs", "pairs range"), ("nets", "in base 2"), ("runs", "0.5")]
)
def test_no_view_shows_the_old_designs_numbers_beside_new_settings(view, sign):
    page = Page(f"view={view}&method=anneal&n=16&p=3&seed=1&iterations=5000")
    assert sign in page.text_of("view")
    page.set("Runs (n)", 32).work(3)
    assert sign not in page.text_of("view") and "data-figure" not in page.regions["view"]
    assert "Making the design" in page.text and page.control("Stop")
    assert sign in page.settle().text_of("view")


def test_explore_says_when_its_design_is_an_earlier_one():
    page = Page("method=faure&n=9&p=3&base=3").set("Factors (p)", 4).settle()
    assert "This is the earlier design, Faure sequence: 9 runs of 3 factors." in page.text
    assert "Separation" not in page.text_of("view")
    page.click("Base = 5").settle()
    assert np.array_equal(page.design, dl.generate("faure", n=9, p=4, base=5))


def test_playback_only_animates():
    page = Page(SEARCH).set("Seed", 2)
    while page.worker.turn():
        pass
    page.work()
    finished = dl.generate("anneal", n=30, p=2, seed=2, iterations=30000)
    assert "Playing back" in page.text and np.array_equal(page.design, finished)
    assert np.array_equal(page.click("Export").download(), finished)
    assert np.array_equal(page.model("design").data["x1"], finished.points[:, 0])


def test_stop_replay_and_continue_agree_with_the_library():
    def library(**more):
        return dl.generate("anneal", n=30, p=2, seed=1, iterations=30000, **more)

    page = Page(SEARCH, settled=False)
    page.work(9)
    stop = int(page.click("Stop").settle().state.plan.keys["stop_after"])
    assert 0 < stop < 30000 and f"best so far, {stop // 300}% done" in page.text_of("status")
    assert np.array_equal(page.design, library(stop_after=stop))
    assert np.array_equal(page.click("Continue").settle().design, library())
    assert np.array_equal(page.act("skip").set("Replay", 0).design, library(stop_after=0))
    assert np.array_equal(page.reload().design, library(stop_after=0))
    assert np.array_equal(page.click("Continue").settle().design, library())
    assert np.array_equal(page.act("skip").click("Continue").settle().design, library(rounds=2))


def test_the_highlighted_row_is_exported_and_reopens_with_its_call_and_link():
    page = Page("view=compare&method=halton&n=8&p=2").click("Pin this design")
    page.set("Method", "random").settle().click("Halton sequence").click("Export").settle()
    assert "Halton sequence: 8 runs of 2 factors" in page.text_of("dialog")
    assert np.array_equal(page.download(), dl.generate("halton", n=8, p=2))
    page.click("Close").click("Open").settle().click("Export")
    assert 'dl.generate("halton", n=8, p=2)' in page.text
    assert "http://lab/?view=explore&method=halton&n=8&p=2" in page.text


def test_nets_say_how_many_runs_they_judged():
    page = Page("view=nets&method=sobol&n=100&p=2")
    assert "Only 64 of the 100 runs (1–64), in x1 and x2: a (0,6,2)-net" in page.text
    assert "notice good" not in page.regions["view"]
    assert "notice good" in page.set("Runs (n)", 64).settle().regions["view"]


@pytest.mark.parametrize("norm", [1, 2])
def test_a_new_design_clears_the_fading_and_its_closest_pair_is_the_scores(norm):
    page = Page(f"method=anneal&n=20&p=3&seed=1&iterations=2000&norm={norm}")
    page.set("Playback", "false").set("First runs", 5).settle()
    page.model("design").selected.indices = [1, 2]
    assert "the closest pair of the first 5 runs" in page.text
    page.set("Seed", 2).settle()
    source = page.model("design")
    assert not source.selected.indices and source.data["alpha"].min() > 0.5
    distances = squareform(pdist(page.design.points, "minkowski", p=norm)) + 9 * np.eye(20)
    one, other, apart = re.search(r"runs (\d+) and (\d+), ([\d.]+) apart", page.text).groups()
    assert distances[int(one) - 1, int(other) - 1] == pytest.approx(distances.min())
    assert apart == f"{distances.min():.4g}"
    assert re.search(rf"Separation( \(norm 1\))? ↑ {distances.min():.5g}", page.text)


def test_pairs_keep_the_runs_numbers_after_a_drop():
    page = Page("view=runs&method=lhs&n=5&p=2").set("Runs to drop", "2").click("Drop runs")
    page.click("Pairs").settle()
    assert page.model("pair_points").data["run"].tolist() == [1, 3, 4, 5]


def test_thousands_may_be_grouped():
    page = Page("view=runs&n=5&p=2").set("Iterations", "50,000").set("Runs (n)", "1,000").settle()
    assert (page.design.n, page.design.recipe["iterations"]) == (1000, 50_000)
    assert "Runs (n) must be a whole number" in page.set("Runs (n)", "1,00").settle().text


def test_a_table_cuts_no_whole_digits():
    page = Page("view=factors&method=lhs&n=4&p=1")
    page.act("paste", 0, "name", "big\t12345670\t12345680\t\t0").click("Runs").settle()
    assert {f"{value:.0f}" for value in page.design.to_frame().big} < set(page.text.split())


@pytest.mark.parametrize(
    "query",
    [
        "method=periodic&n=5&p=1",
        "method=nearly_orthogonal_lhs&n=13&p=12",
        "method=sobol",
        "method=auto&n=9&p=1",
    ],
)
def test_a_convergence_plot_is_never_empty(query):
    page = Page(query)
    searched = len(page.design.history) > 1
    assert ('aria-label="Convergence"' in page.regions["view"]) == searched


def test_the_matrix_shows_ten_factors_and_a_huge_one_as_pixels():
    page = Page("method=random&n=3000&p=12&seed=1")
    assert {f"x{k}" for k in range(1, 13)} & set(page.model("design").data) == {
        f"x{k}" for k in range(1, 11)
    }
    assert page.model("pixels").data["image"][0].any() and "show fewer factors" in page.text


@pytest.mark.parametrize("method", dl.methods())
def test_refusals_use_the_menus_names_and_each_fix_gives_a_design(method):
    keys = [key for key in (*dl.methods(), *dl.criteria()) if "_" in key or key in ("lhs", "sobol")]
    for n, p, constraints in ((1, 2, ""), (7, 9, ""), (10, 3, "x1 < 0.9"), (5000, 40, "")):
        page = Page("view=factors&method=lhs&n=4&p=2").act("set_constraints", constraints)
        page.act("set_keys", "method", method, "n", n, "p", p)
        if settings.is_accepted(page.state.plan):
            continue
        refusal = page.settle().state.refusal
        assert not set(re.findall(r"\w+", refusal.message)) & set(keys)
        assert refusal.fixes or (constraints == "" and method == "good_lattice")
        for fix in refusal.fixes:
            assert settings.is_accepted(settings.applied(refusal.plan, fix)), (refusal, fix)


@pytest.mark.parametrize("constraints", ["", "x1 + x2 < 1.8"])
@pytest.mark.parametrize("key", settings.PURPOSES)
def test_a_purpose_sets_a_method_that_works_and_says_why(key, constraints):
    page = Page("view=factors&method=lhs&n=6&p=2").set("Constraints", constraints)
    page.set("What is it for?", key).settle()
    assert page.design.n == 6 and page.control("What is it for?")["value"] == key
    assert settings.PURPOSES[key].reason in page.text
    assert page.set("Method", "random").control("What is it for?")["value"] == ""


def test_size_advice_offers_only_what_builds():
    page = Page("view=runs&method=lhs&n=10&p=3&seed=1").set("Size advice", "true").settle()
    offers = [
        json.loads(c["data-do"])
        for _, c in page.read("sidebar").controls
        if "faure" in c["data-do"]
    ]
    assert np.array_equal(page.act(*offers[-1]).settle().design, dl.generate("faure", n=27, p=3))
    assert "Orthogonal: none" in page.act("set_constraints", "x1 < 0.5").settle().text


def test_every_place_has_a_screen_and_every_type_its_own_fields():
    places = {*VIEWS, *TOOLS, *(f"lesson-{key}" for key in LESSONS)} - {"compare", "lessons"}
    assert places == set(SCREENS)
    for kind, (needed, optional) in TYPES.items():
        page = Page("view=factors&method=lhs&p=1").set("type", kind)
        labels = {
            label for label, c in page.read("view").controls if "set_cell" in c.get("data-do", "")
        }
        assert labels - {"decimals"} == {"name", "type", "unit", *needed, *optional} - {"decimals"}


def test_a_download_comes_whole_in_pieces():
    page = Page("view=runs&method=random&n=2000&p=60&seed=1").click("Export").click("Download")
    (_, data), expected = page.settle().downloads[0], dl.generate("random", n=2000, p=60, seed=1)
    assert len(data) > 2**21 and np.array_equal(frame_of(data), expected)


def test_levels_are_exported_where_the_design_has_them():
    page = Page("method=lhs&n=6&p=2&seed=1").click("Export").set("Values", "levels")
    assert (page.download().to_numpy() == page.design.levels()).all()
    page = Page("method=random&n=30&p=2&seed=1").click("Export").set("Values", "levels")
    assert "x1 has no levels" in page.text
