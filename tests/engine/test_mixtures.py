"""Mixtures, against Dirichlet points and exact arithmetic."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

import designlab as dl
from designlab.factors import formulation


def parts(names, **more):
    return {name: {"low": 0, "high": 1} | more for name in names}


def blends(factors, constraints, n=24, method="lhs", seed=1):
    return dl.generate(method, n=n, factors=factors, constraints=constraints, seed=seed).to_frame()


def bounded(low, high, **how):
    factors = {f"x{k}": ends for k, ends in enumerate(zip(low, high, strict=True))}
    return blends(factors, " + ".join(factors) + " == 1", **how).to_numpy()


def uniform(low, high, count=2500):
    """By rejection, from the simplex above the lower bounds."""
    low, rng = np.array(low, float), np.random.default_rng(0)
    points = low + (1 - low.sum()) * rng.dirichlet(np.ones(len(low)), 200_000)
    points = points[(points <= high).all(axis=1)]
    assert len(points) >= count
    return points[:count]


def share_of_random(x, sample):
    """n random points have an energy distance of the sample's mean distance over n."""
    spread = cdist(sample, sample).mean()
    return (2 * cdist(x, sample).mean() - cdist(x, x).mean() - spread) * len(x) / spread


BOUNDS = [
    ([0] * 3, [1] * 3),
    ([0] * 12, [1] * 12),
    ([0.4, 0.1, 0.1, 0.03], [0.6, 0.5, 0.5, 0.04]),
    ([0.07] * 12, [0.1] * 12),
]


@pytest.mark.parametrize("method", ["lhs", "auto"])
@pytest.mark.parametrize(("low", "high"), BOUNDS)
def test_blends_are_twice_as_even_as_random_ones(low, high, method):
    x = bounded(low, high, n=30, method=method)
    assert np.abs(x.sum(axis=1) - 1).max() < 1e-12 and (x >= low).all() and (x <= high).all()
    assert share_of_random(x, uniform(low, high)) <= 0.5


@pytest.mark.parametrize(("low", "high"), BOUNDS)
def test_random_blends_are_uniform(low, high):
    x, sample = bounded(low, high, n=2000, method="random"), uniform(low, high)
    assert stats.ks_2samp(x, sample).pvalue.min() > 1e-3 / len(low)


def test_no_ingredient_is_the_remainder():
    x = bounded([0] * 5, [1] * 5, n=200)
    assert stats.kstest(x, stats.beta(1, 4).cdf).statistic.max() < 0.03


def test_a_large_total_holds_to_the_last_digits():
    runs = blends(parts("ABCDEFGH", high=1e6), "A + B + C + D + E + F + G + H == 1000000")
    assert np.abs(runs.sum(axis=1) - 1e6).max() < 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_rounded_totals_are_exact(seed):
    rng = np.random.default_rng(seed)
    roundings = [{"decimals": 2}, {"decimals": 3}, {"step": 0.05}, {"step": 0.1}]
    names = "ABCDEFGH"[: rng.integers(3, 9)]
    factors = {name: {"low": 0, "high": 1} | rng.choice(roundings) for name in names}
    design = dl.generate(
        "lhs", n=20, factors=factors, constraints=f"{'+'.join(names)} == 1", seed=1
    )
    rows = dl.extend(design, add=10, method="lhs", seed=1).to_frame().to_numpy().tolist()
    assert {sum(Fraction(repr(x)) for x in row) for row in rows} == {1}
    assert len(set(map(tuple, rows))) == 30


def test_a_coarse_grid_is_used_up_before_a_blend_repeats():
    runs = blends(parts("ABC", decimals=1), "A + B + C == 1", n=66)
    assert len(runs.drop_duplicates()) == 66  # the whole {3, 10} simplex lattice


@pytest.mark.parametrize(
    ("more", "totals", "rules"),
    [
        (parts("DEF"), {"A + B + C": 1, "D + E + F": 1}, []),
        (parts("DEF"), {"A + B + C": 1, "D + E + F": 1}, ["A + D <= 0.5"]),
        (parts("DE"), {"A + B + C + D + E": 1, "A + B": 0.3}, []),
        (parts("D"), {"A + B + C + D": 1, "A - 2*B": 0}, []),
        ({}, {"2*A + 3*B + C/2": 1}, ["A >= B"]),
        ({}, {"A + B + C": 1}, ["A * B <= 0.05"]),
        ({"water": 0.2}, {"A + B + C + water": 1}, []),
        ({"t": (0, 100)}, {"A + B + C": 1}, ["t <= 100 * A"]),
        ({"k": ["u", "v"]}, {"A + B + C": 1}, ["k == 'u' or A <= 0.2"]),
    ],
)
def test_mixtures_work_with_each_other_and_with_constraints(more, totals, rules):
    constraints = [f"{side} == {total}" for side, total in totals.items()] + rules
    design = dl.generate("auto", n=16, factors=parts("ABC") | more, constraints=constraints, seed=1)
    runs = dl.extend(design, add=8, seed=1).to_frame()
    assert all(np.abs(runs.eval(side) - total).max() < 1e-9 for side, total in totals.items())
    assert all(runs.eval(rule).all() for rule in rules) and runs.A.nunique() == 24


