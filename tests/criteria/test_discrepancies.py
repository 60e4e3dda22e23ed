"""Discrepancies against SciPy, their definitions and brute force."""

import math
from fractions import Fraction
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from scipy.stats import qmc

import designlab as dl
from designlab.criteria import star_boxes

# Design D of Lin & Tang's Table 19.1.
TABLE_19_1 = [
    [0.9253, 0.5117, 0.1610],
    [0.7621, 0.1117, 0.3081],
    [0.1241, 0.9878, 0.4473],
    [0.5744, 0.3719, 0.8270],
    [0.3181, 0.7514, 0.6916],
]


def designs(n, p, count=6):
    """Random designs; every other one has ties, repeats and runs on the boundary."""
    rng = np.random.default_rng([n, p])
    return [rng.integers(0, 5, (n, p)) / 4 if i % 2 else rng.random((n, p)) for i in range(count)]


@pytest.mark.parametrize("shape", [(1, 1), (2, 2), (17, 3), (60, 12)])
def test_l2_discrepancies_equal_scipys(shape):
    for x in designs(*shape):
        for key, method in ("wraparound_l2", "WD"), ("mixture_l2", "MD"):
            assert dl.score(x, key, squared=True) == pytest.approx(
                qmc.discrepancy(x, method=method)
            )
        assert dl.score(x, "star_l2") == pytest.approx(qmc.discrepancy(x, method="L2-star"))


def projections(x):
    p = x.shape[1]
    return [x[:, u] for size in range(1, p + 1) for u in combinations(range(p), size)]


def test_the_modified_discrepancy_sums_the_star_discrepancy_of_every_projection():
    for x in designs(9, 4):
        total = sum(qmc.discrepancy(part, method="L2-star") ** 2 for part in projections(x))
        assert dl.score(x, "modified_l2", squared=True) == pytest.approx(total, rel=1e-10)


def even_orthant_integral(x):
    """∫ (share − volume)² of the even orthants. Two Gauss nodes a cell are exact for this."""
    nodes, weights = np.polynomial.legendre.leggauss(2)
    axes = [
        [
            ((a + b + (b - a) * t) / 2, w * (b - a) / 2)
            for a, b in pairwise(np.union1d(column, [0, 1]))
            for t, w in zip(nodes, weights, strict=True)
        ]
        for column in x.T
    ]
    total = 0.0
    for node in product(*axes):
        y, w = np.transpose(node)
        share = np.mean((x > y).sum(axis=1) % 2 == 0)
        total += w.prod() * (share - (1 + np.prod(2 * y - 1)) / 2) ** 2
    return total


def test_the_symmetric_discrepancy_is_four_times_its_integral():
    for x in designs(4, 3, count=2):
        total = sum(map(even_orthant_integral, projections(x)))
        assert dl.score(x, "symmetric_l2", squared=True) == pytest.approx(4 * total, rel=1e-10)


@pytest.mark.parametrize(
    ("key", "square"),
    [
        ("star_l2", 0.0125143330),
        ("modified_l2", 0.0688363234),
        ("symmetric_l2", 0.6347355915),
        ("wraparound_l2", 0.0749407460),
        ("star", 0.520638126**2),
    ],
)
def test_the_design_of_table_19_1(key, square):
    assert dl.score(TABLE_19_1, key) ** 2 == pytest.approx(square, abs=1e-9)


@pytest.mark.parametrize("key", ["star_l2", "symmetric_l2"])
def test_a_search_survives_the_zero_factors_of_runs_on_the_boundary(key):
    start = np.tile(np.linspace(0, 1, 9)[:, None], 4)
    options = {"start": start, "centered": False, "iterations": 900, "seed": 0}
    *_, last = dl.search("anneal", n=9, p=4, criterion=key, **options)
    assert last.best == pytest.approx(dl.score(last.design, key), rel=1e-9)
    assert last.best < 0.8 * dl.score(start, key)


def test_the_star_discrepancy_misses_neither_side():
    assert dl.score([[0.5]], "star_l2") == pytest.approx(0.288675, abs=5e-7)
    assert dl.score([[0.9]], "star") == dl.score([[0.1]], "star") == pytest.approx(0.9)
    assert dl.score([[0.1, 0.9], [0.9, 0.1]], "star") == pytest.approx(0.81)


def star_in_exact_arithmetic(x):
    worst = Fraction(0)
    for corner in product(*(np.union1d(column, [1]) for column in x.T)):
        volume = math.prod(map(Fraction, corner))
        opened, closed = (
            Fraction(int(m.all(axis=1).sum()), len(x)) for m in (x < corner, x <= corner)
        )
        worst = max(worst, volume - opened, closed - volume)
    return float(worst)


@pytest.mark.parametrize("shape", [(1, 3), (7, 1), (20, 2), (8, 3), (4, 5)])
def test_the_star_discrepancy_equals_brute_force(shape):
    for x in designs(*shape):
        assert dl.score(x, "star") == pytest.approx(star_in_exact_arithmetic(x), abs=1e-14)


@pytest.mark.parametrize("shape", [(1000, 2), (200, 3), (30, 5), (10, 9)])
def test_the_star_bounds_hold_the_exact_value_closely(shape):
    for x in designs(*shape, count=4):
        value, (low, high) = dl.score(x, "star"), star_boxes.bounds(x)
        assert value.kind == "exact"
        assert 0.85 * value <= low <= value + 1e-12 <= high + 2e-12


@pytest.mark.parametrize(("n", "p"), [(7744, 2), (562, 3), (161, 4), (78, 5), (23, 9)])
def test_the_star_discrepancy_is_a_labelled_bound_just_past_the_documented_sizes(n, p):
    x = np.random.default_rng(0).random((n + 1, p))
    exact, bound = dl.score(x[:n], "star"), dl.score(x, "star")
    assert (exact.kind, bound.kind) == ("exact", "lower bound")
    assert bound.low == bound <= exact + 1 / n and exact - 1 / n <= bound.high <= 1


@pytest.mark.parametrize("shape", [(10, 1), (50, 3), (40, 8), (30, 12)])
def test_the_lp_interval_covers_the_exact_l2_value(shape):
    rng, covered = np.random.default_rng(0), 0
    for _ in range(20):
        x = rng.random(shape)
        estimate, exact = dl.score(x, "star_lp", lp_order=2), qmc.discrepancy(x, method="L2-star")
        assert estimate.kind == "estimate"
        assert estimate == pytest.approx(exact, rel=0.2)
        covered += estimate.low <= exact <= estimate.high
    assert covered >= 15


@pytest.mark.parametrize("order", [1, 4, 20])
def test_lp_of_cell_centres_on_a_line(order):
    """The error is a sawtooth of height 1 / 2n."""
    x = (np.arange(8)[:, None] + 0.5) / 8
    exact = (order + 1) ** (-1 / order) / 16
    assert dl.score(x, "star_lp", lp_order=order) == pytest.approx(exact, rel=0.03)
