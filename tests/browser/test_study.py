import csv
import io
import json
from pathlib import Path

import numpy as np
import openpyxl
from playwright.sync_api import expect

import designlab as dl
from designlab.design import as_run

ASSETS = Path(__file__).parents[2] / "assets"
CONSTRAINT = "Hu - Hl >= 250"
HOSTILE = "<img src=x onerror=alert(1)>"


def cell(app, column, row):
    return (
        app.page.locator(f".tabulator-cell[tabulator-field={column}]")
        .locator("visible=true")
        .nth(row)
    )


def problems(app):
    """What stands under each row of the factor table."""
    under = "(rows) => rows.map((row) => getComputedStyle(row, '::after').content)"
    return app.page.locator(".tabulator-row").locator("visible=true").evaluate_all(under)


def edit(app, column, row, value):
    cell(app, column, row).click()
    app.page.keyboard.press("Control+a")
    app.page.keyboard.type(value)
    app.page.keyboard.press("Enter")
    expect(cell(app, column, row)).to_have_text(value)


def export(app, format_name, runs=None):
    app.click("Export")
    app.choose("Format", format_name)
    if runs:
        app.choose("Runs", runs)
    app.page.wait_for_timeout(300)
    data = app.download("Download")
    app.page.keyboard.press("Escape")
    return data


def test_the_worked_example(app, tmp_path):
    space = dl.read_factors(ASSETS / "borehole_factors.csv")
    expected = dl.generate("auto", n=80, factors=space, constraints=[CONSTRAINT], seed=1)
    app.open("view=factors&method=auto&n=80&p=2&seed=1")
    app.upload("Upload table", ASSETS / "borehole_factors.csv")
    app.sees("steel|PVC|fibreglass")
    app.field("Constraints").fill(CONSTRAINT)
    app.click("Apply")
    app.sees("% of the box is feasible")
    app.click("Explore", "tab")
    app.shows(expected)
    app.wait_for("infeasible", "m.data.image.length == 2")
    app.sees("iteration 1,900,000 of 1,900,000")
    table = list(csv.DictReader(export(app, "CSV (.csv)").decode().splitlines()))
    assert [float(row["Hu"]) for row in table] == expected.to_frame()["Hu"].tolist()
    (tmp_path / "study.json").write_bytes(export(app, "Study file (.json)"))

    app.open("view=runs&method=lhs&n=5&p=2")
    app.upload("Open a study or design", tmp_path / "study.json")
    app.sees("80 runs of 8 factors")
    app.type("Runs to drop", "3, 17, 42")
    app.sees("77 runs of 8 factors")
    app.type("Runs to add", 40)
    app.click("Add runs")
    app.sees("in batches of 77 and 40")
    larger = dl.extend(expected.drop([3, 17, 42]), add=40, seed=1)
    app.click("Explore", "tab")
    app.shows(larger)
    assert np.bincount(app.column("design", "batch")).tolist() == [77, 40]
    separation = f"{dl.score(as_run(larger), 'maximin'):.5g}"
    expect(app.page.locator("tr", has_text="Separation\xa0↑")).to_contain_text(separation)
    new = list(csv.DictReader(export(app, "CSV (.csv)", "New runs only").decode().splitlines()))
    assert [int(row["run"]) for row in new] == list(range(81, 121))
    assert all(float(row["Hu"]) - float(row["Hl"]) >= 250 for row in new)

    app.click("Compare", "tab")
    app.click("Pin this design")
    app.upload("Upload a design", ASSETS / "colleague.csv")
    app.sees("Left out")
    app.sees("The sizes differ")
    app.sees(f"★ {separation}")
    app.sees(f"{dl.score(dl.load(ASSETS / 'colleague.csv', factors=space), 'maximin'):.5g}")