def test_two_mixtures_of_one_shape_are_not_copies_of_each_other():
    runs = blends(parts("ABCDEF"), ["A + B + C == 1", "D + E + F == 1"], n=40)
    assert np.abs(runs.corr().to_numpy()[:3, 3:]).max() < 0.15


def test_added_blends_fill_the_gaps_of_the_old():
    old = dl.generate("auto", n=15, p=3, constraints="x1 + x2 + x3 == 1", seed=1)
    both = dl.extend(old, add=15, seed=1).points
    assert np.array_equal(both[:15], old.points)
    assert share_of_random(both, uniform([0] * 3, [1] * 3)) < 0.15


def test_the_formulation_example_keeps_every_promise():
    total = "resin + solvent + pigment + filler == 100"
    call = {"factors": formulation.ROWS, "constraints": total, "slices": "catalyst"}
    design = dl.generate("auto", n=36, seed=1, **call)
    runs, sample = design.to_frame(), uniform([0.3, 0.15, 0.05, 0], [0.6, 0.45, 0.3, 0.2])
    assert not design.warnings and (runs.P == 5).all() and set(runs.rate.value_counts()) == {4}
    assert set((10 * runs.iloc[:, :4]).round().sum(axis=1)) == {1000}
    for catalyst, own in runs.groupby("catalyst"):
        assert own["T"].value_counts().tolist() == [4, 4, 4]
        assert share_of_random(own.iloc[:, :4].to_numpy() / 100, sample) < 0.5
        wanted = list(range(12)) if catalyst == "Pd" else [0] * 12
        assert sorted((own.additive * 6).astype(int)) == wanted


@pytest.mark.parametrize(
    ("factors", "rules", "words"),
    [
        (parts("ABC", low=0.4), [], "A ≥ 0.4, B ≥ 0.4 and C ≥ 0.4 together: .* add up to 1.2"),
        (parts("ABC", high=0.3), [], "A ≤ 0.3, B ≤ 0.3 and C ≤ 0.3 together: .* add up to 0.9"),
        (parts("ABC"), ["A >= 0.6", "C <= 0.9", "B >= 0.6"], "'A >= 0.6', 'B >= 0.6' and C ≥ 0 "),
        (parts("ABC"), ["A + B + C == 0.9"], "== 1' and 'A . B . C == 0.9' together"),
        (parts("AB", low=0.5) | parts("C"), [], "just one value of A, B and C"),
        (parts("ABC", high=0.9, step=0.3), [], "steps and decimals"),
        (parts("ABC"), ["A * B == 0.1"], "must be linear"),
        (parts("AB") | parts("C", low=0.01, type="loguniform"), [], "C is loguniform"),
        (parts("ABx") | parts("C", when="x > 0.5", otherwise=0), [], "C is conditional"),
    ],
)
def test_an_impossible_mixture_is_refused_by_name(factors, rules, words):
    with pytest.raises(dl.DesignError, match=words):
        blends(factors, ["A + B + C == 1", *rules])


def test_an_equality_on_one_factor_is_refused():
    with pytest.raises(dl.DesignError, match=r"just one value of A\. .* use a constant"):
        blends(parts("AB"), "A == 0.5")


def test_an_imported_mixture_says_that_its_totals_are_not_declared(tmp_path):
    factors, totals = parts("ABCDEFx"), ["A + B + C == 1", "D + E + F == 0.5"]
    blends(factors, totals).round(4).to_csv(tmp_path / "runs.csv")
    theirs = dl.load(tmp_path / "runs.csv", factors=factors)
    wanted = ["A, B and C always add up to 1", "D, E and F always add up to 0.5"]
    for design in theirs, dl.extend(theirs, add=3, method="random"):
        assert (
            sorted(w.partition(", and no")[0] for w in design.warnings if "add up" in w) == wanted
        )
    assert "add up" not in "".join(dl.extend(theirs, add=3, constraints=totals).warnings)


def test_a_sequence_says_why_it_makes_no_mixture():
    with pytest.raises(dl.DesignError, match="none of its points has a mixture's exact total"):
        blends(parts("ABC"), "A + B + C == 1", method="sobol")
