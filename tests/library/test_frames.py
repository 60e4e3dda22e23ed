"""A DataFrame wherever a file is taken."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy.spatial.distance import pdist

import designlab as dl

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

FACTORS = {
    "T": (300, 400),
    "k": {"type": "loguniform", "low": 0.1, "high": 10},
    "stages": [1, 2, 4],
    "gas": ["Ar", "He", "007"],
    "P": 5,
    "dose": {"low": 1, "high": 2, "when": "gas == 'Ar'", "otherwise": 0},
}
PLANE = {"T": (300, 400), "P": (1, 5)}
ROWS = {"T": [310.0, 340.0, 360.0, 390.0], "P": [2.5, 4.5, 1.5, 3.5]}
INDEXES = {
    "numbers": pd.Index([40, 10, 0, 7]),
    "named": pd.Index([0, 1, 2, 3], name="case"),
    "negative": pd.Index([-1, 1, 2, 3]),
    "text": pd.Index(list("wxyz"), name="well"),
    "dates": pd.date_range("2020-01-01", periods=4),
    "two levels": pd.MultiIndex.from_product([["a", "b"], [1, 2]], names=["site", "day"]),
}


@pytest.fixture(scope="module")
def design():
    return dl.generate("lhs", n=18, factors=FACTORS, seed=1).drop([2, 5])


def test_a_design_reads_its_own_frame_as_it_does_its_file(design, tmp_path):
    design.save(tmp_path / "runs.csv")
    from_file = dl.load(tmp_path / "runs.csv", factors=FACTORS)
    for frame in (design.to_frame(), design.to_frame().reset_index()):
        loaded = dl.load(frame, factors=FACTORS)
        assert_frame_equal(loaded.to_frame(), design.to_frame())
        assert (loaded.points == from_file.points).all() and loaded.warnings == from_file.warnings


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame.iloc[:, ::-1],
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.reset_index().reindex([0, -1, *range(1, 17)]).reset_index(drop=True),
        lambda frame: frame.astype(object),
        lambda frame: frame.astype(str),
        lambda frame: frame.astype({"gas": "category", "stages": "category"}),
        lambda frame: frame.assign(dose=frame.dose.where(frame.gas == "Ar")),
        lambda frame: frame.rename(columns={"T": " t (K)"}),
    ],
)
def test_frames_as_people_have_them(design, change):
    frame = change(design.to_frame())
    before = frame.copy()
    assert_frame_equal(dl.load(frame, factors=FACTORS).to_frame(), design.to_frame())
    assert_frame_equal(frame, before)


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_the_index_is_kept_through_a_whole_study(index):
    frame = pd.DataFrame(ROWS, index)
    design = dl.load(frame, factors=PLANE)
    assert_frame_equal(design.to_frame(), frame, check_freq=False)
    lift = pd.DataFrame({"lift": [1.0, 2.0, 3.0, 4.0]}, index)
    for given in (lift[::-1], lift.lift[::-1], frame.join(lift)[::-1]):
        assert_frame_equal(design.with_results(given).results, lift, check_freq=False)
    assert design.drop(design.runs[3]).status.index.tolist() == index.tolist()[:3]
    longer = dl.extend(design, add=2, method="lhs", seed=1).to_frame()
    assert longer.index[:4].tolist() == index.tolist() and longer.index.is_unique
    assert longer.index.names == index.names


def test_whole_numbers_in_the_index_are_the_run_numbers():
    assert dl.load(pd.DataFrame(ROWS, INDEXES["numbers"]), PLANE).runs.tolist() == [40, 10, 0, 7]
    assert dl.load(pd.DataFrame(ROWS), PLANE).to_frame().index.tolist() == [1, 2, 3, 4]
    twice = dl.load(pd.DataFrame(ROWS, [0, 1, 0, 1]), PLANE)
    assert twice.runs.tolist() == [1, 2, 3, 4] and "0 more than once" in twice.warnings[0]


def test_chosen_rows_keep_their_index_and_their_numbers():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.random((60, 2)), rng.permutation(60), ["a", "b"])
    chosen = dl.extend(dl.select(table, 10, seed=1), add=8, seed=1)
    assert_frame_equal(chosen.to_frame(), table.iloc[chosen.runs - 1])
    study = chosen.with_results((table.a + 2 * table.b).loc[chosen.to_frame().index].rename("y"))
    frame = study.to_frame(results=True)
    assert np.allclose(frame.y, frame.a + 2 * frame.b)
    assert np.allclose(dl.emulate(study).validation.table.actual.loc[frame.index], frame.y)
    with pytest.raises(dl.DesignError, match="index has no 99"):
        chosen.with_results(pd.DataFrame({"y": [1.0]}, [99]))
    by_run = chosen.with_results({"y": {int(chosen.runs[0]): 5.0}})
    assert by_run.results.y.iloc[0] == 5


def test_run_numbers_in_an_unnamed_index_still_serve_results():
    chosen = dl.select(pd.DataFrame(ROWS, [2, 1, 3, 9]), 4, seed=1)
    study = chosen.with_results(pd.DataFrame({"y": [1.0, 2.0, 3.0, 4.0]}, chosen.runs))
    assert study.results.y.to_dict() == {2: 1, 1: 2, 3: 3, 9: 4}


def test_chosen_truth_values_stay_truth_values():
    table = pd.DataFrame({"a": np.arange(8.0) ** 2 / 3, "lit": [True, False] * 4})
    chosen = dl.select(table, 4, seed=1)
    assert chosen.to_frame().lit.tolist() == table.lit.iloc[chosen.runs - 1].tolist()
    study = chosen.with_results(chosen.to_frame().assign(y=[1.0, 2.0, 3.0, 4.0]))
    assert study.status.tolist() == ["done"] * 4


def test_dropping_warns_where_a_number_is_also_another_runs_label():
    chosen = dl.select(pd.DataFrame(ROWS, [2, 1, 3, 9]), 4, seed=1)
    with pytest.warns(UserWarning, match="not the DataFrame's index"):
        assert chosen.drop(1).to_frame().index.tolist() == [1, 3, 9]
    assert chosen.drop(3).n == 3
    with pytest.raises(dl.DesignError, match=r"no run 9.*not the DataFrame's index"):
        chosen.drop(9)


def test_results_come_back_with_their_frame():
    design = dl.generate("lhs", n=3, p=2, seed=1).with_results({"y": [0.5, None, "failed"]})
    loaded = dl.load(design.to_frame(results=True))
    assert loaded.p == 2 and loaded.status.tolist() == ["done", "pending", "failed"]


def test_arrays_and_dicts_of_physical_values():
    points = (np.array(list(ROWS.values())).T - [300, 1]) / [100, 4]
    for given in (ROWS, pd.DataFrame(ROWS).to_numpy()):
        assert np.allclose(dl.load(given, PLANE).points, points)


def test_a_frame_in_the_cube_is_scored_and_extended_under_its_names():
    points = dl.generate("sobol", n=8, p=2).points
    frame = pd.DataFrame(points, columns=["a", "b"])
    assert dl.score(frame, "maximin") == pytest.approx(pdist(points).min())
    assert dl.score(frame.assign(run=range(11, 19)), "maximin") == dl.score(frame, "maximin")
    longer = dl.extend(frame, add=8)
    assert longer.names == ["a", "b"]
    assert (longer.points == dl.generate("sobol", n=16, p=2).points).all()
    for text in ("a + b <= 1", "x1 + x2 <= 1"):
        new = dl.extend(frame, add=4, constraints=text, method="lhs", seed=1).points[8:]
        assert new.sum(axis=1).max() <= 1
    assert dl.score(frame.set_axis(["a", "a"], axis=1), "maximin") == dl.score(frame, "maximin")


def test_a_start_and_an_array_as_frames():
    start = dl.generate("lhs", n=8, factors=PLANE, centered=True, seed=1)
    call = {"n": 8, "factors": PLANE, "iterations": 50, "seed": 1}
    improved = dl.generate("anneal", start=start.to_frame(), **call)
    assert (improved.points == dl.generate("anneal", start=start, **call).points).all()
    array = pd.DataFrame({"run": [1, 2, 3, 4], "A": [*"--++"], "B": [*"-+-+"], "C": [*"-++-"]})
    made = dl.generate("randomized_oa", n=4, p=3, array=array, relabel=False, centered=True)
    assert made.levels().tolist() == [[1, 1, 1], [1, 2, 2], [2, 1, 2], [2, 2, 1]]


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"name": ["T", "P"], "low": [300, 1], "high": [400, 5]}),
        pd.DataFrame({"Parameter": ["T", "P"], "Min": [300, 1], "Max": [400.0, 5.0]}),
        pd.DataFrame({"low": [300, 1], "high": [400, 5]}, ["T", "P"]),
        pd.DataFrame({"low": [300, 1], "high": [400, 5]}, pd.Index(["T", "P"], name="name")),
        pd.DataFrame(PLANE, ["low", "high"]),
    ],
)
def test_factor_tables(table):
    expected = dl.generate("lhs", n=4, factors=PLANE, seed=1)
    assert dl.read_factors(table) == expected.factors
    assert dl.generate("lhs", n=4, factors=table, seed=1).to_frame().equals(expected.to_frame())


def test_a_factor_tables_empty_rows_and_total_are_no_factors():
    rows = [["T", 300, 400], [None] * 3, ["P", 1, 5], ["Total", 301, 405]]
    with pytest.warns(UserWarning, match="Total"):
        assert dl.read_factors(pd.DataFrame(rows, columns=["name", "low", "high"])).names == [
            *PLANE
        ]


def test_a_factor_table_with_lists_and_gaps():
    rows = {"T": {"low": 300, "high": 400}, "gas": {"levels": ["Ar", "He"]}}
    assert dl.read_factors(pd.DataFrame(rows).T) == dl.generate("lhs", n=2, factors=rows).factors


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda f: dl.score(f, "maximin"), r"outside the unit cube.*load\(frame, factors="),
        (lambda f: dl.load(f), "Give the factors"),
        (lambda f: dl.load(f[:0], PLANE), "no rows"),
        (lambda f: dl.load(f[["T"]], PLANE), "no column for 'P'"),
        (lambda f: dl.load(f.where(f != 4.5), PLANE), "Row 2, column 'P'"),
        (lambda f: dl.load(f * 2, PLANE), "Row 1, column 'T'.*outside its range"),
        (lambda f: dl.load(f.replace(4.5, np.inf), PLANE), "Row 2, column 'P'"),
        (lambda f: dl.compare(f), "a list of designs"),
        (lambda f: dl.read_factors(f), "no factor table"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises(dl.DesignError, match=message):
        call(pd.DataFrame(ROWS))
