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


def export(app, format_name, runs=None):
    app.click("Export")
    app.choose("Format", format_name)
    if runs:
        app.choose("Runs", runs)
    data = app.download("Download")
    app.page.keyboard.press("Escape")
    return data


def test_the_worked_example(app, tmp_path):
    space = dl.read_factors(ASSETS / "borehole_factors.csv")
    expected = dl.generate("auto", n=80, factors=space, constraints=[CONSTRAINT], seed=1)
    app.open("view=factors&method=auto&n=80&p=2&seed=1")
    app.upload("Upload table", ASSETS / "borehole_factors.csv")
    expect(app.field("levels")).to_have_value("steel|PVC|fibreglass")
    app.field("Constraints").fill(CONSTRAINT)
    app.click("Apply")
    app.sees("% of the box is feasible")
    app.click("Explore")
    app.shows(expected)
    app.wait_for("infeasible", "m.data.image.length == 1")
    app.sees("iteration {0:,} of {0:,}".format(expected.recipe["iterations"]))
    table = list(csv.DictReader(export(app, "CSV (.csv)").decode().splitlines()))
    assert [float(row["Hu"]) for row in table] == expected.to_frame()["Hu"].tolist()
    (tmp_path / "study.json").write_bytes(export(app, "Study file (.json)"))

    app.open("view=runs&method=lhs&n=5&p=2")
    app.upload("Open a study or design", tmp_path / "study.json")
    app.sees("80 runs of 8 factors")
    app.type("Runs to drop", "3, 17, 42")
    app.sees("77 runs of 8 factors")
    app.type("Runs to add", 40)
    app.sees("in batches of 77 and 40")
    larger = dl.extend(expected.drop([3, 17, 42]), add=40, seed=1)
    app.click("Explore")
    app.shows(larger)
    assert np.bincount(app.column("design", "colour")).tolist() == [77, 40]
    separation = f"{dl.score(as_run(larger), 'maximin'):.5g}"
    expect(app.page.locator("tr", has_text="Separation\xa0↑")).to_contain_text(separation)
    new = list(csv.DictReader(export(app, "CSV (.csv)", "New runs: batch 2").decode().splitlines()))
    assert [int(row["run"]) for row in new] == list(range(81, 121))
    assert all(float(row["Hu"]) - float(row["Hl"]) >= 250 for row in new)

    app.click("Compare")
    app.click("Pin this design")
    app.upload("Upload a design", ASSETS / "colleague.csv")
    app.sees("Left out")
    app.sees("The sizes differ")
    app.sees(f"★ {separation}")
    app.sees(f"{dl.score(dl.load(ASSETS / 'colleague.csv', factors=space), 'maximin'):.5g}")


def test_an_export_straight_after_typing_a_constraint_obeys_it(app):
    app.open("view=factors&method=anneal&n=30&p=2&seed=1")
    app.field("Constraints").press_sequentially("x1 <= 0.4")
    app.click("Export")
    with app.page.expect_download() as download:
        app.page.get_by_role("button", name="Download").last.wait_for()
        app.page.locator("dialog button.main").click()
    runs = np.loadtxt(download.value.path(), delimiter=",", skiprows=1)[:, 1:]
    assert np.array_equal(runs, dl.generate("anneal", n=30, p=2, seed=1, constraints="x1 <= 0.4"))


def test_a_double_click_adds_runs_once(app):
    app.open("view=runs&method=halton&n=6&p=2").control("Add runs").dblclick(delay=120)
    app.sees("in batches of 6 and 10.")
    app.settle().sees("16 runs of 2")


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
        app.click(tab)
        app.sees(words)
    app.click("Compare")
    app.click("Pin this design")
    app.sees("8 × 3")
    app.click("Side by side")
    app.sees("Each curve")
    app.click("Explore")
    app.wait_for("design", "m.data.at1")
    x, y = app.column("design", "at1")[0], app.column("design", "at3")[0]
    app.page.mouse.move(*app.screen_position("matrix", x, y))
    app.sees(f"=SUM(A1) = {dl.load(path).to_frame().iloc[0, 1]}")
    sheet = openpyxl.load_workbook(io.BytesIO(export(app, "Excel workbook (.xlsx)")))["design"]
    assert (sheet["C1"].value, sheet["C1"].data_type) == ("=SUM(A1)", "s")
    assert app.page.locator("img[src=x], img[src=y]").count() == 0
