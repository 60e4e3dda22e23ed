"""The Results view."""

import numpy as np
import pytest

import designlab as dl
from designlab.plots import style
from tests.ui.page import Page

START = "view=results&method=lhs&n=24&p=3&seed=1"


def table(design, title="y"):
    x = design.points
    return design.to_frame().assign(**{title: 3 * x[:, 0] + x[:, -1] ** 2}).to_csv().encode()


@pytest.fixture
def page():
    page = Page(START)
    return page.upload("out.csv", table(page.design), "upload_results").settle()


def test_the_view_shows_the_librarys_emulator(page):
    fit = dl.emulate(page.design)
    assert fit.validation.verdict in page.text and "gave results for 24 runs" in page.text
    assert (page.model("left_out").data["mean"] == fit.validation.table["mean"]).all()
    bars = page.model("indices").data
    assert bars["name"] == ["x1", "x3", "x2"]
    assert (bars["total"] == fit.sensitivity().total[bars["name"]]).all()
    colours = page.model("design").data["colour"][page.design.results["y"].argsort()]
    assert tuple(dict.fromkeys(style.COLOURS[k] for k in colours)) == style.RAMP
    page.set("Up", 2).settle().act("set_control", "results.hold3", "40").settle()
    (image,) = page.model("prediction_values").data["image"]
    assert image[0, [0, -1]] == pytest.approx([1, 4], abs=0.05)


def test_results_outlast_a_reload_a_renaming_and_undo(page):
    results = page.design.results
    assert page.reload().design.results.equals(results)
    assert page.act("set_cell", "0", "high", "2").settle().design.results.equals(results)
    assert page.act("undo").act("undo").settle().design.results.empty
    assert page.act("redo").settle().design.results.equals(results)


def test_a_new_design_says_that_it_set_the_results_aside(page):
    assert "results were set aside" in page.act("load_example").text
    assert page.click("Bring it back").settle().design.results["y"].count() == 24


def test_replacing_asks_first(page):
    before = page.design.results["y"][2]
    page.act("paste_results", "run\ty\n2\t99\n").settle()
    assert "would replace 1 stored result" in page.text and page.design.results["y"][2] == before
    assert page.click("Replace them").settle().design.results["y"][2] == 99
    assert "Replaced 1 stored result" in page.text


def test_a_refusal_keeps_what_was_typed_and_a_decimal_mark_can_be_chosen():
    page = Page(START).set("Or paste them here", "run,y\n77,1").click("Attach").settle()
    assert "run 77, which the design does not have" in page.text and "77,1" in page.text
    page.upload("out.csv", b"run;y\n1;1.500\n2;2.500\n", "upload_results").settle()
    page.set("Decimal mark", ",").click("Read it again").settle()
    assert page.design.results["y"][:2].tolist() == [1500, 2500] and "Too few results" in page.text


def test_the_next_runs_go_out_alone(page):
    page.set("Runs to add", 4).click("Add the next runs").settle()
    assert page.click("Export 4 pending runs").download().index.tolist() == [25, 26, 27, 28]
    page.set("Runs", "1-1").set("With results", "true")
    assert page.download()["y"].equals(page.design.results["y"][:24])


def test_the_borehole_example_goes_round_the_loop():
    page = Page(START).click("Borehole example").settle()
    for label in "Run the borehole simulator", "Add validation runs", "Run the borehole simulator":
        page.click(label).settle()
    assert "Excellent, by 10 validation runs" in page.text
    assert (
        "do not apply to Hu and Hl" in page.text and page.model("indices").data["name"][0] == "rw"
    )
    assert "validation" in page.act("go", "view", "runs").text


@pytest.mark.parametrize("query", ["p=1", "p=2", "p=20&n=120"])
def test_any_number_of_factors_and_any_name(query):
    page = Page(f"{START}&{query}")
    page.upload("out.csv", table(page.design, "<b>$$y$$"), "upload_results").settle()
    assert "Excellent" in page.text and "<b>$$y" not in "".join(page.regions.values())
    assert 'aria-label="Prediction"' in page.regions["view"]


@pytest.mark.parametrize(
    ("constraint", "is_mixture"), [("a + b + c == total", True), ("k == 1 or a < 0.7", False)]
)
def test_only_a_mixture_is_said_to_keep_its_total(constraint, is_mixture, tmp_path):
    factors = {"k": {"type": "integer", "low": 1, "high": 3}, **dict.fromkeys("abc", (0, 1))}
    factors["total"] = {"type": "constant", "value": 1}
    design = dl.generate(
        "anneal", n=24, factors=factors, constraints=constraint, iterations=99, seed=1
    )
    design.with_results({"y": design.points[:, 1]}).save(tmp_path / "study.json")
    data = (tmp_path / "study.json").read_bytes()
    page = Page(START).upload("study.json", data, "upload_design", "plan").settle()
    assert "Grey is where no run may be" in page.text
    assert ("to keep its total" in page.text) == is_mixture


def test_noise_shows_no_findings():
    page, noise = Page(START), np.random.default_rng(0).normal(size=24)
    page.act("paste_results", page.design.with_results({"y": noise}).results.to_csv()).settle()
    assert "No pattern was found" in page.text and "Sensitivity" not in page.regions["view"]


def test_a_student_chooses_runs_in_the_lesson():
    page = Page("view=lessons&lesson=uncertainty").act("tap", "0.95", "0").settle()
    page.click("Let the emulator choose").settle().act("tap", "0.951", "1").settle()
    assert "a run at 0.95 already" in page.text
    assert len(page.model("belief_runs").data["x"]) == 5
    assert len(page.click("Start again").settle().model("belief_runs").data["x"]) == 3
