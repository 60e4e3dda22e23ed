import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

import designlab as dl
from designlab.factors import borehole
from designlab.maths.cells import is_latin


def test_new_runs_take_the_empty_strata():
    larger = dl.extend([[0.2], [0.8]], add=2, seed=0)
    assert sorted(larger.points[2:, 0]) == [0.375, 0.625] and not larger.warnings
    assert sorted(dl.extend([[0.25], [0.75]], add=2).points[2:, 0]) == [0.125, 0.625]


def test_an_extension_that_cannot_be_latin_says_so():
    larger = dl.extend([[0.4], [0.6]], add=1, seed=0)
    assert abs(larger.points[2, 0] - 0.5) == pytest.approx(1 / 3)
    assert "not Latin" in larger.warnings[0]


def test_new_runs_do_not_fall_on_the_diagonal():
    larger = dl.extend(dl.generate("anneal", n=10, p=2, seed=1), add=10, seed=1)
    assert is_latin(larger.points) and abs(np.corrcoef(larger.points[10:].T)[0, 1]) < 0.6
    assert pdist(larger.points).min() > 0.14


def test_duplicate_old_runs_do_not_blind_the_search():
    old = dl.generate("lhs", n=20, p=4, seed=1).points[[0, *range(20)]]
    new = dl.extend(old, add=15, seed=1).points[21:]
    chance = [dl.extend(old, add=15, seed=s, iterations=1).points[21:] for s in range(10)]

    def separation(runs):
        return min(pdist(runs).min(), cdist(runs, old).min())

    assert separation(new) > 1.5 * max(map(separation, chance))


def test_the_worked_example_can_stay_latin():
    design = dl.generate(
        "auto", n=80, factors=borehole.ROWS, constraints=borehole.CONSTRAINT, seed=1, latin=True
    )
    assert is_latin(dl.extend(design, add=40, seed=2, iterations=1000, latin=True).points)
    kept = design.drop([3, 17, 80])
    larger = dl.extend(kept, add=40, seed=2, latin=True)
    frame = larger.to_frame()
    assert frame.iloc[:77].equals(design.to_frame().drop([3, 17, 80]))
    assert frame.index[77:].tolist() == list(range(81, 121))
    assert larger.batches.tolist() == [1] * 77 + [2] * 40
    assert (frame.Hu - frame.Hl >= 250).all() and is_latin(larger.points)
    assert frame.casing.value_counts().tolist() == [39, 39, 39]
    assert [next(iter(change)) for change in larger.recipe["changes"]] == ["drop", "add"]


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("sobol", {}),
        ("sobol", {"scramble": True}),
        ("sobol", {"constraints": "x1 + x2 < 1"}),
        ("halton", {"scramble": True, "skip": 5}),
        ("faure", {}),
        ("niederreiter", {"base": 3}),
        ("good_point", {}),
    ],
)
def test_a_sequence_continues(method, options):
    short, long = (dl.generate(method, n=n, p=3, seed=4, **options) for n in (9, 30))
    twice = dl.extend(dl.extend(short.drop([2, 9]), add=11, seed=1), add=10, seed=2)
    np.testing.assert_array_equal(twice.points, long.drop([2, 9]).points)
    np.testing.assert_array_equal(twice.runs, long.drop([2, 9]).runs)


def test_a_sequence_is_recognised_without_its_recipe():
    long = dl.generate("halton", n=20, p=2).points
    np.testing.assert_array_equal(dl.extend(long[:8], add=12).points, long)


@pytest.mark.parametrize("criterion", ["centered_l2", "maxpro", "max_correlation", "minimax"])
def test_any_criterion_improves_an_extension(criterion):
    old = dl.generate("lhs", n=8, p=2, centered=True, seed=1)
    values = [
        dl.score(dl.extend(old, add=8, seed=1, criterion=criterion, iterations=count), criterion)
        for count in (1, 400)
    ]
    assert values[1] < values[0]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda d: dl.extend(d, add=0), "add must be"),
        (lambda d: dl.extend(d), "add must be"),
        (lambda d: dl.extend(d, add=10**9), "at most"),
        (lambda d: dl.extend(d, add=1, iteration=5), "Did you mean 'iterations'"),
        (lambda d: d.drop([4]), "no run 4"),
        (lambda d: d.drop([1, 2, 3]), "every run"),
        (lambda d: d.drop("1"), "whole numbers"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(dl.DesignError, match=cause):
        call(dl.generate("lhs", n=3, p=2))


@pytest.mark.parametrize("seed", range(4))
def test_a_maxpro_design_is_extended_within_a_triangle(seed):
    call = {"constraints": "x1 + x2 <= 1", "criterion": "maxpro", "iterations": 5000}
    larger = dl.extend(dl.generate("auto", n=20, p=3, seed=seed, **call), add=20, seed=seed)
    assert larger.n == 40 and larger.points[:, :2].sum(axis=1).max() <= 1
    assert larger.recipe["changes"][0]["options"]["criterion"] == "maxpro"
    assert np.isfinite(dl.score(larger, "maxpro"))
    np.testing.assert_allclose(larger.points.mean(axis=0), [1 / 3, 1 / 3, 1 / 2], atol=0.02)


def test_maxpro_is_refused_only_if_the_old_runs_really_share_a_value():
    with pytest.raises(dl.DesignError, match="share a value of x2"):
        dl.extend([[0.1, 0.5], [0.7, 0.5]], add=2, criterion="maxpro")


def test_new_runs_fill_what_a_latin_design_left_empty():
    old = dl.generate("auto", n=20, p=2, constraints="x1 + x2 <= 1.2", latin=True, seed=1)
    sums = dl.extend(old, add=20, seed=1).points.sum(axis=1)
    assert sums[:20].min() > 0.6 and (sums < 0.6).sum() >= 7  # 40 × 0.18 / 0.68 belong there


def test_a_sequence_says_what_it_ignored():
    old = dl.generate("sobol", n=8, p=2, scramble=True, seed=4)
    assert not dl.extend(old, add=8).warnings and not dl.extend(old, add=8, seed=4).warnings
    (warning,) = dl.extend(old, add=8, seed=1, iterations=500).warnings
    assert "seed and iterations had no effect" in warning


def test_a_named_method_adds_the_runs():
    old = dl.generate("sobol", n=8, p=2)
    searched = dl.extend(old, add=8, method="genetic", population=6, iterations=200, seed=1)
    change = searched.recipe["changes"][0]
    assert (change["method"], change["options"]["population"]) == ("genetic", 6)
    continued = dl.extend(old, add=8, method="sobol")
    np.testing.assert_array_equal(continued.points, dl.generate("sobol", n=16, p=2).points)
    assert "ignore the old" in dl.extend(old, add=8, method="halton").warnings[0]
    with pytest.raises(dl.DesignError, match="oa_lhs cannot add runs"):
        dl.extend(old, add=8, method="oa_lhs")
