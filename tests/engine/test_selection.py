"""Choosing rows, against random choices and brute force."""

import tracemalloc
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist, pdist

import designlab as dl
from designlab.analysis.standing import standing


def table_of(rows, seed=0):
    rng = np.random.default_rng(seed)
    numbers = {"x": rng.lognormal(size=rows), "y": rng.normal(size=rows) * 1000}
    labels = rng.choice(["a", "b", "c"], rows, p=[0.6, 0.3, 0.1])
    return pd.DataFrame(numbers | {"count": rng.integers(0, 50, rows), "kind": labels})


TABLE = table_of(400)


def test_30_of_5000_are_far_more_representative_than_random_rows():
    table, rng = table_of(5000), np.random.default_rng(0)
    y = (table.iloc[:, :3] / table.iloc[:, :3].std()).to_numpy()
    spread = np.mean([cdist(part, y).mean() for part in np.split(y, 10)])

    def energy(rows):
        return 2 * cdist(y[rows], y).mean() - cdist(y[rows], y[rows]).mean() - spread

    rows = dl.select(table, n=30, seed=1).runs - 1
    assert energy(rows) <= 0.4 * np.median([energy(rng.choice(5000, 30)) for _ in range(100)])
    assert (
        np.abs(table.kind[rows].value_counts() - 30 * table.kind.value_counts() / 5000).max() <= 1
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_small_table_gets_within_a_hundredth_of_the_best_choice(seed):
    y = np.random.default_rng(seed).random((14, 2))
    y, z = (y - y.min(axis=0)) / np.ptp(y, axis=0), y / y.std(axis=0)
    spread = cdist(z, z).mean()
    losses = {
        None: lambda rows: 2 * cdist(z[rows], z).mean() - cdist(z[rows], z[rows]).mean() - spread,
        "maximin": lambda rows: -pdist(y[rows]).min(),
        "audze_eglais": lambda rows: (pdist(y[rows]) ** -2.0).sum(),
        "maxpro": lambda rows: (1 / (pdist(y[rows, :1]) * pdist(y[rows, 1:])) ** 2).sum(),
    }
    for criterion, loss in losses.items():
        best = min(loss(list(rows)) for rows in combinations(range(14), 3))
        rows = dl.select(y, n=3, criterion=criterion, seed=1).runs - 1
        assert loss(rows) == pytest.approx(best, rel=0.01), criterion


def test_the_labels_do_not_all_get_the_same_numbers():
    table = pd.DataFrame({"x": np.random.default_rng(0).random(900), "kind": [*"abc"] * 300})
    runs = dl.select(table, n=12, seed=1).to_frame()
    assert runs.kind.value_counts().tolist() == [4, 4, 4]
    assert np.diff(np.sort(runs.x)).min() > 0.5 / 12


def test_runs_are_the_tables_rows_under_their_numbers():
    design = dl.select(TABLE.set_axis(TABLE.index[::-1] + 1000), n=12, seed=1)
    assert (
        design.to_frame()
        .reset_index(drop=True)
        .equals(TABLE.iloc[design.runs - 1].reset_index(drop=True))
    )
    assert len(set(design.runs)) == 12 and not design.warnings


def test_units_and_files_change_nothing(tmp_path):
    wanted = dl.select(TABLE, n=12, seed=1).runs.tolist()
    TABLE.to_csv(tmp_path / "t.csv", sep=";", decimal=",")
    TABLE.to_excel(tmp_path / "t.xlsx", index=False)
    for table in TABLE.assign(y=TABLE.y / 1024), tmp_path / "t.csv", tmp_path / "t.xlsx":
        assert dl.select(table, n=12, seed=1).runs.tolist() == wanted


@pytest.mark.parametrize("criterion", [None, "maximin"])
def test_more_rows_keep_the_old_and_the_constraints_and_skip_the_dropped(criterion):
    allowed = TABLE.index[TABLE.eval("x > 2 and kind == 'b'")] + 1
    old = dl.select(TABLE, n=5, criterion=criterion, constraints="x > 2 and kind == 'b'", seed=1)
    kept = old.drop(old.runs[:1])
    everything = dl.extend(kept, add=len(allowed) - 5, seed=1)
    assert everything.to_frame().iloc[:4].equals(kept.to_frame())
    assert sorted(everything.runs) == sorted({*allowed} - {old.runs[0]})
    assert everything.batches.tolist() == [1] * 4 + [2] * (len(allowed) - 5)
    with pytest.raises(dl.DesignError, match="0 rows left within the constraints"):
        dl.extend(everything, add=1)


def test_more_rows_are_placed_against_the_old():
    line = np.linspace(0, 1, 101)
    ends = dl.select(line, n=2, criterion="maximin", seed=1)
    assert dl.extend(ends, add=3, seed=1).runs.tolist() == [1, 101, 26, 51, 76]
    middle = dl.select(line, n=1, seed=1)
    assert np.abs(dl.extend(middle, add=2, seed=1).runs - [51, 17.3, 84.7]).max() < 1


def test_more_rows_under_a_new_constraint_spread_over_what_it_leaves():
    table = pd.DataFrame(np.random.default_rng(0).random((1000, 2)), columns=["a", "b"])
    runs = dl.extend(
        dl.select(table, n=30, seed=1), add=12, constraints="a < 0.3", seed=1
    ).to_frame()
    assert runs.a.iloc[30:].max() < 0.3 and runs.a[runs.a < 0.3].mean() == pytest.approx(
        0.15, abs=0.01
    )


def test_only_a_study_file_keeps_the_table_and_other_files_take_it_again(tmp_path):
    design = dl.select(TABLE, n=8, seed=1)
    wanted = dl.extend(design, add=4, seed=2).to_frame()
    design.save(tmp_path / "s.json")
    design.save(tmp_path / "s.xlsx")
    assert dl.extend(dl.load(tmp_path / "s.json"), add=4, seed=2).to_frame().equals(wanted)
    book = dl.load(tmp_path / "s.xlsx")
    assert dl.extend(book, add=4, seed=2, table=TABLE).to_frame().equals(wanted)
    with pytest.raises(dl.DesignError, match="Give the table again"):
        dl.extend(book, add=4)
    with pytest.raises(dl.DesignError, match=f"Run {design.runs[0]} differs from the table's row"):
        dl.extend(book, add=4, table=TABLE[::-1])


def test_columns_that_do_not_count_are_named():
    table = TABLE.assign(id=range(400), note=[f"sample {k}" for k in range(400)])
    design = dl.select(table, n=5, seed=1)
    assert design.names == list(TABLE)
    assert "'id'" in design.warnings[0] and "'note'" in design.warnings[1]
    assert dl.select(table, n=5, columns=["kind", "id"], seed=1).names == ["kind", "id"]


def test_identifiers_numbers_as_text_and_twin_labels_are_not_misread():
    wanted = dl.select(TABLE, n=5, seed=1).to_frame()
    keys = dict.fromkeys(["loan_id", "Loan ID", "part no.", "userId"], range(9000, 9400))
    for table in TABLE.assign(**keys), TABLE.assign(x=TABLE.x.map(repr)):
        assert dl.select(table, n=5, seed=1).to_frame().equals(wanted)
    twins = TABLE.assign(kind=TABLE.kind.where(TABLE.index != 7, "A"))
    assert "'A' and 'a' count as different" in dl.select(twins, n=5).warnings[0]


def test_chosen_rows_stand_among_random_rows():
    design, maximin = dl.select(TABLE, n=12, criterion="maximin", seed=1), dl.criterion("maximin")
    rng, points = np.random.default_rng(0), np.asarray(dl.select(TABLE, n=400, seed=1))
    median = np.median([pdist(rng.permutation(points)[:12]).min() for _ in range(500)])
    place = standing(dl.score(design, maximin), maximin, design)
    assert place.share == 1 and place.median == pytest.approx(median, rel=0.2)


@pytest.mark.parametrize("criterion", [None, "maximin"])
def test_no_table_of_distances_is_held(criterion):
    table = np.random.default_rng(0).random((20_000, 2))
    dl.select(table[:50], n=3, criterion=criterion)
    tracemalloc.start()
    dl.select(table, n=3, criterion=criterion)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(table) ** 2 // 8  # not even a bit for each pair


@pytest.mark.parametrize(
    ("table", "call", "words"),
    [
        (TABLE[:4], {}, "has 4 rows, too few to choose 5"),
        (TABLE[:0], {}, "no rows"),
        (TABLE.assign(x=TABLE.x.where(TABLE.index != 7)), {}, "Row 8, column 'x'"),
        (
            TABLE.assign(kind=TABLE.kind.where(TABLE.index != 7)),
            {},
            "Row 8, column 'kind' is empty",
        ),
        (
            TABLE.assign(x=TABLE.x.astype(object).where(TABLE.index != 7, "-")),
            {},
            "Row 8, column 'x'",
        ),
        (TABLE.set_axis(list("aabc"), axis=1), {}, "Two columns are named 'a'"),
        (TABLE, {"columns": ["knd"]}, "Did you mean 'kind'"),
        (TABLE, {"criterion": "star"}, "chosen by energy_distance, maximin, .* not by star"),
        (TABLE, {"criterion": "maximin", "n": 1}, "at least 2 rows"),
        (TABLE, {"n": None}, "Give n"),
    ],
)
def test_a_wrong_choice_is_refused_with_its_cause(table, call, words):
    with pytest.raises(dl.DesignError, match=words):
        dl.select(table, **{"n": 5} | call)
