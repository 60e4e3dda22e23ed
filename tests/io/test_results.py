"""Results: how they are matched, what is refused, and that nothing is lost."""

import copy
import io
import json
import pickle
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import designlab as dl

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

FACTORS = {
    "T": [300, 400],
    "rate": {"type": "loguniform", "low": 1e-4, "high": 10},
    "P": 5,
    "cat": ["Pd", "Pt", "Ni"],
    "dose": {"low": 1, "high": 2, "when": "cat == 'Pd'", "otherwise": 0},
    "turns": {"type": "integer", "low": 1, "high": 4},
}


@pytest.fixture(scope="module")
def design():
    return dl.generate("lhs", n=12, factors=FACTORS, seed=1)


@pytest.fixture(scope="module")
def study(design):
    longer = dl.extend(design.drop(5), add=3, role="validation", seed=1)
    return longer.with_results(
        "run,lift,=drag\n1,0.1,1e-300\n2,failed,\n3,0.30000000000000004,\n13,-7,2\n"
    )


def same(one, other):
    pd.testing.assert_frame_equal(one.results, other.results, check_exact=True)
    assert (one.table.results.failed == other.table.results.failed).all()
    assert (one.roles == other.roles).all() and (one.batches == other.batches).all()


def test_results_arrive_in_parts_and_in_any_order(design):
    first = design.with_results({"run": [7, 2], "lift": [70, 20]})
    with pytest.warns(UserWarning, match="there is now 'drag', still pending in runs 2 and 7"):
        both = first.with_results(
            pd.DataFrame({"Lift": [10], "drag": [1]}, pd.Index([1], name="run"))
        )
    assert both.results["lift"].dropna().to_dict() == {1: 10, 2: 20, 7: 70}
    assert both.status[both.status == "done"].index.tolist() == [1]
    assert design.results.shape == (12, 0) and set(design.status) == {"pending"}
    assert list(both.to_frame()) == design.names
    assert list(both.to_frame(results=True)) == [*design.names, "lift", "drag"]


@pytest.mark.parametrize("form", ["%.17g", "%.6g", "%.4g", "%.3e", "%.5f"])
@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ","}, {"sep": "\t"}])
@pytest.mark.parametrize("numbered", [True, False])
def test_shuffled_and_rounded_rows_find_their_runs(design, form, style, numbered):
    frame = design.to_frame().assign(y=design.runs * 10).sample(frac=1, random_state=1)
    text = frame.iloc[:, ::-1].to_csv(index=numbered, float_format=form, **style)
    assert design.with_results(text).results["y"].tolist() == list(design.runs * 10)


def test_frames_in_their_usual_forms(design):
    y, frame = design.runs * 2.0, design.to_frame()
    for given in (
        {"y": y},
        {"y": dict(zip(design.runs, y, strict=True))},
        pd.Series(y, frame.index, name="y"),
        pd.DataFrame({"y": y}, index=design.runs),
        frame.assign(y=y).reset_index(),
        frame.assign(y=y).reset_index(drop=True).sample(frac=1, random_state=0),
        frame.assign(y=y, dose=frame.dose.where(frame.dose > 0)).astype({"T": "float32"}),
    ):
        assert design.with_results(given).results["y"].tolist() == list(y)


@pytest.mark.parametrize(
    "cell, status",
    [
        *((word, "pending") for word in ("", "NA", "-", "pending")),
        *((word, "failed") for word in ("NaN", "nan", "failed", "FAILED", "inf", "#DIV/0!")),
    ],
)
@pytest.mark.parametrize("run", [1, 2, 3])
def test_a_cell_is_pending_or_failed_in_any_row(design, cell, status, run):
    rows = "".join(f"{k},{cell if k == run else k / 2}\n" for k in (1, 2, 3))
    found = design.with_results("run,y\n" + rows).status
    assert found[:3].tolist() == [status if k == run else "done" for k in (1, 2, 3)]


def test_nan_in_a_frame_is_failed_unless_it_is_our_own_pending(design, study):
    with pytest.warns(UserWarning, match="NaN marks run 2 as failed"):
        found = design.with_results({"run": [1, 2, 3], "y": [1.0, np.nan, None]})
    assert found.status[:3].tolist() == ["done", "failed", "pending"]
    ragged = design.with_results({"a": {1: 5.0}, "b": {2: 6.0}})
    assert "failed" not in set(ragged.status)
    same(study.with_results(study.results), study)
    same(study.with_results(study.to_frame(results=True)), study)


def test_an_unnamed_index_of_some_runs_is_not_trusted_silently(design):
    with pytest.warns(UserWarning, match="taken as the run numbers"):
        assert design.with_results(pd.Series([5, 6], [3, 4], name="y")).results["y"][3] == 5


