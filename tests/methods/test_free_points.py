"""Free points, against the known best packings and coverings of the square."""

from math import inf, sqrt

import numpy as np
import pytest

import designlab as dl
from designlab.methods.searches.free_slopes import cover_exactly


def reached(criterion, n, p, iterations=None):
    size = {"n": n, "p": p, "iterations": iterations, "seed": 1}
    return dl.score(dl.generate("free_points", criterion=criterion, **size), criterion)


@pytest.mark.parametrize(
    ("n", "p", "norm", "optimum"),
    [
        (2, 2, 2, sqrt(2)),
        (3, 2, 2, sqrt(6) - sqrt(2)),
        (5, 2, 2, sqrt(2) / 2),
        (6, 2, 2, sqrt(13) / 6),
        (7, 2, 2, 4 - 2 * sqrt(3)),
        (8, 2, 2, (sqrt(6) - sqrt(2)) / 2),
        (12, 2, 2, sqrt(34) / 15),
        (7, 2, 1, 2 / 3),
        (9, 2, inf, 1 / 2),
        (9, 3, 2, sqrt(3) / 2),
        (5, 1, 2, 1 / 4),
    ],
)
def test_maximin_finds_the_optimal_packing(n, p, norm, optimum):
    criterion = dl.criterion("maximin", norm=norm)
    iterations = None if n in (8, 12) else 4000  # the small ones need less than the default
    assert reached(criterion, n, p, iterations) == pytest.approx(optimum, rel=1e-4)


@pytest.mark.parametrize(
    ("n", "p", "optimum"),
    [
        (1, 2, sqrt(2) / 2),
        (2, 2, sqrt(5) / 4),
        (3, 2, sqrt(65) / 16),
        (4, 2, sqrt(2) / 4),
        (7, 2, 1 / (1 + sqrt(7))),
        (2, 3, 3 / 4),
        (5, 1, 1 / 10),
    ],
)
def test_minimax_finds_the_optimal_covering(n, p, optimum):
    assert reached("minimax", n, p, None if n == 7 else 400) == pytest.approx(optimum, rel=1e-3)


@pytest.mark.parametrize("p", [2, 3])
def test_the_slope_of_the_largest_hole_matches_finite_differences(p):
    rng = np.random.default_rng(p)
    for _ in range(10):
        points, nudge = rng.uniform(0.01, 0.99, (9, p)), 1e-7 * rng.normal(size=(9, p))
        slope, radius = cover_exactly(points, 1e7)
        assert radius == pytest.approx(dl.score(points, "minimax"))
        copies = (slope * nudge).sum() / (radius - dl.score(points + nudge, "minimax"))
        assert copies == pytest.approx(max(round(copies), 1), rel=1e-2)  # simplices share a hole


@pytest.mark.parametrize(("criterion", "n", "p"), [("maximin", 50, 5), ("minimax", 20, 2)])
def test_the_default_budget_clearly_beats_the_best_of_1000(criterion, n, p):
    rival = dl.generate("best_of_n", n=n, p=p, criterion=criterion, iterations=1000, seed=1)
    ratio = reached(criterion, n, p) / dl.score(rival, criterion)
    assert (ratio if criterion == "maximin" else 1 / ratio) > 1.2


def test_minimax_spreads_runs_where_the_holes_are_only_sampled():
    rival = dl.generate("best_of_n", n=20, p=4, criterion="minimax", iterations=1000, seed=1)
    assert reached("minimax", 20, 4, 400) < 0.9 * dl.score(rival, "minimax")
