"""Nothing typed, uploaded or pinned is lost, and one Undo takes back one change."""

import base64
import json
from pathlib import Path

import numpy as np
import pytest

import designlab as dl
from designlab import limits
from designlab.ui.state.runs import runs_named
from tests.ui.page import Page

PLAIN = "method=lhs&n=6&p=2&seed=1"
FACTORS = {"temp": (20, 80), "soil": ["clay", "sand"]}
ROWS = "temp\t20\t80\nsoil\tclay|sand"


def with_factors():
    page = Page(f"view=factors&{PLAIN}").act("paste", 0, "name", ROWS)
    return page.set("Constraints", "temp <= 70").settle()


def opened(tmp_path, design):
    design.save(tmp_path / "study.json")
    data = (tmp_path / "study.json").read_bytes()
    return Page(f"view=runs&{PLAIN}").upload("study.json", data, "upload_design", "plan").settle()


def test_an_unfinished_row_and_its_refusal_survive_a_reload():
    page = with_factors().click("Add factor").act("set_cell", 2, "low", "5").settle()
    before = page.state
    page.reload()
    assert (page.state.work, page.state.past) == (before.work, before.past)
    assert page.state.final is None and "Factor 3: A uniform factor needs high." in page.text


def test_another_link_shows_its_design_and_back_or_undo_brings_the_work_back():
    page = with_factors()
    plan, address, mark = page.state.plan, page.stored["address"], page.stored["mark"]
    assert page.open("").state.plan == plan
    assert page.open("view=lessons&lesson=halton&n=5").state.plan == plan
    page.open("view=runs&method=sobol&n=8&p=3")
    assert np.array_equal(page.design, dl.generate("sobol", n=8, p=3))
    assert page.click("Bring it back").state.plan == plan
    assert page.click("Redo").open(address, mark=mark).state.plan == plan


def test_a_unit_or_name_keeps_a_studys_runs_and_a_range_without_them_asks_first(tmp_path):
    study = dl.generate("random", n=7, factors=FACTORS, seed=9).drop([3])
    page = opened(tmp_path, study).click("Factors").set("unit", "°C").set("name", "T").settle()
    assert page.design.factors[0].title == "T (°C)"
    assert page.design.to_frame().set_axis(list(FACTORS), axis=1).equals(study.to_frame())
    wider = page.set("high", 140).settle().design
    assert wider.to_frame()["T"].equals(study.to_frame().temp)
    np.testing.assert_allclose(wider.points[:, 0], study.points[:, 0] / 2)
    assert page.click("Undo").set("high", 30).settle().state.final is None
    page.click("Replace them with a new design").settle()
    assert page.design.factors[0].high == 30
    assert np.array_equal(page.click("Undo").click("Undo").settle().design, study)


def test_undo_takes_back_the_drop_and_then_the_constraint():
    page = with_factors().click("Runs").set("Runs to drop", "2").click("Drop runs").settle()
    assert page.design.n == 5 and page.click("Undo").settle().design.n == 6
    assert page.design.constraints == ("temp <= 70",)
    assert page.click("Undo").settle().design.constraints == ()


def test_a_second_click_adds_or_pins_nothing_and_any_batches_can_be_exported():
    page = Page(f"view=runs&{PLAIN}").set("Runs to add", 2).click("Add runs").click("Add runs")
    assert page.settle().design.n == 8
    page.click("Add runs").settle().act("pin").act("pin").settle()
    first = dl.extend(dl.generate("lhs", n=6, p=2, seed=1), add=2, seed=1)
    assert np.array_equal(page.design, dl.extend(first, add=2, seed=1))
    assert len(page.state.work.tray) == 1
    page.click("Export")
    for part, runs in (("2-3", [7, 8, 9, 10]), ("2-2", [7, 8]), ("3-3", [9, 10])):
        assert page.set("Runs", part).download().index.tolist() == runs


def test_emptying_the_tray_and_removing_a_factor_can_be_undone():
    page = (
        with_factors().click("Compare").click("Pin this design").click("Add every family").settle()
    )
    work = page.state.work
    assert page.click("Empty the tray").state.work.tray == ()
    assert page.click("Undo").state.work == work
    assert page.click("Undo").state.work.tray == work.tray[:1]
    assert len(page.click("Factors").click("Remove").state.plan.rows) == 1
    assert page.click("Undo").state.plan == work.plan


def test_an_unticked_column_stays_out_and_messages_name_the_pages_controls():
    data = b"a,b,lift\n1.5,10,7\n2.5,30,9\n2.0,12,8\n"
    page = Page(f"view=runs&{PLAIN}").upload("runs.csv", data, "upload_design", "plan").settle()
    assert "set “The values are” to “Observed ranges”" in page.text and page.design.n == 6
    page.set("lift", "false").click("Read it").settle().reload()
    page.set("The values are", "observed").click("Read it").settle()
    assert page.design.names == ["a", "b"]
    assert page.design.points.tolist() == [[0, 0], [1, 1], [0.5, 0.1]]