def test_a_response_may_differ_from_a_factor_by_case_alone(design):
    first = design.with_results({"run": [1], "t": [2.5]}, responses=["t"])
    assert first.with_results("run,t\n2,3\n").results["t"][:2].tolist() == [2.5, 3]


def test_a_table_with_nothing_yet_leaves_every_run_pending(design):
    found = design.with_results("run,y\n1,\n2,\n")
    assert list(found.results) == ["y"] and set(found.status) == {"pending"}


def test_a_status_column_marks_failures(design):
    with pytest.warns(UserWarning, match="run 3 failed, despite"):
        found = design.with_results("run,status,y\n1,ok,4\n2,crashed,\n3,FAILED,0\n")
    assert found.status[:3].tolist() == ["done", "failed", "failed"]
    with pytest.warns(UserWarning, match="The status 'odd' was ignored"):
        design.with_results("run,status,y\n1,ok,4\n2,odd,0\n")


@pytest.mark.parametrize(
    "given, words",
    [
        ("run,y\n1,1\n99,2\n", "Row 3 is for run 99"),
        ("run,y\n1,1\n2.5,2\n", "Row 3 is for run 2.5"),
        ("run,T,y\n1,299.5,1\n", "Row 2 gives T as '299.5', but run 1 has"),
        ("run,cat,y\n1,Au,1\n", "Row 2 gives cat as 'Au'"),
        ("run,P,y\n1,6,1\n", "Row 2 gives P as '6'"),
        ("T,y\n1234.5,1\n", "Row 2, with T '1234.5', matches no run"),
        ("turns,y\n2,1\n", "Row 2 matches runs"),
        ("run,y\n1,1\n2,2\n1,3\n", "Rows 2 and 4 are both for run 1"),
        ("run,y\n1,1\n2,oops\n3,3\n", "Row 3, column 'y': 'oops' is not a number"),
        ("run,y,y\n1,1,2\n", "Two columns are named 'y'"),
        ("y\n1\n2\n", "needs a column named run"),
        ("1,5.5\n2,6.5\n", "first row must name the columns"),
        ("run,note\n1,fine\n", "no response"),
        (pd.DataFrame({"y": range(12)}), "needs a column named run"),
        ({"y": [1, 2]}, "2 rows, and the design has 12"),
        ({"run": [1, 2], "y": [1]}, "of one length"),
        (pd.DataFrame({"run": [], "y": []}), "no rows"),
        ([1, 2, 3], "must be a DataFrame"),
    ],
)
def test_what_cannot_be_matched_is_refused_by_name(design, given, words):
    with pytest.raises(dl.DesignError, match=words):
        design.with_results(given)


def test_replicates_take_their_rows_in_turn():
    design = dl.Design([[0.25], [0.75], [0.25]])
    found = design.with_results({"x1": [0.25], "y": [1]}).with_results({"x1": [0.25], "y": [2]})
    assert found.results["y"].dropna().to_dict() == {1: 1, 3: 2}


def test_dakotas_own_numbers_do_not_misplace_a_later_batch():
    design = dl.generate("lhs", n=6, p=2, seed=1)
    rows = (f"{k} NO_ID {a:.10g} {b:.10g} {k}\n" for k, (a, b) in enumerate(design.points[4:], 1))
    found = design.with_results("%eval_id interface x1 x2 response_fn_1\n" + "".join(rows))
    assert found.results["response_fn_1"].dropna().to_dict() == {5: 1, 6: 2}


def test_replacing_is_never_silent(study):
    for cell in "9", "failed":
        with pytest.raises(dl.DesignError, match=f"'lift' of run 1 from 0.1 to {cell}") as refusal:
            study.with_results(f"run,lift\n1,{cell}\n")
        with pytest.warns(UserWarning, match="Replaced 1 stored result"):
            replaced = study.with_results(f"run,lift\n1,{cell}\n", **refusal.value.fixes[0])
        assert replaced.results["lift"][1] != 0.1
    with pytest.warns(UserWarning, match="replaced the failure of run 2"):
        assert study.with_results("run,lift\n2,5\n").results["lift"][2] == 5
    same(study.with_results("run,lift\n1,\n2,\n3,0.3\n", replace=True), study)


def test_results_and_roles_outlast_every_change(study):
    assert study.roles.tolist() == ["training"] * 11 + ["validation"] * 3
    longer = dl.extend(study.drop([3, 14]), add=2, method="lhs", seed=1)
    same(longer.drop([16, 17]), study.drop([3, 14]))
    assert longer.status.loc[16:].tolist() == ["pending"] * 2 and longer.roles[-1] == "training"
    same(pickle.loads(pickle.dumps(study)), study)
    same(copy.deepcopy(study), study)
    chosen = dl.select(np.random.default_rng(0).random((40, 2)), 4, seed=1)
    chosen = chosen.with_results({"y": [1, 2, 3, 4]})
    assert dl.extend(chosen, add=2).results["y"][:4].tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