def test_a_bad_row_or_constraint_is_explained_and_changes_nothing(app):
    app.open("view=factors&method=lhs&n=6&p=2&seed=1")
    edit(app, "low", 1, "5")
    app.sees("Row 2: low (5) must be below high (1)")
    assert problems(app) == ["none", '"low (5) must be below high (1)."']
    edit(app, "high", 1, "7")
    expect(app.text("Row 2")).to_have_count(0)
    assert problems(app) == ["none", "none"]
    app.field("Constraints").fill("x2 < 1")
    app.click("Apply")
    app.sees("No run within the factors' ranges satisfies 'x2 < 1'")
    assert b"x2,uniform,5,7" in app.download("Download table")
    app.click("Explore", "tab")
    design = dl.generate("lhs", n=6, factors={"x1": (0, 1), "x2": (5, 7)}, seed=1)
    app.shows(design)
    np.testing.assert_array_equal(app.column("design", "value2"), design.to_frame()["x2"])
    app.text("Physical axes").click()
    app.wait_for("design", "!m.data.value2")


def test_an_import_asks_for_ranges_and_a_failed_one_loses_nothing(app, tmp_path):
    (tmp_path / "bad.csv").write_text("a,b\n0.1,0.2\n0.3,oops\n0.5,0.6\n")
    (tmp_path / "wide.csv").write_text("a;b\n1,5;10\n2,5;30\n2,0;12\n")
    app.open("view=runs&method=lhs&n=6&p=2&seed=1")
    app.upload("Open a study or design", tmp_path / "bad.csv")
    app.sees("'oops'")
    app.sees("6 runs of 2 factors")
    app.upload("Open a study or design", tmp_path / "wide.csv")
    app.click("Use the observed ranges")
    app.sees("3 runs of 2 factors")
    app.click("Explore", "tab")
    app.shows([[0, 0], [1, 1], [0.5, 0.1]])
    app.click("Back to the generated design")
    app.shows(dl.generate("lhs", n=6, p=2, seed=1))


def test_names_and_labels_stay_text_in_every_view(app, tmp_path):
    app.page.on("dialog", lambda dialog: app.problems.append(dialog.message))
    rows = {
        HOSTILE: {"low": 0, "high": 2, "unit": HOSTILE},
        "=SUM(A1)": [HOSTILE, "$$x$$"],
        "@x1{": (0, 3),
    }
    path = tmp_path / "<img src=y>.json"
    dl.generate("lhs", n=8, factors=rows, constraints=f"`{HOSTILE}` > 0.1", seed=1).save(path)
    saved = json.loads(path.read_text()) | {"description": HOSTILE, "warnings": [HOSTILE]}
    path.write_text(json.dumps(saved))
    app.open("view=runs&method=lhs&n=4&p=2")
    app.upload("Open a study or design", path)
    app.sees(f"{HOSTILE} ({HOSTILE})")
    for tab, words in (
        ("Factors", "feasible"),
        ("Pairs", "Absolute correlation of"),
        ("Nets", "All 3 factors"),
    ):
        app.click(tab, "tab")
        app.sees(words)
    app.click("Compare", "tab")
    app.click("Pin this design")
    app.sees("8 × 3")
    app.click("Side by side")
    app.sees("Each curve")
    app.click("Explore", "tab")
    app.wait_for("design", "m.data.at1")
    x, y = app.column("design", "at1")[0], app.column("design", "at3")[0]
    app.page.mouse.move(*app.screen_position("matrix", x, y))
    app.sees(f"=SUM(A1) = {dl.load(path).to_frame().iloc[0, 1]}")
    sheet = openpyxl.load_workbook(io.BytesIO(export(app, "Excel workbook (.xlsx)")))["design"]
    assert (sheet["C1"].value, sheet["C1"].data_type) == ("=SUM(A1)", "s")
    assert app.page.locator("img[src=x], img[src=y]").count() == 0


def test_replaced_factors_come_back_and_menus_follow_their_names(app):
    app.open("view=nets&method=lhs&n=8&p=2&seed=1").sees("x1 and x2")
    app.click("Factors", "tab")
    edit(app, "name", 0, "mine")
    expect(app.field("Factors (p)")).to_be_disabled()
    app.click("Nets", "tab")
    app.sees("mine and x2")
    expect(app.page.get_by_role("combobox", name="Across")).to_have_text("mine")
    app.click("Factors", "tab")
    app.click("Plain factors")
    expect(cell(app, "name", 0)).to_have_text("x1")
    app.click("Back to your earlier design")
    expect(cell(app, "name", 0)).to_have_text("mine")