def test_columns_can_be_matched_to_factors():
    page = with_factors().click("Compare")
    page.upload(
        "theirs.csv",
        b"ground,heat,y\nclay,30,1\nsand,50,2\nclay,40,4\nsand,35,3\n",
        "upload_design",
        "tray",
    )
    assert "choose each factor's column" in page.settle().text
    page.set("Column for temp", 1).set("Column for soil", 0).click("Read it").settle()
    page.click("Read it").settle()
    (pin,) = page.state.work.tray
    assert pin.design.to_frame().temp.tolist() == [30, 50, 40, 35]


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [("empty.csv", b"", "is empty"), ("bad.csv", b"a,b\n0.1,0.2\n0.3,oops\n0.5,0.6\n", "'oops'")],
)
def test_a_failed_upload_changes_nothing(name, data, words):
    page = Page(f"view=runs&{PLAIN}")
    work = page.state.work
    assert words in page.upload(name, data, "upload_design", "plan").settle().text
    assert page.state.work == work
    size = limits.APP.file_bytes + 1
    assert "up to 25 MiB" in page.act("upload_design", "plan", "x", "huge.csv", size).text


def test_an_action_after_an_upload_sees_it():
    page = Page(f"view=factors&{PLAIN}").upload(
        "f.csv", b"name,low,high\nT,3,4\n", "upload_factors"
    )
    page.click("Export").settle()
    assert page.download()["T"].between(3, 4).all()


@pytest.mark.parametrize(
    ("at", "text", "expected"),
    [
        (
            (0, "name"),
            "a\t1\t2\r\nb\tnormal\t5\t0.5\r\n",
            {"a": (1, 2), "b": {"type": "normal", "mean": 5, "sd": 0.5}},
        ),
        (
            (0, "name"),
            "Name\tMin\tMax\tUnit\na\t1,5\t2\tm",
            {"a": {"low": 1.5, "high": 2, "unit": "m"}},
        ),
        ((0, "low"), "-1\t1\n3\t4\n5\t6", {"x1": (-1, 1), "x2": (3, 4), "x3": (5, 6)}),
        ((1, "name"), "soil\tclay|sand\n", {"x1": (0, 1), "soil": ["clay", "sand"]}),
        ((0, "name"), "a\nb", {"a": (0, 1), "b": (0, 1)}),
        (("", "name"), "name,low,high\na,1,2", {"a": (1, 2)}),
    ],
)
def test_rows_are_pasted_from_a_spreadsheet(at, text, expected):
    page = Page(f"view=factors&{PLAIN}").act("paste", *at, text).settle()
    assert page.design.factors == dl.generate("lhs", n=6, factors=expected).factors


def test_a_new_type_sets_aside_what_it_cannot_use_and_a_plain_range():
    page = Page(f"view=factors&{PLAIN}").set("type", "normal").set("mean", 5).set("sd", 1)
    assert page.settle().design.factors[0].row() == {
        "name": "x1",
        "type": "normal",
        "mean": 5,
        "sd": 1,
    }
    page.set("low", 2).set("high", 9).set("type", "categorical").set("type", "uniform")
    assert page.settle().design.factors[0].bounds == (2, 9)


def test_constraints_follow_a_new_name():
    page = with_factors().set("Constraints", 'abs(temp) <= 70 or soil == "temp" or temp<1e2')
    renamed = page.set("name", "T (C)").state.plan.constraints
    assert renamed == 'abs(`T (C)`) <= 70 or soil == "temp" or `T (C)`<1e2'
    page.click("Undo").click("Undo").set("name", "T (C)").set("name", "T")
    assert page.settle().design.constraints == ("T <= 70",)


def test_replaying_is_one_change_and_counts_every_round():
    page = Page("method=anneal&n=9&p=2&seed=1&iterations=900").set("Playback", "false")
    finished = page.click("Continue").settle().design
    page.set("Replay", 70).set("Replay", 30).settle()
    stop, heading = int(page.state.plan.keys["stop_after"]), page.text_of("status")
    assert f"{100 * stop // 1800}% done" in heading and page.reload().text_of("status") == heading
    assert np.array_equal(page.click("Undo").settle().design, finished)


def test_stop_also_ends_a_pin_that_waits_and_names_it_so():
    page = Page("view=compare&method=anneal&n=30&p=2&iterations=1e9", settled=False)
    page.work(4)
    (pin,) = page.click("Pin this design").click("Stop").settle().state.work.tray
    assert "best so far, 0% done" in pin.name and pin.design is page.design