@pytest.mark.parametrize("unit", [False, True])
def test_the_study_file_and_the_workbook_keep_everything(study, tmp_path, suffix, unit):
    study.save(path := tmp_path / f"study{suffix}", unit=unit)
    same(dl.load(path), study)
    assert not dl.load(path).source.losses
    study.save(path, new_only=True, pending_only=True)
    assert list(dl.load(path).results) == ["lift", "=drag"]


@pytest.mark.parametrize(
    "name", ["study_version_2_results.json", "workbook_version_1_results.xlsx"]
)
def test_stored_files_with_results_open(name):
    found = dl.load(Path(__file__).with_name(name))
    assert found.results["lift"].dropna().to_dict() == {1: 0.1, 3: 0.1 + 0.2, 13: -7}
    assert found.status[2] == "failed" and found.roles[-1] == "validation"


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".dat", ".npy"])
@pytest.mark.parametrize("unit", [False, True])
def test_other_formats_have_results_on_request(study, tmp_path, suffix, unit):
    warnings.filterwarnings("ignore", "Dakota|An array has NaN")
    study.save(path := tmp_path / f"runs{suffix}", unit=unit)
    bare = dl.load(path, factors=FACTORS)
    assert not bare.warnings
    study.save(path, results=True, unit=unit)
    found = bare.with_results(path)
    pd.testing.assert_frame_equal(found.results, study.results, check_exact=True)
    assert suffix == ".npy" or found.status.equals(study.status)


def test_pending_runs_alone(study, tmp_path):
    study.save(path := tmp_path / "next.csv", pending_only=True)
    table = pd.read_csv(path, index_col="run")
    assert table.index.tolist() == [3, 4, *range(6, 13), 14, 15] and list(table) == study.names
    with pytest.raises(dl.DesignError, match="No run is pending"):
        study.drop(table.index).save(path, pending_only=True)


def with_column(path, title, cells):
    book = openpyxl.load_workbook(path)
    place = book["design"].max_column + 1
    for row, cell in enumerate([title, *cells], 1):
        book["design"].cell(row, place, cell)
    book.save(path)


def test_a_column_added_to_our_workbook_is_results_and_is_not_overwritten(design, tmp_path):
    design.save(path := tmp_path / "study.xlsx")
    before = dl.load(path)
    with_column(path, "lift", [1.5, None, "failed", 4])
    with_column(path, "notes", ["ask Jo"])
    found = dl.load(path)
    assert found.status[:5].tolist() == ["done", "pending", "failed", "done", "pending"]
    assert found.warnings == ("Left out the column 'notes'.",)
    with pytest.warns(UserWarning, match="notes"):
        same(design.with_results(path), found)
    with pytest.raises(dl.DesignError, match="results for runs 1, 3 and 4"):
        before.save(path)


def test_part_of_a_study_is_not_saved_over_it(study, tmp_path):
    study.save(path := tmp_path / "study.json")
    with pytest.raises(dl.DesignError, match="pending_only leaves out"):
        dl.load(path).save(path, pending_only=True)
    dl.load(path).with_results({"run": [4], "lift": [1]}).save(path)
    assert dl.load(path).results["lift"][4] == 1


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_a_copy_with_further_results_is_not_overwritten(design, tmp_path, suffix):
    design.save(bare := tmp_path / "design.json")
    dl.load(bare).with_results("run,y\n1,5\n").save(path := tmp_path / f"study{suffix}")
    with pytest.raises(dl.DesignError, match="It has results for run 1"):
        dl.load(bare).with_results("run,y\n2,6\n").save(path)
    dl.load(bare).with_results("run,y\n1,5\n2,6\n").save(path)
    assert dl.load(path).results["y"].count() == 2


def test_a_responses_name_stays_text(study, tmp_path):
    study.save(tmp_path / "a.csv", results=True)
    assert ",'=drag," in (tmp_path / "a.csv").read_text()
    study.save(tmp_path / "a.xlsx")
    sheets = openpyxl.load_workbook(io.BytesIO((tmp_path / "a.xlsx").read_bytes()))
    kinds = [c.data_type for sheet in sheets for row in sheet for c in row if c.value == "=drag"]
    assert kinds == ["s", "s"]


@pytest.mark.parametrize(
    "change",
    [
        {"results": {"y": [1]}},
        {"results": {"T": [1] * 14}},
        {"results": {"": [1] * 14}},
        {"results": {"y": ["high"] * 14}},
        {"roles": ["validation"]},
        {"roles": ["test"] * 14},
    ],
)
def test_damaged_results_are_refused(study, tmp_path, change):
    study.save(path := tmp_path / "study.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(dl.DesignError, match="damaged"):
        dl.load(path)
