"""Levels, conditions, mixtures, correlations and chosen rows on the page."""

import json

import numpy as np
import pandas as pd

import designlab as dl
from designlab.factors import formulation
from tests.ui.page import Page


def edited(page, index, **cells):
    for column, text in cells.items():
        page.act("set_cell", str(index), column, text)
    return page.settle()


def test_the_formulation_example_is_the_librarys_and_has_a_ternary_plot():
    page = Page("view=factors&method=lhs").click("Formulation example").settle()
    call = {"factors": formulation.ROWS, "constraints": formulation.CONSTRAINT, "seed": 1}
    runs = dl.generate("auto", n=36, slices="catalyst", **call).to_frame()
    assert page.design.to_frame().equals(runs)
    page.click("Explore").settle().set("Right", 4).settle()
    assert "On its totals" in page.text and "Balanced" in page.text
    assert "x9" not in page.model("design").data  # the constant is in no plot
    data, three = page.model("blends").data, runs[["resin", "solvent", "filler"]].to_numpy()
    top, _, right = (three / three.sum(axis=1, keepdims=True)).T
    assert np.corrcoef(data["y"], top)[0, 1] > 1 - 1e-12
    assert np.corrcoef(data["x"], right + top / 2)[0, 1] > 1 - 1e-12
    assert "three different" in page.set("Left", 1).settle().text
    for view in "Runs", "Pairs", "Nets", "Compare":
        assert "36 runs of 9 factors" in page.click(view).settle().text
    assert page.reload().design.to_frame().equals(runs)
    assert "Pd (12)" in edited(page, 7, name="metal").click("Explore").settle().text
    assert page.design.to_frame().equals(runs.rename(columns={"catalyst": "metal"}))


def test_each_kind_can_be_typed_in_and_a_condition_follows_a_new_name():
    page = Page("view=factors&method=lhs&n=12&p=5&seed=1").set("Conditions", "true")
    assert json.loads(page.control("when")["data-do"]) == ["set_cell", "0", "when"]
    edited(page, 0, type="discrete", levels="20|40", weights="1|2")
    edited(page, 1, step="0.5")
    edited(page, 2, type="constant", value="5")
    edited(page, 3, when="x1 == 40", otherwise="-1")
    edited(page, 4, type="empirical").act("paste", "4", "data", "loss\n1,5\n2\n4\n")
    runs = edited(page, 0, name="T").design.to_frame()
    assert runs["T"].value_counts().to_dict() == {40: 8, 20: 4} and set(runs.x2) == {0, 0.5, 1}
    assert set(runs.x3) == {5} and ((runs.x4 == -1) == (runs["T"] == 20)).all()
    assert page.design.factors[4].data == (1.5, 2, 4)
    assert "circular" in edited(page, 0, when="x4 > 0", otherwise="0").text


def test_measurements_are_uploaded_into_their_factor():
    page = edited(Page("view=factors&method=lhs&n=12&p=2"), 1, type="empirical")
    page.upload("m.csv", b"x1,x2\n9.5,3\n8,1.5\n7,2\n", "upload_data", "1").settle()
    assert page.design.factors[1].data == (1.5, 2, 3) and "Read 3 measurements" in page.text


def test_correlations_are_typed_uploaded_renamed_kept_and_mended():
    page = Page("view=factors&method=lhs&n=60&p=3&seed=1")
    page.upload("c.csv", b"x1,x2,0.7\n", "upload_correlation").settle()
    assert np.array_equal(
        page.design, dl.generate("lhs", n=60, p=3, correlation="x1 x2 .7", seed=1)
    )
    assert edited(page, 1, name="flow").reload().design.correlation == {("x1", "flow"): 0.7}
    assert "Correlated within 0.00" in page.click("Explore").settle().text
    page.click("Runs").settle().set("Runs to add", 30).click("Add runs").settle()
    assert abs(page.design.to_frame().corr("spearman").x1.flow - 0.7) <= 0.01
    page.click("Factors").set("Correlations", "x1, flow = 0.2").settle()
    assert "x1 and flow have a rank correlation of 0.70, not 0.2" in page.text
    page = Page("view=factors&method=lhs&n=60&p=3&seed=1")
    page.set("Correlations", "x1, x2 = 0.9\nx1, x3 = 0.9\nx2, x3 = -0.9").settle()
    assert "The nearest possible values are x1, x2 = 0.5" in page.text and not page.state.final


def test_rows_are_chosen_kept_and_added_to():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"a": rng.normal(size=200), "k": [*"uv"] * 100})
    page = Page("view=runs&method=lhs&seed=1").set("Choose from a table", "true")
    page.set("Rows to choose", 8).upload("t.csv", table.to_csv().encode(), "upload_candidates")
    wanted = dl.select(table, n=8, seed=1)
    assert page.settle().design.to_frame().equals(wanted.to_frame())
    page.reload().set("Runs to add", 4).click("Add runs").settle()
    assert page.design.to_frame().equals(dl.extend(wanted, add=4, seed=1).to_frame())
    page.set("Rows to choose", 5).set("Columns", "a").set("Choose", "maximin")
    again = dl.select(table, n=5, criterion="maximin", columns=["a"], seed=1)
    assert page.click("Choose again").settle().design.to_frame().equals(again.to_frame())
    assert "Against random rows" in page.click("Explore").settle().text