def test_a_start_design_and_a_large_tray_come_back(tmp_path):
    start = dl.generate("lhs", n=12, p=2, seed=5, centered=True)
    start.save(tmp_path / "mine.csv")
    page = Page("view=runs&method=random&n=9000&p=20&seed=1").act("pin")
    page.act("set_keys", "method", "anneal", "n", 12, "p", 2)
    page.upload("mine.csv", (tmp_path / "mine.csv").read_bytes(), "upload_table", "start").settle()
    assert np.array_equal(
        page.reload().design, dl.generate("anneal", n=12, p=2, seed=1, start=start)
    )
    assert np.array_equal(
        page.state.work.tray[0].design, dl.generate("random", n=9000, p=20, seed=1)
    )


def test_what_version_1_kept_opens_whole():
    kept = json.loads(Path(__file__).with_name("kept_version_1.json").read_text("utf-8"))
    page = Page(f"view=runs&{PLAIN}")
    page.stored = kept["session"]
    page.things = {token: base64.b64decode(data) for token, data in kept["things"].items()}
    page.reload()
    assert page.design.runs.tolist() == [1, 3, 4] and page.design.constraints == ("temp <= 70",)
    assert page.design.to_frame().temp.tolist() == kept["temp"]
    assert [pin.design.n for pin in page.state.work.tray] == [4] and page.state.theme == "dark"
    assert page.click("Undo").settle().design.n == 4


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        (lambda page: page.things.clear(), "no longer in this browser"),
        (lambda page: page.things.update({t: d[:-9] for t, d in page.things.items()}), "no longer"),
        (lambda page: page.stored["record"].update(plans=7), "damaged"),
        (lambda page: page.stored["record"].update(version=2), "newer designlab"),
    ],
)
def test_damaged_storage_is_reported_and_the_page_works(harm, words):
    page = Page(f"view=runs&{PLAIN}").set("Runs to drop", 1).click("Drop runs").settle()
    harm(page)
    assert words in page.reload().text and page.state.final is not None


@pytest.mark.parametrize(
    "query",
    [
        "view=compare&tool=race&race.evaluations=1000&race.searches=anneal,ese&theme=dark&method=lhs&n=6&p=2&seed=1",
        "view=pairs&pairs.measure=separation&method=sobol&n=16&p=3&skip=1",
        "view=lessons&lesson=halton&factor=29&n=100",
    ],
)
def test_a_link_keeps_the_view_its_controls_and_the_theme(query):
    page = Page(query)
    assert sorted(page.stored["address"].split("&")) == sorted(query.split("&"))
    assert 'role="alert"' not in "".join(page.regions.values())


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("n=-3", "Runs (n) must be a whole number"),
        ("p=1e9", "at most 256 factors"),
        ("method=<script>", "Unknown method '<script>'"),
        ("start=/etc/hostname", "start takes a file"),
        ("view=nowhere", "Unknown view"),
    ],
)
def test_bad_links_are_explained(query, words):
    page = Page(f"view=runs&{query}")
    assert words in page.text and page.design.n == 64
    assert "<script" not in "".join(page.regions.values())


def test_an_automatic_budget_is_still_automatic_after_its_link():
    link = Page("view=runs&method=anneal&n=20&p=3&seed=1").stored["address"]
    assert "iterations=60000" in link
    page = Page(link).set("Runs (n)", 10).settle()
    assert np.array_equal(page.design, dl.generate("anneal", n=10, p=3, seed=1))


@pytest.mark.parametrize(
    ("words", "named"),
    [("3", [3]), ("1, 9 2", [1, 9, 2]), ("3 - 6", [3, 5, 6]), ("99–6,", [6, 9]), ("4", [4])],
)
def test_runs_are_named_singly_or_by_range(words, named):
    assert runs_named(words, np.array([1, 2, 3, 5, 6, 9])) == named


@pytest.mark.parametrize("words", ["two", "1.5", "-3", "1-2-3"])
def test_other_words_are_refused(words):
    with pytest.raises(dl.DesignError, match="no run's number"):
        runs_named(words, np.arange(9))


def test_a_paste_counts_as_kept_only_once_the_record_holds_it():
    page = Page(f"view=results&{PLAIN}").act("paste_results", "run\ty\n1\t2.5\n")
    assert (page.stored["done"], page.stored["kept"]) == (1, 0)
    assert page.settle().stored["kept"] == 1
    assert page.reload().design.status[1] == "done"


def test_a_refused_factor_file_survives_a_reload():
    page = Page(f"view=factors&{PLAIN}")
    page.upload("f.csv", b"what,P10,P90\nspeed,1,20\n", "upload_factors").settle()
    assert "say below what each column holds" in page.reload().text
